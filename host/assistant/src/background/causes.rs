//! Which runs of routines led to a device's report, so that a loop can be told from a busy door.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use jarvis_types::DeviceState;

/// How long after a run a device's first report is still its doing.
const ECHO: Duration = Duration::from_secs(5);
/// The same once the device has said that it is on its way.
const JOURNEY: Duration = Duration::from_secs(120);
const ON_ITS_WAY: [&str; 6] = ["opening", "closing", "locking", "unlocking", "arming", "returning"];
/// A routine that has led to itself this often is in a loop.
const MOST_ROUNDS: usize = 4;

/// The names of routines, each of which set off the next.
pub(super) type Chain = Vec<String>;

#[derive(Default)]
pub(super) struct Causes {
    /// The watched devices that each routine touched when it last ran. A loop repeats itself.
    touched: HashMap<String, Vec<String>>,
    claims: HashMap<String, Claim>,
}

struct Claim {
    chain: Chain,
    /// `None` while the run goes on.
    until: Option<Instant>,
    has_reported: bool,
}

impl Causes {
    pub fn begin(&mut self, routine: &str, mut chain: Chain) {
        chain.push(routine.to_owned());
        for device in self.touched.get(routine).into_iter().flatten() {
            let claim = Claim { chain: chain.clone(), until: None, has_reported: false };
            self.claims.insert(device.clone(), claim);
        }
    }

    /// `touched` is `None` if it did not run after all.
    pub fn end(&mut self, routine: &str, touched: Option<Vec<String>>, now: Instant) {
        self.claims.retain(|_, claim| {
            let is_own =
                claim.until.is_none() && claim.chain.last().is_some_and(|it| it == routine);
            claim.until = claim.until.or(is_own.then_some(now + ECHO));
            !is_own || (touched.is_some() && !claim.has_reported)
        });
        self.touched.extend(touched.map(|touched| (routine.to_owned(), touched)));
    }

    /// Empty for a report that is someone else's doing.
    pub fn of(&mut self, device: &str, state: &DeviceState, now: Instant) -> Chain {
        let claim =
            self.claims.remove(device).filter(|it| it.until.is_none_or(|until| now < until));
        let Some(mut claim) = claim else { return Chain::new() };
        let (chain, has_arrived) = (claim.chain.clone(), !ON_ITS_WAY.contains(&&*state.state));
        claim.has_reported = has_arrived;
        if claim.until.is_none() || !has_arrived {
            claim.until = claim.until.map(|_| now + JOURNEY);
            self.claims.insert(device.to_owned(), claim);
        }
        chain
    }
}

/// The routines of the loop, if this one is in one.
pub(super) fn in_loop(routine: &str, chain: &Chain) -> Option<Vec<String>> {
    let rounds = chain.iter().filter(|name| *name == routine).count();
    let last = chain.iter().rposition(|name| name == routine).filter(|_| rounds >= MOST_ROUNDS)?;
    let mut names = chain[last..].to_vec();
    names.sort();
    names.dedup();
    Some(names)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A routine that closes the garage runs ten times, each time after these reports.
    fn is_loop(reports: &[&str]) -> bool {
        let (mut causes, mut chain, mut now) = (Causes::default(), Chain::new(), Instant::now());
        for _ in 0..10 {
            causes.begin("shut", chain.clone());
            causes.end("shut", Some(vec!["garage".to_owned()]), now);
            for &state in reports {
                now += Duration::from_secs(3);
                chain = causes.of(
                    "garage",
                    &DeviceState { state: state.into(), ..Default::default() },
                    now,
                );
            }
        }
        in_loop("shut", &chain).is_some()
    }

    #[test]
    fn only_the_first_report_after_a_run_is_its_doing() {
        assert!(is_loop(&["open"]) && is_loop(&["opening", "opening", "open"]));
        assert!(!is_loop(&["closed", "open"]) && !is_loop(&["closing", "closed", "opening"]));
    }
}
