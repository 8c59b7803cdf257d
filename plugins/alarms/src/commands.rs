//! The commands. Alarms and reminders differ only in their wording.

use jarvis_sdk::prelude::*;

use crate::cancel::Cancellation;
use crate::english::{self, Calendar};
use crate::entry::{Book, Kind};
use crate::set;

const AT_A_TIME: usize = 5;

/// Set an alarm for a time of day.
#[derive(Arguments)]
pub struct SetAlarm {
    /// When it should ring.
    #[argument(ask = "For what time?")]
    time: When,
    /// The days on which it repeats.
    repeat: Option<Weekdays>,
    /// A name for the alarm.
    label: Option<String>,
}

impl Command for SetAlarm {
    fn run(self, request: &Request) -> Result<Response> {
        let label = self.label.as_deref().and_then(english::label);
        set::add(Kind::Alarm, label, self.time, self.repeat, request)
    }
}

/// Remind the user of something at a time.
#[derive(Arguments)]
pub struct SetReminder {
    /// What to remind them of.
    #[argument(ask = "What should I remind you about?")]
    text: String,
    /// When to remind them.
    #[argument(ask = "When should I remind you?")]
    time: When,
    /// The days on which it repeats.
    repeat: Option<Weekdays>,
}

impl Command for SetReminder {
    fn run(self, request: &Request) -> Result<Response> {
        let text = english::errand(&self.text);
        let text = text.ok_or_else(|| Error::ask("text", english::ABOUT_WHAT))?;
        set::add(Kind::Reminder, Some(text), self.time, self.repeat, request)
    }
}

/// Say which alarms are set.
#[derive(Arguments)]
pub struct CheckAlarms {
    /// Only those on this day.
    time: Option<When>,
}

impl Command for CheckAlarms {
    fn run(self, _: &Request) -> Result<Response> {
        check(Kind::Alarm, self.time)
    }

    fn act(_more: &str, request: &Request) -> Result<Response> {
        more(request)
    }
}

/// Say which reminders are set.
#[derive(Arguments)]
pub struct CheckReminders {
    /// Only those on this day.
    time: Option<When>,
}

impl Command for CheckReminders {
    fn run(self, _: &Request) -> Result<Response> {
        check(Kind::Reminder, self.time)
    }

    fn act(_more: &str, request: &Request) -> Result<Response> {
        more(request)
    }
}

/// Cancel an alarm, skip it for a day, or silence one that is ringing.
#[derive(Arguments)]
pub struct CancelAlarm {
    /// Its time or day.
    time: Option<When>,
    /// Its name.
    label: Option<String>,
    /// Whether every such alarm is meant.
    all: Option<bool>,
}

impl Command for CancelAlarm {
    fn run(self, request: &Request) -> Result<Response> {
        Cancellation::new(Kind::Alarm, self.label, self.time, self.all, request).run()
    }
}

/// Cancel a reminder.
#[derive(Arguments)]
pub struct CancelReminder {
    /// What it is about.
    text: Option<String>,
    /// Its time or day.
    time: Option<When>,
    /// Whether every such reminder is meant.
    all: Option<bool>,
}

impl Command for CancelReminder {
    fn run(self, request: &Request) -> Result<Response> {
        Cancellation::new(Kind::Reminder, self.text, self.time, self.all, request).run()
    }
}

fn check(kind: Kind, when: Option<When>) -> Result<Response> {
    let calendar = Calendar::now()?;
    let mut found = Vec::new();
    for entry in Book::load()?.all(kind) {
        if when.as_ref().map_or(Ok(true), |when| entry.days_within(when).map(|d| !d.is_empty()))? {
            found.push(entry);
        }
    }
    let lines: Vec<String> = found.iter().map(|entry| english::details(entry, calendar)).collect();
    let opening = english::you_have(kind, lines.len(), when.as_ref(), calendar);
    Ok(read_out(&opening, &lines).data(json!({"entries": found})))
}

fn more(request: &Request) -> Result<Response> {
    let rest: Vec<String> = request.metadata().unwrap_or_default();
    Ok(read_out(if rest.is_empty() { english::NO_MORE } else { english::ALSO }, &rest))
}

fn read_out(opening: &str, lines: &[String]) -> Response {
    let (now, later) = lines.split_at(lines.len().min(AT_A_TIME));
    let message = english::listing(opening, now, !later.is_empty());
    match later {
        [] => Response::success(message),
        _ => Response::chunked(message).metadata(json!(later)),
    }
}
