//! Countdown timers. Storage holds the truth, and the schedule is kept in step with it.

mod commands;
mod english;
mod say;
mod select;
mod start;
#[cfg(test)]
mod tests;
mod timer;

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::commands::{AdjustTimer, CancelTimer, CheckTimers, PauseTimer, ResumeTimer};
use crate::start::{RunAt, SetTimer};
use crate::timer::{CLOCK_CHANGED, Timer, Timers};

export!(
    commands: [SetTimer, RunAt, AdjustTimer, CancelTimer, PauseTimer, ResumeTimer, CheckTimers],
    lifecycle: Bell,
);

/// Later than this, nobody is waiting for the timer any more.
const MISSED_AFTER: Duration = Duration::from_secs(5 * 60);
const ALERT_LASTS: Duration = Duration::from_secs(12 * 3600);

struct Bell;

impl Lifecycle for Bell {
    fn due(job: Job, _: Duration) -> Result<()> {
        if job.id == CLOCK_CHANGED {
            return Timers::change(|timers| {
                timers.follow_clock(job.payload["step_ms"].as_i64().unwrap_or_default());
                Ok(())
            });
        }
        let now = clock::now();
        // The alert comes before the timer is forgotten, so that a crash can't lose it, and outside
        // the change, which may run twice and would then announce it twice.
        let ended = Timers::load()?.take_if_ended(&job.id, now);
        if let Some(alert) = ended.and_then(|timer| alert(&timer, now)) {
            alerts::raise(&alert)?;
        }
        let ended = Timers::change(|timers| Ok(timers.take_if_ended(&job.id, now)))?;
        match ended.filter(|timer| timer.late(now) <= MISSED_AFTER) {
            Some(Timer { then: Some(then), room, .. }) => assistant::submit(&then, room.as_deref()),
            _ => Ok(()),
        }
    }
}

fn alert(timer: &Timer, now: Timestamp) -> Option<Alert> {
    let late = timer.late(now);
    let (message, priority) = match timer.then {
        _ if late > MISSED_AFTER => (say::missed(timer, late), Priority::High),
        Some(_) => return None,
        None => (message!("ringing", name = say::name(timer, &[])), Priority::Ring),
    };
    let alert = Alert::new(&timer.id, message).with_priority(priority);
    Some(alert.in_room(timer.room.clone()).expiring(now + ALERT_LASTS))
}
