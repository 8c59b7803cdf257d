//! The alarms and reminders on the phone.

use jarvis_sdk::cards::{Card, Cards, Control, Field, Item, Press};
use jarvis_sdk::prelude::*;
use jarvis_sdk::{context, message};

use crate::book::Book;
use crate::change::{SNOOZE_SECONDS, snooze};
use crate::entry::{Entry, Kind};
use crate::say::{self, Calendar};
use crate::set;

pub const SNOOZE: &str = "snooze";

pub struct Today;

impl Cards for Today {
    fn show() -> Result<Vec<Card>> {
        let (origin, calendar) = (context::current(), Calendar::now()?);
        let mut entries = Book::load()?.entries;
        // An owner sees everybody's, since any of them may ring in the house.
        let is_owner = origin.role.as_deref() == Some("owner");
        entries.retain(|entry| is_owner || entry.is_for(origin.person.as_deref()));
        entries.sort_by_key(|entry| entry.next);
        let item = |entry: &Entry| {
            let (title, days) = say::lines(entry, calendar);
            let item = Item::new(&entry.id, title).detail(days);
            let cancel = Control::destructive(message!("card-cancel"), "cancel").icon("close");
            entry.room.iter().chain(&entry.person).fold(item, Item::detail).control(cancel)
        };
        let new = Control::new(message!("card-new"), "new")
            .icon("add")
            .field(Field::time("time", message!("card-time")))
            .field(Field::text("text", message!("card-text")).optional())
            .field(Field::date("day", message!("card-day")).optional())
            .field(Field::weekdays("repeat", message!("card-repeat")).optional());
        let card = Card::new("alarms", message!("card-title")).note(message!("card-empty"));
        Ok(vec![card.order(-10).items(entries.iter().map(item)).control(new)])
    }

    fn press(press: &Press) -> Result<Response> {
        let is_it = |entry: &Entry| entry.id == press.item();
        match &*press.action {
            "new" => add(press),
            SNOOZE => snooze(is_it, SNOOZE_SECONDS),
            _ => Book::revise(|book| {
                let gone: Vec<_> = book.entries.extract_if(.., |entry| is_it(entry)).collect();
                match gone.is_empty() {
                    true => Err(Error::not_found(message!("card-gone"))),
                    false => Ok(Response::done(say::cancelled(&gone, Calendar::now()?))),
                }
            }),
        }
    }

    fn undo(note: Value) -> Result<Response> {
        Book::undo(note)
    }
}

fn add(press: &Press) -> Result<Response> {
    let (time, text): (Time, Option<String>) = (press.value("time")?, press.value("text")?);
    let (day, repeat) = (press.value::<Option<Date>>("day")?, press.value::<Option<_>>("repeat")?);
    let (now, today) = (clock::now(), clock::today()?);
    let soonest = today.add_days(i64::from(clock::resolve(today, time)? <= now));
    let at = clock::resolve(day.unwrap_or(soonest), time)?;
    if day.is_some() && repeat.is_some() {
        return Err(Error::invalid(message!("card-day-or-repeat")));
    }
    if at <= now {
        return Err(Error::invalid(message!("card-past")));
    }
    // On the night that the clocks skip it, a repeat still keeps the time that was asked for.
    let mut moment = clock::local(at)?;
    moment.time = if repeat.is_some() { time } else { moment.time };
    let kind = if text.is_some() { Kind::Reminder } else { Kind::Alarm };
    let mut request = Request::new("");
    request.room = context::current().room;
    set::add(kind, text, When::At(moment), repeat.map(Weekdays), None, &request)
}
