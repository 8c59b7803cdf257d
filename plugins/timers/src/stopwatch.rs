//! The home's one stopwatch.

use jarvis_sdk::prelude::*;
use jarvis_sdk::{ClockChange, Countdown, message, wording};
use serde::{Deserialize, Serialize};

use crate::timer::Timers;

/// Start, stop, resume, reset or read the stopwatch.
#[derive(Arguments)]
pub struct ControlStopwatch {
    /// What to do with it. It is read if this is left out.
    action: Option<Verb>,
}

#[derive(Clone, Copy, Choice)]
enum Verb {
    Start,
    Stop,
    Resume,
    Restart,
    Reset,
    Read,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reading {
    Running { zero: Timestamp, countdown: Countdown },
    Stopped { ms: i64 },
}

impl Reading {
    fn running_from(ms: i64) -> Self {
        Self::Running { zero: Timestamp(clock::now().0 - ms), countdown: Countdown::begin() }
    }

    fn ms(self) -> i64 {
        match self {
            Self::Running { zero, .. } => clock::now().millis_since(zero).max(0),
            Self::Stopped { ms } => ms,
        }
    }

    pub fn follow_clock(&mut self, change: ClockChange) {
        if let Self::Running { zero, countdown } = self {
            countdown.follow(change, zero);
        }
    }
}

impl Command for ControlStopwatch {
    fn run(self, _: &Request) -> Result<Response> {
        Timers::change(|timers| {
            let before = timers.stopwatch;
            let ms = before.map_or(0, Reading::ms);
            let time = wording::duration(ms.unsigned_abs() / 1000);
            let is_running = matches!(before, Some(Reading::Running { .. }));
            let (after, said) = match (self.action.unwrap_or(Verb::Read), before) {
                (Verb::Start | Verb::Resume, _) if is_running => {
                    (before, message!("stopwatch-reads", time, is_running))
                }
                (Verb::Start | Verb::Restart, _) | (Verb::Resume, None) => {
                    (Some(Reading::running_from(0)), message!("stopwatch-started"))
                }
                (_, None) => (None, message!("no-stopwatch")),
                (Verb::Resume, _) => {
                    (Some(Reading::running_from(ms)), message!("stopwatch-resumed", time))
                }
                (Verb::Stop, _) => {
                    (Some(Reading::Stopped { ms }), message!("stopwatch-stopped", time))
                }
                (Verb::Reset, _) => (None, message!("stopwatch-reset", time)),
                (Verb::Read, _) => (before, message!("stopwatch-reads", time, is_running)),
            };
            timers.stopwatch = after;
            Ok(Response::done(said).undoable(json!(before)))
        })
    }

    fn undo(note: Value, _: &Request) -> Result<Response> {
        Timers::change(|timers| {
            timers.stopwatch = serde_json::from_value(note.clone())?;
            Ok(Response::done(message!("stopwatch-restored")))
        })
    }
}
