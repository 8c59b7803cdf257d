//! The commands. Alarms and reminders differ only in their wording.

use jarvis_sdk::Effect;
use jarvis_sdk::prelude::*;
use jarvis_sdk::{message, wording};

use crate::book::Book;
use crate::cancel::Cancellation;
use crate::english;
use crate::entry::Kind;
use crate::say::{self, Calendar};
use crate::select::Which;
use crate::set;

const AT_A_TIME: usize = 5;

/// Set an alarm for a time of day.
#[derive(Arguments)]
pub struct SetAlarm {
    /// When it should ring.
    #[argument(ask_message = "ask-alarm-time")]
    time: When,
    /// The days on which it repeats.
    repeat: Option<Weekdays>,
    /// Any other repeat, as an iCalendar rule such as FREQ=WEEKLY;INTERVAL=2;BYDAY=TU.
    rule: Option<String>,
    /// A name for the alarm.
    label: Option<String>,
}

impl Command for SetAlarm {
    const EFFECT: Effect = Effect::Adds;

    fn run(self, request: &Request) -> Result<Response> {
        let label = self.label.as_deref().and_then(english::label);
        set::add(Kind::Alarm, label, self.time, self.repeat, self.rule, request)
    }

    fn undo(note: Value, _: &Request) -> Result<Response> {
        Book::undo(note)
    }
}

/// Remind the user of something at a time.
#[derive(Arguments)]
pub struct SetReminder {
    /// What to remind them of.
    #[argument(ask_message = "about-what")]
    text: String,
    /// When to remind them.
    #[argument(ask_message = "ask-reminder-time")]
    time: When,
    /// The days on which it repeats.
    repeat: Option<Weekdays>,
    /// Any other repeat, as an iCalendar rule such as FREQ=WEEKLY;INTERVAL=2;BYDAY=TU.
    rule: Option<String>,
}

impl Command for SetReminder {
    const EFFECT: Effect = Effect::Adds;

    fn run(self, request: &Request) -> Result<Response> {
        let text = english::errand(&self.text);
        let text = text.ok_or_else(|| Error::ask("text", message!("about-what")))?;
        set::add(Kind::Reminder, Some(text), self.time, self.repeat, self.rule, request)
    }

    fn undo(note: Value, _: &Request) -> Result<Response> {
        Book::undo(note)
    }
}

/// Say which alarms are set.
#[derive(Arguments)]
pub struct CheckAlarms {
    /// Only those on this day.
    time: Option<When>,
}

impl Command for CheckAlarms {
    const EFFECT: Effect = Effect::Reads;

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
    const EFFECT: Effect = Effect::Reads;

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
    /// The name or subject of one that is to stay.
    except: Option<String>,
    /// The time or day of one that is to stay.
    except_time: Option<When>,
}

impl Command for CancelAlarm {
    fn run(self, request: &Request) -> Result<Response> {
        let which = Which::new(Kind::Alarm, self.label, self.time, request);
        let except = Which::exception(Kind::Alarm, self.except, self.except_time, request);
        Cancellation { which, all: self.all.unwrap_or_default(), except }.run(request)
    }

    fn undo(note: Value, _: &Request) -> Result<Response> {
        Book::undo(note)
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
    /// The name or subject of one that is to stay.
    except: Option<String>,
    /// The time or day of one that is to stay.
    except_time: Option<When>,
}

impl Command for CancelReminder {
    fn run(self, request: &Request) -> Result<Response> {
        let which = Which::new(Kind::Reminder, self.text, self.time, request);
        let except = Which::exception(Kind::Reminder, self.except, self.except_time, request);
        Cancellation { which, all: self.all.unwrap_or_default(), except }.run(request)
    }

    fn undo(note: Value, _: &Request) -> Result<Response> {
        Book::undo(note)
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
    let lines: Vec<String> = found.iter().map(|entry| say::details(entry, calendar)).collect();
    let sentence = |entries| say::you_have(kind, lines.len(), entries, when.as_ref(), calendar);
    Ok(read_out(sentence, &lines).data(json!({"entries": found})))
}

fn more(request: &Request) -> Result<Response> {
    let rest: Vec<String> = request.metadata().unwrap_or_default();
    if rest.is_empty() {
        return Ok(Response::success(message!("no-more")));
    }
    Ok(read_out(|entries| message!("also", entries), &rest))
}

fn read_out(sentence: impl Fn(String) -> String, lines: &[String]) -> Response {
    let (now, later) = lines.split_at(lines.len().min(AT_A_TIME));
    let message = sentence(wording::list(now));
    match later {
        [] => Response::success(message),
        _ => Response::chunked(format!("{message} {}", message!("jarvis-say-more")))
            .metadata(json!(later)),
    }
}
