//! The timers, as they are stored.

use jarvis_sdk::prelude::*;
use serde::{Deserialize, Serialize};

const KEY: &str = "v1/timers";

pub const LONGEST_SECONDS: i64 = 7 * 86_400;

/// For this long after its end, "cancel the timer" silences a timer that still rings.
const RINGS_FOR: Duration = Duration::from_secs(10 * 60);

/// The host wakes the job of this name whenever its clock is set. It never comes due by itself.
pub const CLOCK_CHANGED: &str = "clock-changed";
const NEVER: Timestamp = Timestamp(1 << 47);

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Timer {
    pub id: String,
    pub label: Option<String>,
    /// Seconds, as it was first set, since that is how people refer to it.
    pub length: u64,
    pub room: Option<String>,
    /// A sentence to run in place of ringing.
    pub then: Option<String>,
    pub state: State,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum State {
    Running { ends: Timestamp },
    Paused { left_ms: i64 },
}

impl Timer {
    pub fn is_paused(&self) -> bool {
        matches!(self.state, State::Paused { .. })
    }

    pub fn left_ms(&self, now: Timestamp) -> i64 {
        match self.state {
            State::Running { ends } => ends.millis_since(now),
            State::Paused { left_ms } => left_ms,
        }
    }

    pub fn seconds_left(&self, now: Timestamp) -> u64 {
        self.left_ms(now).max(0).unsigned_abs().div_ceil(1000)
    }

    pub fn late(&self, now: Timestamp) -> Duration {
        Duration::from_millis(self.left_ms(now).min(0).unsigned_abs())
    }

    pub fn set_left(&mut self, left_ms: i64, is_paused: bool, now: Timestamp) {
        self.state = match is_paused {
            true => State::Paused { left_ms },
            false => State::Running { ends: Timestamp(now.0 + left_ms) },
        };
    }

    fn job(&self) -> Option<Job> {
        match self.state {
            State::Running { ends } => Some(Job::new(&self.id, ends).in_room(self.room.clone())),
            State::Paused { .. } => None,
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
pub struct Timers {
    /// In the order in which they were set.
    pub active: Vec<Timer>,
    rung: Vec<Timer>,
}

impl Timers {
    pub fn load() -> Result<Self> {
        Ok(storage::get(KEY)?.unwrap_or_default())
    }

    /// Changes the timers as one step, whatever other calls are doing.
    pub fn change<R>(change: impl FnMut(&mut Self) -> Result<R>) -> Result<R> {
        schedule::update(KEY, change, |all: &Self| {
            let mut jobs: Vec<Job> = all.active.iter().filter_map(Timer::job).collect();
            jobs.extend((!jobs.is_empty()).then(|| Job::new(CLOCK_CHANGED, NEVER)));
            jobs
        })
    }

    /// Moves every end along with the clock, so that the time left stays the same.
    pub fn follow_clock(&mut self, step_ms: i64) {
        for timer in self.active.iter_mut().chain(&mut self.rung) {
            if let State::Running { ends } = &mut timer.state {
                ends.0 += step_ms;
            }
        }
    }

    pub fn take_if_ended(&mut self, id: &str, now: Timestamp) -> Option<Timer> {
        let has_ended = |timer: &Timer| !timer.is_paused() && timer.left_ms(now) <= 0;
        let index = self.active.iter().position(|timer| timer.id == id && has_ended(timer))?;
        let timer = self.active.remove(index);
        self.rung.retain(|timer| timer.late(now) < RINGS_FOR);
        self.rung.extend(timer.then.is_none().then(|| timer.clone()));
        Some(timer)
    }

    /// Takes those of the ringing timers which `fits` accepts.
    pub fn take_ringing(&mut self, now: Timestamp, fits: impl Fn(&Timer) -> bool) -> Vec<Timer> {
        // Someone may have said "stop" already.
        if let Ok(alerts) = alerts::active() {
            self.rung.retain(|timer| alerts.iter().any(|alert| alert.id == timer.id));
        }
        self.rung.extract_if(.., |timer| timer.late(now) < RINGS_FOR && fits(timer)).collect()
    }
}
