//! `make_trigger`. The host says the trigger back, and keeps it.

use jarvis_sdk::prelude::*;
use jarvis_sdk::{Effect, message, triggers, wording};

use crate::any_of;
use crate::states::State;
use crate::watch::{self, Sense, Threshold, Unit};

/// Have something done, or be told, whenever a device changes, at sunrise or sunset, or at a time
/// each day. It does nothing now.
#[derive(Arguments)]
pub struct MakeTrigger {
    /// The order to carry out then, as it would be said. With none, the user is told.
    then: Option<String>,
    /// What to remind the user of then, in place of an order.
    note: Option<String>,
    /// The devices to watch.
    devices: Option<Devices>,
    /// The state that they are to come to.
    state: Option<State>,
    /// The number that a reading is to rise above.
    above: Option<f64>,
    /// The number that it is to fall below.
    below: Option<f64>,
    /// The scale of a temperature, if that was said.
    unit: Option<Unit>,
    /// What is measured or detected.
    sense: Option<Sense>,
    /// The area whose sensors to watch, in place of devices.
    place: Option<Area>,
    /// How long the state must have lasted.
    seconds: Option<Seconds>,
    /// The time of day by the sun.
    sun: Option<Sun>,
    /// How long after that. Negative for before.
    offset: Option<Seconds>,
    /// The time of day by the clock.
    time: Option<When>,
    /// Only on these days.
    days: Option<Weekdays>,
    /// Only while it is dark, or only while it is not.
    dark: Option<bool>,
    /// Only after this time of day.
    after: Option<When>,
    /// Only before this time of day.
    before: Option<When>,
    /// The name of another device that it depends on.
    other: Option<String>,
    /// The state that this other must be in.
    other_state: Option<State>,
    /// The number that its reading must be above.
    other_above: Option<f64>,
    /// The number that its reading must be below.
    other_below: Option<f64>,
    /// Every time, or only the next.
    repeat: Option<bool>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Choice)]
enum Sun {
    Sunrise,
    Sunset,
}

impl Command for MakeTrigger {
    const EFFECT: Effect = Effect::Adds;

    fn run(self, _: &Request) -> Result<Response> {
        let (when, news) = self.occasion()?;
        let is_timed = self.sun.is_some() || self.time.is_some();
        let usually_repeats = self.days.is_some() || (self.then.is_some() && !is_timed);
        let mut routine = json!({"when": when, "if": self.conditions()?});
        if !self.repeat.unwrap_or(usually_repeats) {
            routine["once"] = true.into();
        }
        let reminder = self.note.map(|note| message!("reminder", note));
        match (self.then, reminder.or(news)) {
            (Some(sentence), _) => routine["steps"] = json!([{"sentence": sentence}]),
            (None, Some(news)) => {
                (routine["reply"], routine["notify"]) = (news.into(), true.into())
            }
            (None, None) => return Ok(Response::question("then", message!("ask-order"))),
        }
        let id = triggers::add(&routine)?.id;
        Ok(Response::success(message!("kept")).metadata(&*id).undoable(id))
    }

    fn undo(note: Value, _: &Request) -> Result<Response> {
        triggers::remove(note.as_str().unwrap_or_default())?;
        Ok(Response::success(message!("taken-back")))
    }
}

impl MakeTrigger {
    /// The `when` tables, and how to tell of it.
    fn occasion(&self) -> Result<(Vec<Value>, Option<String>)> {
        if let Some(sun) = self.sun {
            let offset = format!("{}s", self.offset.unwrap_or_default().0);
            return Ok((vec![json!({"sun": sun.as_str(), "offset": offset})], None));
        }
        if let Some(time) = self.time {
            return Ok((vec![json!({"at": clock_time(time)?})], None));
        }
        let unclear = || Error::invalid(message!("unclear", part = "event"));
        let place = self.place.as_ref().map(|place| place.0.as_str());
        let watched = match (&self.devices, self.sense.or(place.map(|_| Sense::Temperature))) {
            (Some(named), _) => devices::get(&named.0)?,
            (None, sense) => watch::sensing(sense.ok_or_else(unclear)?, place)?,
        };
        let (mut when, state) = match (threshold(self.above, self.below), self.state) {
            (Some(threshold), _) => {
                let Threshold { side, limit, .. } = threshold;
                let threshold = Threshold { sense: self.sense, unit: self.unit, ..threshold };
                let state = message!("past", side, limit = wording::number(limit, 2));
                (watch::past(&watched, threshold)?, state)
            }
            (None, Some(state)) => (watch::in_state(&watched, state)?, state.as_str().to_owned()),
            (None, None) => return Err(unclear()),
        };
        let devices = any_of(&watched);
        let news = match self.seconds {
            Some(Seconds(seconds)) => {
                when.iter_mut().for_each(|table| table["for"] = format!("{seconds}s").into());
                let length = wording::duration(seconds.unsigned_abs());
                message!("news-lasted", devices, state, length)
            }
            None => message!("news", devices, state),
        };
        Ok((when, Some(wording::sentence(&news))))
    }

    fn conditions(&self) -> Result<Vec<Value>> {
        let mut times = Map::new();
        for (key, time) in [("after", self.after), ("before", self.before)] {
            times.extend(time.map(clock_time).transpose()?.map(|time| (key.into(), time.into())));
        }
        let days = self.days.as_ref().filter(|days| days.0.len() < 7);
        times.extend(days.map(|days| ("days".into(), json!(days.0))));
        times.extend(self.dark.map(|dark| ("dark".into(), dark.into())));
        let mut all = Vec::from_iter((!times.is_empty()).then_some(Value::Object(times)));
        if let Some(name) = &self.other {
            let others = watch::called(name)?;
            let mut tables = match (threshold(self.other_above, self.other_below), self.other_state)
            {
                (Some(threshold), _) => watch::past(&others, threshold)?,
                (None, Some(state)) => watch::in_state(&others, state)?,
                (None, None) => return Err(Error::invalid(message!("unclear", part = "event"))),
            };
            tables.iter_mut().filter_map(Value::as_object_mut).for_each(|it| _ = it.remove("for"));
            all.extend(tables);
        }
        Ok(all)
    }
}

fn threshold(above: Option<f64>, below: Option<f64>) -> Option<Threshold> {
    let (side, limit) = above.map(|it| ("above", it)).or(below.map(|it| ("below", it)))?;
    Some(Threshold { side, limit, sense: None, unit: None })
}

fn clock_time(when: When) -> Result<String> {
    match when {
        When::At(DateTime { time, .. }) => Ok(format!("{:02}:{:02}", time.hour, time.minute)),
        _ => Err(Error::invalid(message!("needs-time"))),
    }
}
