//! A run of a routine that nobody has asked for.

use jarvis_store::{HOST, now_ms};
use jarvis_types::{Alert, Call, Door, Origin};

use crate::error::Result;
use crate::routines::Routine;
use crate::turn::{Input, Request, TurnTaker, Turns};
use crate::wording::{HOME_LANGUAGE, say};

const NOTICE_LASTS_MS: i64 = 12 * 3_600_000;

/// Gives the calls that it made, unless it is stopped or a condition does not hold.
pub(super) fn run(turns: &Turns, routine: &Routine) -> Option<Vec<Call>> {
    let outcome = try_to_run(turns, routine);
    outcome.inspect_err(|error| log::warn!("the {} routine: {error}", routine.name)).ok()?
}

fn try_to_run(turns: &Turns, routine: &Routine) -> Result<Option<Vec<Call>>> {
    let (routines, name, room) = (&turns.routines, &routine.name, routine.room.clone());
    if routines.why_stopped(routine)?.is_some() || !routines.conditions_hold(routine)? {
        return Ok(None);
    }
    let origin = Origin::new(Door::Routine, room.clone());
    let turn = turns.take(Request::new(Input::Routine(name.clone()), origin, None))?;
    let redact = turns.settings.redactor();
    if routine.notify {
        // An alert that repeats itself is silent, and this is news each time.
        let (id, expires) = (format!("notice:{name}"), Some(now_ms() + NOTICE_LASTS_MS));
        turns.alerts.withdraw(HOST, &id)?;
        turns
            .alerts
            .raise(HOST, Alert { expires, ..Alert::new(id, redact(&turn.reply), "normal") })?;
    } else if routine.speak {
        turns.alerts.announce(room, turn.reply.clone());
    }
    let id = format!("routine:{name}");
    if turn.failed() {
        // Nobody is there to hear of it, so it is left as an alert that wakes no one.
        let message = say!(HOME_LANGUAGE, "routine-failed", name = name, reply = turn.reply);
        turns.alerts.raise(HOST, Alert::new(id, redact(&message), "low"))?;
    } else {
        turns.alerts.withdraw(HOST, &id)?;
    }
    match (routine.once, &routine.made_by) {
        (true, Some(_)) => routines.delete(name)?,
        (true, None) => routines.stop(routine, &say!(HOME_LANGUAGE, "routine-spent"))?,
        (false, _) => {}
    }
    Ok(Some(turn.calls))
}
