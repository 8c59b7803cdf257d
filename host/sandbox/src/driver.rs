//! The long-lived instance of a protocol or manager, and when it may be started again.

use std::time::{Duration, Instant};

use crate::error::Cause;
use crate::instance::Instance;

const LONGEST_BACK_OFF: Duration = Duration::from_secs(60);

#[derive(Default)]
pub struct Driver {
    /// Taken out for each call, so that a call which is dropped takes the instance with it.
    idle: Option<Instance>,
    faults_in_a_row: u32,
    not_before: Option<Instant>,
}

impl Driver {
    /// The running instance, or `None` if one may be started now.
    pub fn take(&mut self) -> Result<Option<Instance>, Cause> {
        match self.not_before.and_then(|at| at.checked_duration_since(Instant::now())) {
            Some(wait) if !wait.is_zero() => Err(Cause::Restarting(wait)),
            _ => Ok(self.idle.take()),
        }
    }

    pub fn keep(&mut self, instance: Instance) {
        *self = Self { idle: Some(instance), ..Self::default() };
    }

    pub fn note_fault(&mut self) {
        self.faults_in_a_row = self.faults_in_a_row.saturating_add(1);
        self.not_before = Some(Instant::now() + back_off(self.faults_in_a_row));
    }
}

/// Nothing after one fault, so that the next turn works.
fn back_off(faults_in_a_row: u32) -> Duration {
    match faults_in_a_row.checked_sub(2) {
        None => Duration::ZERO,
        Some(doublings) => Duration::from_secs(1 << doublings.min(6)).min(LONGEST_BACK_OFF),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_wait_doubles_up_to_a_minute() {
        let waits = [1, 2, 3, 4, 8, u32::MAX].map(|faults| back_off(faults).as_secs());
        assert_eq!(waits, [0, 1, 2, 4, 60, 60]);
    }
}
