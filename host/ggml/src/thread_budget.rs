//! One budget of threads for all the models.
//!
//! The threads of a graph wait for each other after every step, hundreds of times a word. If one of
//! them has no core to itself, each wait lasts a time slice, and two threads are many times slower
//! than one. So a graph gets only the cores that neither another model nor another program is using.

use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::{Duration, Instant};

use llama_cpp_sys_2::{ggml_cgraph, ggml_cplan, ggml_graph_compute, ggml_status};

/// Over less time than this, a moment's interruption would pass for a busy machine.
const SAMPLE: Duration = Duration::from_millis(12);
/// The machine is busy when the threads together go short of this much of a core.
const SHORTFALL: f64 = 0.6;
/// How long it is then taken to stay busy: four times as long each time that it still is.
const FIRST_PAUSE: Duration = Duration::from_millis(125);
const LONGEST_PAUSE: Duration = Duration::from_secs(2);

static BUDGET: LazyLock<Mutex<Budget>> = LazyLock::new(|| {
    Mutex::new(Budget::new(std::thread::available_parallelism().map_or(1, usize::from)))
});

unsafe extern "C" {
    fn jarvis_compute_graphs_with(
        compute: unsafe extern "C" fn(*mut ggml_cgraph, &mut ggml_cplan) -> ggml_status,
    );
}

/// Once, before any model is loaded.
pub fn install() {
    // SAFETY: ggml is not yet in use, and `compute` stands in for the function that it calls.
    unsafe { jarvis_compute_graphs_with(compute) }
}

unsafe extern "C" fn compute(graph: *mut ggml_cgraph, plan: &mut ggml_cplan) -> ggml_status {
    let budget = || BUDGET.lock().unwrap_or_else(PoisonError::into_inner);
    let (began, spent_before) = (Instant::now(), processor_time());
    let threads = budget().take(plan.n_threads as usize, began);
    plan.n_threads = threads as i32;
    // SAFETY: these are the backend's own arguments, and a plan has room for fewer threads too.
    let status = unsafe { ggml_graph_compute(graph, plan) };
    let spent = processor_time().saturating_sub(spent_before);
    budget().give_back(threads, began.elapsed(), spent, Instant::now());
    status
}

/// Of all of this process's threads. ggml's never sleep during a graph.
fn processor_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: it only writes to `time`.
    unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

struct Budget {
    cores: usize,
    taken: usize,
    /// The cores that other programs left free, and until when to believe it.
    busy: Option<(usize, Instant)>,
    next_pause: Duration,
    sample: Sample,
}

/// Totals for recent graphs of more than one thread.
#[derive(Default)]
struct Sample {
    elapsed: Duration,
    wanted: Duration,
    spent: Duration,
}

impl Budget {
    fn new(cores: usize) -> Self {
        Self { cores, taken: 0, busy: None, next_pause: FIRST_PAUSE, sample: Sample::default() }
    }

    /// At least one, so that no model waits for another.
    fn take(&mut self, wanted: usize, now: Instant) -> usize {
        let cores = self.busy.filter(|(_, until)| now < *until).map_or(self.cores, |busy| busy.0);
        let threads = wanted.min(cores.saturating_sub(self.taken)).max(1);
        self.taken += threads;
        threads
    }

    fn give_back(&mut self, threads: usize, elapsed: Duration, spent: Duration, now: Instant) {
        self.taken -= threads;
        if threads == 1 {
            return;
        }
        self.sample.elapsed += elapsed;
        self.sample.wanted += elapsed * threads as u32;
        self.sample.spent += spent;
        if self.sample.elapsed < SAMPLE {
            return;
        }
        let Sample { elapsed, wanted, spent } = std::mem::take(&mut self.sample);
        if wanted.saturating_sub(spent).div_duration_f64(elapsed) >= SHORTFALL {
            let free = spent.div_duration_f64(elapsed).round() as usize;
            self.busy = Some((free, now + self.next_pause));
            self.next_pause = LONGEST_PAUSE.min(4 * self.next_pause);
        } else if self.busy.is_none_or(|(_, until)| now >= until) {
            self.next_pause = FIRST_PAUSE;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_models_share_the_cores() {
        let (mut budget, now) = (Budget::new(4), Instant::now());
        assert_eq!([3, 4, 4].map(|wanted| budget.take(wanted, now)), [3, 1, 1]);
        budget.give_back(3, SAMPLE, 3 * SAMPLE, now);
        assert_eq!(budget.take(4, now), 2);
    }

    #[test]
    fn cores_that_another_program_holds_are_left_alone_for_a_while() {
        let (mut budget, now) = (Budget::new(4), Instant::now());
        let mut run = |at, elapsed, cores_got| {
            let threads = budget.take(4, at);
            budget.give_back(threads, elapsed, elapsed * cores_got, at);
            threads
        };
        assert_eq!(run(now, SAMPLE / 10, 1), 4);
        assert_eq!(run(now, SAMPLE, 4), 4, "a moment's interruption is no busy machine");
        assert_eq!(run(now, SAMPLE, 2), 4);
        assert_eq!(run(now, SAMPLE, 2), 2);
        assert_eq!(run(now + FIRST_PAUSE, SAMPLE, 2), 4);
        assert_eq!(run(now + 3 * FIRST_PAUSE, SAMPLE, 2), 2, "the second pause is longer");
        assert_eq!(run(now + LONGEST_PAUSE, SAMPLE, 4), 4);
    }
}
