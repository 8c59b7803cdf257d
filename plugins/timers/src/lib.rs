//! Countdown timers. Storage holds the truth, and the schedule is kept in step with it.

mod card;
#[cfg(test)]
mod clock_tests;
mod commands;
mod english;
mod say;
mod select;
mod start;
mod stopwatch;
#[cfg(test)]
mod tests;
mod timer;

use jarvis_sdk::prelude::*;
use jarvis_sdk::{ClockChange, message};

use crate::commands::*;
use crate::start::{RunAt, SetTimer};
use crate::stopwatch::ControlStopwatch;
use crate::timer::{MISSED_AFTER, Timer, Timers};

export!(
    commands: [
        SetTimer, RunAt, AdjustTimer, RestartTimer, RenameTimer, CancelTimer, PauseTimer, ResumeTimer,
        CheckTimers, ControlStopwatch,
    ],
    cards: card::Today,
    lifecycle: Bell,
);

const ALERT_LASTS: Duration = Duration::from_secs(12 * 3600);

struct Bell;

impl Lifecycle for Bell {
    fn initialize() -> Result<()> {
        Timers::mend()
    }

    fn due(job: Job, _: Duration) -> Result<()> {
        if let Some(change) = ClockChange::of(&job) {
            return Timers::change(|timers| timers.follow_clock(change));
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
    let mut alert = Alert::new(&timer.id, message).with_priority(priority);
    if priority == Priority::Ring {
        alert = alert.with_button(message!("card-snooze"), card::SNOOZE);
    }
    let alert = alert.for_person(timer.person.clone());
    Some(alert.in_room(timer.room.clone()).expiring(now + ALERT_LASTS))
}
