//! Limits on how often, and on how many at once.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::lock;

/// Beyond this many callers, newcomers wait until others have gone quiet.
const MAX_CALLERS: usize = 10_000;

/// Lets each caller make a burst of requests, and after that one in each interval.
pub struct Rate {
    burst: u32,
    interval: Duration,
    /// When each caller will have its whole burst again.
    rested_at: Mutex<HashMap<String, Instant>>,
}

impl Rate {
    pub fn new(burst: u32, interval: Duration) -> Self {
        Self { burst, interval, rested_at: Mutex::default() }
    }

    pub fn allows(&self, caller: &str) -> bool {
        self.allows_at(caller, Instant::now())
    }

    fn allows_at(&self, caller: &str, now: Instant) -> bool {
        let mut rested_at = lock(&self.rested_at);
        if rested_at.len() >= MAX_CALLERS && !rested_at.contains_key(caller) {
            rested_at.retain(|_, at| *at > now);
            if rested_at.len() >= MAX_CALLERS {
                return false;
            }
        }
        let at = rested_at.entry(caller.to_owned()).or_insert(now);
        let next = (*at).max(now) + self.interval;
        let is_allowed = next <= now + self.interval * self.burst;
        if is_allowed {
            *at = next;
        }
        is_allowed
    }
}

/// Lets each caller hold so many of something at once.
pub struct Slots {
    most: usize,
    taken: Arc<Mutex<HashMap<String, usize>>>,
}

/// Given back when it is dropped.
pub struct Slot {
    caller: String,
    taken: Arc<Mutex<HashMap<String, usize>>>,
}

impl Slots {
    pub fn new(most: usize) -> Self {
        Self { most, taken: Arc::default() }
    }

    pub fn take(&self, caller: &str) -> Option<Slot> {
        let mut taken = lock(&self.taken);
        let count = taken.entry(caller.to_owned()).or_default();
        (*count < self.most).then(|| {
            *count += 1;
            Slot { caller: caller.to_owned(), taken: self.taken.clone() }
        })
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        let mut taken = lock(&self.taken);
        match taken.get_mut(&self.caller) {
            Some(count) if *count > 1 => *count -= 1,
            _ => drop(taken.remove(&self.caller)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_burst_is_earned_back_one_interval_at_a_time() {
        let (interval, now) = (Duration::from_secs(6), Instant::now());
        let rate = Rate::new(2, interval);
        let tries = |caller, at| [(); 3].map(|()| rate.allows_at(caller, at));
        assert_eq!(tries("one", now), [true, true, false]);
        assert_eq!(tries("other", now), [true, true, false]);
        assert_eq!(tries("one", now + interval), [true, false, false]);
        assert_eq!(tries("one", now + interval * 100), [true, true, false]);
    }

    #[test]
    fn a_slot_is_free_once_it_is_dropped() {
        let slots = Slots::new(1);
        let first = slots.take("one");
        assert!(first.is_some() && slots.take("one").is_none() && slots.take("other").is_some());
        drop(first);
        assert!(slots.take("one").is_some());
    }
}
