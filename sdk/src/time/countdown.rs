//! Keeping to a length of time while the wall clock is set.

use serde::{Deserialize, Serialize};

use crate::{Job, Timestamp, clock};

const JOB_ID: &str = "clock-changed";
const NEVER: Timestamp = Timestamp(1 << 47);
/// Two readings of a good clock may disagree by this much.
const SLACK_MS: i64 = 2_000;

/// News that the clock or the home's time zone may be other than it was.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ClockChange {
    /// How far the clock was set forward while the host ran.
    pub step_ms: i64,
    /// If the host has just started: when the machine did, by the clock as it is now.
    pub booted: Option<Timestamp>,
}

impl ClockChange {
    /// While a package keeps this job, it is woken with it at each change. It never comes due.
    pub fn job() -> Job {
        Job::new(JOB_ID, NEVER)
    }

    /// The change that a job brings news of, if it is that job.
    pub fn of(job: &Job) -> Option<Self> {
        (job.id == JOB_ID).then(|| job.payload().unwrap_or_default())
    }
}

/// Store it beside the end of something that lasts so long, such as a timer.
///
/// A machine with no battery clock boots in the past and is then corrected. That step must not
/// lengthen a countdown which was begun by a good clock, though any other step moves its end.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Countdown {
    since: Timestamp,
    /// While the clock is in doubt: how far the countdown has been moved to suit it.
    lag_ms: Option<i64>,
}

impl Countdown {
    pub fn begin() -> Self {
        Self { since: clock::now(), lag_ms: None }
    }

    /// Moves `ends` so that what is left stays what is really left.
    pub fn follow(&mut self, change: ClockChange, ends: &mut Timestamp) {
        let lag_ms = self.lag_ms.unwrap_or_default();
        let age_ms = clock::now().millis_since(self.since).saturating_add(lag_ms);
        let is_behind = age_ms < -SLACK_MS;
        let (shift_ms, new_lag) = match change.booted {
            Some(_) if is_behind => (age_ms - lag_ms, Some(age_ms)),
            Some(booted) => (-lag_ms, (self.since.0 - lag_ms < booted.0).then_some(0)),
            None if self.lag_ms.is_some() && change.step_ms > 0 && !is_behind => (-lag_ms, None),
            None => (change.step_ms, self.lag_ms.map(|lag_ms| lag_ms + change.step_ms)),
        };
        (self.since.0, ends.0, self.lag_ms) = (self.since.0 + shift_ms, ends.0 + shift_ms, new_lag);
    }
}
