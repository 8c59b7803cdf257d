//! Runs routines on their schedules, and at the times of day and of the sun that they name.

use std::collections::HashMap;
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use jarvis_store::now_ms;

use super::unattended;
use crate::error::Result;
use crate::turn::Turns;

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
        let (book, config, now) = (turns.routines.book()?, turns.home.current(), now_ms());
        let done_until = self.done_until.filter(|done| done - now < LONGEST_REPLAY_MS);
        let since = done_until.unwrap_or(now).max(now - MOST_LATE_MS);
        self.done_until = Some(since.max(now));
        self.runs.retain(|_, run| !run.is_finished());
        for routine in book.usable() {
            let next = routine.next_after(since, &config);
            if next.is_some_and(|next| next <= now) && !self.runs.contains_key(&routine.name) {
                let (turns, due) = (turns.clone(), routine.clone());
                let run = thread::spawn(move || drop(unattended::run(&turns, &due)));
                self.runs.insert(routine.name.clone(), run);
            }
        }
        Ok(())
    }
}
