//! Advances the engine's epoch, which is what makes running code yield.
//!
//! It has a thread of its own, because a task would starve behind the very plugin that it has to
//! interrupt.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{self, Thread};
use std::time::Duration;

const TICK: Duration = Duration::from_millis(10);

pub struct Ticker {
    // Declared first so that it is gone by the time the thread is woken to notice.
    running: Arc<AtomicUsize>,
    thread: WakeOnDrop,
}

struct WakeOnDrop(Thread);

/// The ticker ticks while one of these exists.
pub struct Ticking<'a>(&'a AtomicUsize);

impl Ticker {
    pub fn start(tick: impl Fn() + Send + 'static) -> std::io::Result<Self> {
        let running = Arc::new(AtomicUsize::new(0));
        let watched = Arc::downgrade(&running);
        let calls = move || watched.upgrade().map(|running| running.load(Ordering::SeqCst));
        let thread = thread::Builder::new().name("epoch".to_owned()).spawn(move || {
            while let Some(calls) = calls() {
                if calls == 0 {
                    thread::park();
                }
                // Sleeping even after a brief call spares a burst of calls from waking it each time.
                thread::sleep(TICK);
                tick();
            }
        })?;
        Ok(Self { running, thread: WakeOnDrop(thread.thread().clone()) })
    }

    pub fn keep_ticking(&self) -> Ticking<'_> {
        self.running.fetch_add(1, Ordering::SeqCst);
        self.thread.0.unpark();
        Ticking(&self.running)
    }
}

impl Drop for Ticking<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Ordering::SeqCst);
    }
}

impl Drop for WakeOnDrop {
    fn drop(&mut self) {
        self.0.unpark();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    #[test]
    fn it_ticks_during_a_call_then_rests_and_ends_with_its_owner() {
        let (sender, ticks) = mpsc::channel();
        let ticker = Ticker::start(move || sender.send(()).unwrap()).unwrap();
        let call = ticker.keep_ticking();
        assert_eq!(ticks.iter().take(5).count(), 5);
        drop(call);
        ticks.try_iter().count();
        thread::sleep(TICK * 20);
        assert!(ticks.try_iter().count() <= 2);
        drop(ticker);
        assert!(ticks.iter().count() <= 3);
    }
}
