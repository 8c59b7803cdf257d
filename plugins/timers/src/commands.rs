//! The commands for timers that are already set.

use jarvis_sdk::Effect;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::select::Which;
use crate::start::{LONGEST_TEXT, SetTimer};
use crate::timer::{LONGEST_SECONDS, Timer, Timers};
use crate::{english, say};

/// Add time to a timer, or take time off it.
#[derive(Arguments)]
pub struct AdjustTimer {
    /// The time to add. Negative to shorten.
    #[argument(ask_message = "how-much")]
    seconds: Seconds,
    /// The timer's name.
    label: Option<String>,
    /// The length that the timer was set for.
    length: Option<Seconds>,
    /// The room in which it was set.
    area: Option<Area>,
}

impl Command for AdjustTimer {
    fn run(self, request: &Request) -> Result<Response> {
        let Seconds(change) = self.seconds;
        let which = Which::new(self.label, self.length, self.area, None, request);
        if change > 0
            && let Some(response) =
                ring_again(|it| which.fits(it), |_| change.min(LONGEST_SECONDS))?
        {
            return Ok(response);
        }
        let adjust = |timer: &mut Timer, name: &str, now| {
            let left_ms = timer.left_ms(now).max(0).saturating_add(change.saturating_mul(1000));
            if left_ms <= 0 {
                return message!("too-short", name, left = say::roughly(timer.seconds_left(now)));
            }
            if left_ms > LONGEST_SECONDS * 1000 {
                return message!("too-long");
            }
            timer.set_left(left_ms, timer.is_paused(), now);
            say::adjusted(name, change, timer.seconds_left(now))
        };
        change_each(&which, request, |_| true, adjust)
    }

    fn undo(note: Value, _: &Request) -> Result<Response> {
        Timers::undo(note)
    }
}

/// Start a timer afresh, from its full length or a new one.
#[derive(Arguments)]
pub struct RestartTimer {
    /// Its new length, if it is to have one.
    seconds: Option<Seconds>,
    /// The timer's name.
    label: Option<String>,
    /// The length that the timer was set for.
    length: Option<Seconds>,
    /// The room in which it was set.
    area: Option<Area>,
}

impl Command for RestartTimer {
    fn run(self, request: &Request) -> Result<Response> {
        if self.seconds.is_some_and(|Seconds(seconds)| !(1..=LONGEST_SECONDS).contains(&seconds)) {
            return Err(Error::ask("seconds", message!("bad-length")));
        }
        let length = |timer: &Timer| self.seconds.map_or(timer.length.cast_signed(), |it| it.0);
        let which = Which::new(self.label.clone(), self.length, self.area.clone(), None, request);
        let restart = |timer: &mut Timer, name: &str, now| {
            timer.length = length(timer).unsigned_abs();
            timer.set_left(length(timer) * 1000, false, now);
            message!("restarted", name, left = say::roughly(timer.length))
        };
        if let Some(response) = ring_again(|it| which.fits(it), length)? {
            return Ok(response);
        }
        let Timers { active, gone, .. } = Timers::load()?;
        match gone.filter(|gone| which.fits(gone) && !active.iter().any(|it| which.fits(it))) {
            Some(gone) => SetTimer::new(gone.label.clone(), length(&gone)).run(request),
            None => change_each(&which, request, |_| true, restart),
        }
    }

    fn undo(note: Value, _: &Request) -> Result<Response> {
        Timers::undo(note)
    }
}

/// Give a timer a new name.
#[derive(Arguments)]
pub struct RenameTimer {
    /// Its new name.
    #[argument(ask_message = "called-what")]
    name: String,
    /// Its name until now.
    label: Option<String>,
    /// The length that the timer was set for.
    length: Option<Seconds>,
    /// The room in which it was set.
    area: Option<Area>,
}

impl Command for RenameTimer {
    fn run(self, request: &Request) -> Result<Response> {
        let label = english::label(&self.name).filter(|label| label.len() <= LONGEST_TEXT);
        let label = label.ok_or_else(|| Error::ask("name", message!("called-what")))?;
        let rename = |timer: &mut Timer, name: &str, _| {
            timer.label = Some(label.clone());
            message!("renamed", name, label)
        };
        let which = Which::new(self.label, self.length, self.area, None, request);
        change_each(&which, request, |_| true, rename)
    }

    fn undo(note: Value, _: &Request) -> Result<Response> {
        Timers::undo(note)
    }
}

/// If the timer that is meant is ringing, it is silenced and runs for so many seconds more.
pub fn ring_again(
    is_meant: impl Fn(&Timer) -> bool + Copy,
    seconds: impl Fn(&Timer) -> i64,
) -> Result<Option<Response>> {
    let now = clock::now();
    if Timers::load()?.take_ringing(now, is_meant).is_empty() {
        return Ok(None);
    }
    let again = Timers::revise(|timers| {
        let mut said = Vec::new();
        for mut timer in timers.take_ringing(now, is_meant) {
            alerts::dismiss(&timer.id)?;
            timer.set_left(seconds(&timer) * 1000, false, now);
            let left = say::roughly(timer.seconds_left(now));
            said.push(message!("snoozed", name = say::name(&timer, &[]), left));
            timers.active.push(timer);
        }
        Ok(Response::done(said.join(" ")))
    });
    again.map(Some)
}

