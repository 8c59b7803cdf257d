//! The timers on the phone.

use jarvis_sdk::cards::{Card, Cards, Control, Field, Item, Press};
use jarvis_sdk::prelude::*;
use jarvis_sdk::{context, message, wording};

use crate::commands::ring_again;
use crate::say;
use crate::start::SetTimer;
use crate::timer::{LONGEST_SECONDS, State, Timer, Timers};

pub const SNOOZE: &str = "snooze";
const SNOOZE_SECONDS: i64 = 60;
const PRESET_MINUTES: [u8; 4] = [1, 5, 10, 30];

pub struct Today;

impl Cards for Today {
    fn show() -> Result<Vec<Card>> {
        let new = Control::new(message!("card-new"), "new")
            .icon("add")
            .field(Field::number("minutes", message!("card-minutes")))
            .field(Field::text("label", message!("card-name")).optional());
        let items = Timers::load()?.active.into_iter().map(item);
        let card = Card::new("timers", message!("card-title")).order(-20).items(items).control(new);
        let preset = |count: u8| Control::new(message!("card-preset", count), count.to_string());
        Ok(vec![PRESET_MINUTES.map(preset).into_iter().fold(card, Card::control)])
    }

    fn press(press: &Press) -> Result<Response> {
        let gone = || Error::not_found(message!("card-gone"));
        match (press.item.as_deref(), &*press.action) {
            (None, "new") => start(press.value("minutes")?, press.value("label")?),
            (None, minutes) => start(minutes.parse().map_err(|_| gone())?, None),
            (Some(id), SNOOZE) => {
                ring_again(|timer| timer.id == id, |_| SNOOZE_SECONDS)?.ok_or_else(gone)
            }
            (Some(id), action) => Timers::revise(|timers| {
                let at = timers.active.iter().position(|timer| timer.id == id).ok_or_else(gone)?;
                if action == "cancel" {
                    let names = say::names(&[timers.active.remove(at)], &[]);
                    return Ok(Response::done(message!("cancelled", names)));
                }
                let (timer, now) = (&mut timers.active[at], clock::now());
                timer.set_left(timer.left_ms(now).max(0), action == "pause", now);
                Ok(Response::done(say::status(&[timer], &[], now)))
            }),
        }
    }

    fn undo(note: Value) -> Result<Response> {
        Timers::undo(note)
    }
}

fn start(minutes: f64, label: Option<String>) -> Result<Response> {
    let seconds = (minutes * 60.0).round() as i64;
    if !(1..=LONGEST_SECONDS).contains(&seconds) {
        return Err(Error::invalid(message!("card-bad-length")));
    }
    let mut request = Request::new("");
    request.room = context::current().room;
    SetTimer::new(label, seconds).run(&request)
}

fn item(timer: Timer) -> Item {
    let title = match (&timer.then, &timer.label) {
        (Some(words), _) | (None, Some(words)) => wording::capitalized(words),
        (None, None) => say::name(&timer, &[]),
    };
    let item = Item::new(&timer.id, title);
    let item = if timer.then.is_some() { item.detail(message!("card-will-run")) } else { item };
    let item = timer.room.iter().chain(&timer.person).fold(item, Item::detail);
    let item = match timer.state {
        // Pausing it would move it from the time of day that it was set for.
        State::Running { ends } if timer.wall.is_some() => item.due(ends),
        State::Running { ends } => {
            item.due(ends).control(Control::new(message!("card-pause"), "pause").icon("pause"))
        }
        State::Paused { .. } => item
            .detail(message!("card-paused", left = say::roughly(timer.seconds_left(clock::now()))))
            .control(Control::new(message!("card-resume"), "resume").icon("play")),
    };
    item.control(Control::destructive(message!("card-cancel"), "cancel").icon("close"))
}
