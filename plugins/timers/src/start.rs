//! Starting a timer, which may run a command in place of ringing.

use jarvis_sdk::prelude::*;
use jarvis_sdk::{Countdown, message, wording};

use crate::english;
use crate::say;
use crate::timer::{LONGEST_SECONDS, State, Timer, Timers};

const MOST_TIMERS: usize = 50;
pub const LONGEST_TEXT: usize = 500;

/// Start a countdown timer, or do something after a delay.
#[derive(Arguments)]
pub struct SetTimer {
    /// How long it runs.
    #[argument(ask_message = "how-long")]
    seconds: Seconds,
    /// A name for the timer.
    label: Option<String>,
    /// A command to run when it ends, in the user's words.
    then: Option<String>,
}

impl SetTimer {
    pub fn new(label: Option<String>, seconds: i64) -> Self {
        Self { seconds: Seconds(seconds), label, then: None }
    }
}

impl Command for SetTimer {
    fn check(&mut self, _: &Request) -> Result<()> {
        if !(1..=LONGEST_SECONDS).contains(&self.seconds.0) {
            return Err(Error::ask("seconds", message!("bad-length")));
        }
        self.label = self.label.as_deref().and_then(english::label);
        self.then.take_if(|then| then.trim().is_empty());
        Ok(())
    }

    fn run(self, request: &Request) -> Result<Response> {
        let Seconds(length) = self.seconds;
        let ends = clock::now().add_seconds(length);
        let when = message!("after", length = wording::duration(length.unsigned_abs()));
        start(timer(self.label, self.then, length, ends, request), &when, request)
    }

    fn undo(note: Value, _: &Request) -> Result<Response> {
        Timers::undo(note)
    }
}

/// Do something once, at a time of day within the next week.
#[derive(Arguments)]
pub struct RunAt {
    /// The command to run, in the user's words.
    #[argument(ask_message = "do-what")]
    then: String,
    /// When to run it.
    #[argument(ask_message = "at-what-time")]
    time: When,
}

impl Command for RunAt {
    fn run(self, request: &Request) -> Result<Response> {
        if self.then.trim().is_empty() {
            return Err(Error::ask("then", message!("do-what")));
        }
        let When::At(moment) = self.time else {
            return Err(Error::ask("time", message!("at-what-time")));
        };
        let ends = moment.timestamp();
        let length = ends.millis_since(clock::now()) / 1000;
        if !(1..=LONGEST_SECONDS).contains(&length) {
            return Err(Error::ask("time", message!("bad-time")));
        }
        let day = wording::day(moment.date, clock::today()?);
        let when = message!("at", time = wording::time(moment.time), day);
        let wall = Some((moment.date, moment.time));
        start(Timer { wall, ..timer(None, Some(self.then), length, ends, request) }, &when, request)
    }

    fn undo(note: Value, _: &Request) -> Result<Response> {
        Timers::undo(note)
    }
}

fn timer(
    label: Option<String>,
    then: Option<String>,
    length: i64,
    ends: Timestamp,
    request: &Request,
) -> Timer {
    let (id, room) = (random::id(), request.room.clone());
    let (state, countdown) = (State::Running { ends }, Countdown::begin());
    let (length, person) = (length.unsigned_abs(), jarvis_sdk::context::current().person);
    Timer { id, label, length, room, person, then, state, countdown, wall: None }
}

/// `when` says in words when it ends.
fn start(timer: Timer, when: &str, request: &Request) -> Result<Response> {
    if timer.label.iter().chain(&timer.then).any(|text| text.len() > LONGEST_TEXT) {
        return Err(Error::limit(message!("too-wordy")));
    }
    if let Some(then) = timer.then.as_ref().filter(|_| !request.certain) {
        return Ok(Response::confirm(message!("confirm-later", then, when)));
    }
    alerts::check_permission().with_context(|| message!("could-not-ring"))?;
    Timers::revise(|timers| {
        if timers.active.len() >= MOST_TIMERS {
            return Err(Error::limit(message!("too-many", most = MOST_TIMERS)));
        }
        timers.active.push(timer.clone());
        let data = json!({"seconds": timer.length, "label": timer.label});
        Ok(Response::done(say::started(&timer, when)).data(data))
    })
}