/// Declares a command whose only arguments say which timers it is for.
macro_rules! for_chosen_timers {
    ($(#[doc = $doc:tt])* $name:ident => $run:ident, $effect:ident) => {
        $(#[doc = $doc])*
        #[derive(Arguments)]
        pub struct $name {
            /// The timer's name.
            label: Option<String>,
            /// The length that the timer was set for.
            length: Option<Seconds>,
            /// The room in which it was set.
            area: Option<Area>,
            /// Whether every such timer is meant.
            all: Option<bool>,
            /// Only those that are paused, or only those that are not.
            paused: Option<bool>,
            /// The names of timers to leave as they are.
            except: Option<String>,
            /// The length of a timer to leave as it is.
            except_length: Option<Seconds>,
        }

        impl Command for $name {
            const EFFECT: Effect = Effect::$effect;

            fn run(self, request: &Request) -> Result<Response> {
                let mut which = Which::new(self.label, self.length, self.area, self.all, request);
                which.paused = self.paused;
                $run(&which.except(self.except, self.except_length)?, request)
            }

            fn undo(note: Value, _: &Request) -> Result<Response> {
                Timers::undo(note)
            }
        }
    };
}

for_chosen_timers! {
    /// Cancel a timer, or silence one that is ringing.
    CancelTimer => cancel, Changes
}
for_chosen_timers! {
    /// Pause a running timer.
    PauseTimer => pause, Changes
}
for_chosen_timers! {
    /// Resume a paused timer.
    ResumeTimer => resume, Changes
}
for_chosen_timers! {
    /// Say which timers there are and how long they have left.
    CheckTimers => report, Reads
}

fn cancel(which: &Which, request: &Request) -> Result<Response> {
    let now = clock::now();
    Timers::revise(|timers| {
        // "The studio timer" is the one of that name, even while another rings in the studio.
        let is_a_label = !which.all && timers.active.iter().any(|timer| which.is_label_of(timer));
        let is_meant =
            |timer: &Timer| which.fits(timer) && (!is_a_label || which.is_label_of(timer));
        let ringing = timers.take_ringing(now, is_meant);
        for timer in &ringing {
            alerts::dismiss(&timer.id)?;
        }
        let has_more = which.all && timers.active.iter().any(|timer| which.fits(timer));
        if !ringing.is_empty() && !has_more {
            return Ok(Response::done(message!("silenced", names = say::names(&ringing, &[]))));
        }
        let ids = match which.select(timers, request, |_| true) {
            Ok(ids) => ids,
            Err(response) => return Ok(*response),
        };
        if ids.len() > 1 && which.all && !request.certain {
            return Ok(Response::confirm(message!("confirm-cancel", count = ids.len())));
        }
        let before = timers.active.clone();
        let gone: Vec<_> = timers.active.extract_if(.., |timer| ids.contains(&timer.id)).collect();
        Ok(Response::done(message!("cancelled", names = say::names(&gone, &before))))
    })
}

fn pause(which: &Which, request: &Request) -> Result<Response> {
    set_paused(true, which, request)
}

fn resume(which: &Which, request: &Request) -> Result<Response> {
    set_paused(false, which, request)
}

fn set_paused(paused: bool, which: &Which, request: &Request) -> Result<Response> {
    let switch = |timer: &mut Timer, name: &str, now| {
        let was_already = timer.is_paused() == paused;
        timer.set_left(timer.left_ms(now).max(0), paused, now);
        let left = say::roughly(timer.seconds_left(now));
        match paused {
            true => message!("paused", name, left, was_already),
            false => message!("resumed", name, left, was_already),
        }
    };
    change_each(which, request, |timer| timer.is_paused() != paused, switch)
}

/// `change` is given each chosen timer with its name, and says what became of it.
fn change_each(
    which: &Which,
    request: &Request,
    useful: impl Fn(&Timer) -> bool,
    change: impl Fn(&mut Timer, &str, Timestamp) -> String,
) -> Result<Response> {
    let now = clock::now();
    Timers::revise(|timers| {
        let before = timers.active.clone();
        let ids = match which.select(timers, request, &useful) {
            Ok(ids) => ids,
            Err(response) => return Ok(*response),
        };
        let chosen = timers.active.iter_mut().filter(|timer| ids.contains(&timer.id));
        let said = chosen.map(|timer| change(timer, &say::name(timer, &before), now));
        Ok(Response::done(said.collect::<Vec<_>>().join(" ")))
    })
}

fn report(which: &Which, _: &Request) -> Result<Response> {
    let (now, timers) = (clock::now(), Timers::load()?.active);
    let mut found: Vec<&Timer> = timers.iter().filter(|timer| which.fits(timer)).collect();
    if found.is_empty() {
        return Ok(Response::success(say::none(which, &timers)).data(json!({"timers": []})));
    }
    found.sort_by_key(|timer| timer.left_ms(now));
    let entry = |timer: &&Timer| {
        json!({
            "label": timer.label,
            "room": timer.room,
            "length": timer.length,
            "seconds_left": timer.seconds_left(now),
            "paused": timer.is_paused(),
        })
    };
    let data = json!({"timers": found.iter().map(entry).collect::<Vec<_>>()});
    Ok(Response::success(say::status(&found, &timers, now)).data(data))
}
