//! Runs routines on their schedules.

use std::collections::HashMap;
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use jarvis_store::{HOST, now_ms};
use jarvis_types::{Alert, Door, Origin};

use crate::error::Result;
use crate::routines::Routine;
use crate::turn::{Input, Request, TurnTaker, Turns};
use crate::wording::{HOME_LANGUAGE, say};

/// A time that a sleep or a changed clock has left further behind than this is skipped.
const MOST_LATE_MS: i64 = 5 * 60_000;
/// When the clock is set back by less than this, what has already run does not run again.
const LONGEST_REPLAY_MS: i64 = 3 * 3_600_000;

#[derive(Default)]
pub(super) struct Timetable {
    done_until: Option<i64>,
    runs: HashMap<String, JoinHandle<()>>,
}

impl Timetable {
    pub fn tick(&mut self, turns: &Arc<Turns>) -> Result<()> {
        let (book, now) = (turns.routines.book()?, now_ms());
        let done_until = self.done_until.filter(|done| done - now < LONGEST_REPLAY_MS);
        let since = done_until.unwrap_or(now).max(now - MOST_LATE_MS);
        self.done_until = Some(since.max(now));
        self.runs.retain(|_, run| !run.is_finished());
        for routine in book.usable() {
            let Some(schedule) = routine.active_schedule() else { continue };
            let next = schedule.next_after(since, &turns.home.config.zone());
            if next.is_some_and(|next| next <= now) && !self.runs.contains_key(&routine.name) {
                let (turns, due) = (turns.clone(), routine.clone());
                let run = thread::spawn(move || {
                    run(&turns, &due).unwrap_or_else(|error| log::warn!("{error}"));
                });
                self.runs.insert(routine.name.clone(), run);
            }
        }
        Ok(())
    }
}

/// Nobody is there to hear of a failure, so it is left as an alert that wakes no one.
fn run(turns: &Turns, routine: &Routine) -> Result<()> {
    let (name, room) = (&routine.name, routine.room.clone());
    let origin = Origin::new(Door::Routine, room.clone());
    let turn = turns.take(Request::new(Input::Routine(name.clone()), origin, None))?;
    let id = format!("routine:{name}");
    if routine.speak {
        turns.alerts.announce(room, turn.reply.clone());
    }
    if !turn.failed() {
        return turns.alerts.withdraw(HOST, &id);
    }
    let message = say!(HOME_LANGUAGE, "routine-failed", name = name, reply = turn.reply);
    let message = turns.settings.redactor()(&message);
    let alert = Alert { id, message, priority: "low".to_owned(), room: None, expires: None };
    turns.alerts.raise(HOST, alert)
}
