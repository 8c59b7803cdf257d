//! Alarms and reminders. Storage holds the truth, and the schedule is kept in step with it.

mod book;
mod cancel;
mod card;
mod change;
#[cfg(test)]
mod clock_tests;
mod commands;
mod english;
mod entry;
mod rule;
mod say;
mod select;
mod set;
#[cfg(test)]
mod tests;

use jarvis_sdk::prelude::*;
use jarvis_sdk::{ClockChange, message};

use crate::book::Book;
use crate::change::{ChangeAlarm, ChangeReminder, SnoozeAlarm};
use crate::commands::*;
use crate::entry::{Entry, Kind};

export!(
    commands: [
        SetAlarm, CheckAlarms, ChangeAlarm, CancelAlarm, SetReminder, CheckReminders, ChangeReminder,
        CancelReminder, SnoozeAlarm,
    ],
    cards: card::Today,
    lifecycle: Bell,
);

/// Later than this, ringing would only startle.
const MISSED_AFTER_MS: i64 = 10 * 60 * 1000;
const ALERT_LASTS: Duration = Duration::from_secs(24 * 3600);

struct Bell;

impl Lifecycle for Bell {
    fn initialize() -> Result<()> {
        Book::mend()
    }

    fn due(job: Job, _: Duration) -> Result<()> {
        if let Some(change) = ClockChange::of(&job) {
            return Book::change(|book| book.follow_clock(change));
        }
        let now = clock::now();
        // The alert comes before the entry moves on, so that a crash can't lose it, and outside the
        // change, which may run twice and would then announce it twice.
        let is_owed =
            |entry: &Entry| !entry.repeats() || !is_missed(entry, now) || entry.next > entry.since;
        if let Some(entry) = Book::load()?.take_if_due(&job.id, now)?.filter(is_owed) {
            alerts::raise(&alert(&entry, now)?)?;
        }
        Book::change(|book| {
            let Some(entry) = book.take_if_due(&job.id, now)? else { return Ok(()) };
            book.note_rung(&entry, now);
            if let Some(next) = entry.repeat_after(now)? {
                book.entries.push(Entry { next, since: now, ..entry });
            }
            Ok(())
        })
    }
}

fn is_missed(entry: &Entry, now: Timestamp) -> bool {
    now.millis_since(entry.next) > MISSED_AFTER_MS
}

fn alert(entry: &Entry, now: Timestamp) -> Result<Alert> {
    let (message, priority) = if is_missed(entry, now) {
        (say::missed(entry, say::Calendar::now()?), Priority::High)
    } else {
        (say::ringing(entry), Priority::Ring)
    };
    let message = match &entry.person {
        Some(person) => message!("for-person", person, message),
        None => message,
    };
    let mut alert = Alert::new(&entry.id, message).with_priority(priority);
    if priority == Priority::Ring {
        alert = alert.with_button(message!("card-snooze"), card::SNOOZE);
    }
    let alert = alert.in_room(entry.room.clone()).for_person(entry.person.clone());
    // A reminder matters until someone has heard it.
    Ok(if entry.kind == Kind::Alarm { alert.expiring(now + ALERT_LASTS) } else { alert })
}
