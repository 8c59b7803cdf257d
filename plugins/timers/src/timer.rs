//! The timers, as they are stored.

use jarvis_sdk::prelude::*;
use jarvis_sdk::{ClockChange, Countdown, Reversal, message};
use serde::{Deserialize, Serialize};

use crate::say;
use crate::stopwatch::Reading;

const KEY: &str = "v1/timers";

pub const LONGEST_SECONDS: i64 = 7 * 86_400;

/// Later than this, nobody is waiting for the timer any more.
pub const MISSED_AFTER: Duration = Duration::from_secs(5 * 60);

/// For this long after its end, "cancel the timer" silences a timer that still rings.
const RINGS_FOR: Duration = Duration::from_secs(10 * 60);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Timer {
    pub id: String,
    pub label: Option<String>,
    /// Seconds, as it was first set, since that is how people refer to it.
    pub length: u64,
    pub room: Option<String>,
    /// Who set it, where that is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub person: Option<String>,
    /// A sentence to run in place of ringing.
    pub then: Option<String>,
    pub state: State,
    #[serde(default)]
    pub countdown: Countdown,
    /// The time on the home's clocks at which it ends, if it was given that and no length.
    #[serde(default)]
    pub wall: Option<(Date, Time)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum State {
    Running { ends: Timestamp },
    Paused { left_ms: i64 },
}

impl Timer {
    pub fn is_paused(&self) -> bool {
        matches!(self.state, State::Paused { .. })
    }

    pub fn left_ms(&self, now: Timestamp) -> i64 {
        match self.state {
            State::Running { ends } => ends.millis_since(now),
            State::Paused { left_ms } => left_ms,
        }
    }

    pub fn seconds_left(&self, now: Timestamp) -> u64 {
        self.left_ms(now).max(0).unsigned_abs().div_ceil(1000)
    }

    pub fn late(&self, now: Timestamp) -> Duration {
        Duration::from_millis(self.left_ms(now).min(0).unsigned_abs())
    }

    pub fn set_left(&mut self, left_ms: i64, is_paused: bool, now: Timestamp) {
        self.state = match is_paused {
            true => State::Paused { left_ms },
            false => State::Running { ends: Timestamp(now.0 + left_ms) },
        };
        (self.countdown, self.wall) = (Countdown::begin(), None);
    }

    fn follow_clock(&mut self, change: ClockChange) -> Result<()> {
        match (&mut self.state, self.wall) {
            (State::Running { ends }, Some((day, time))) => *ends = clock::resolve(day, time)?,
            (State::Running { ends }, None) => self.countdown.follow(change, ends),
            (State::Paused { .. }, _) => {}
        }
        Ok(())
    }

    fn job(&self) -> Option<Job> {
        let State::Running { ends } = self.state else { return None };
        let job = Job::new(&self.id, ends).in_room(self.room.clone());
        // This has a satellite show it. One that runs a sentence is nothing to wait for.
        let hint = json!({"countdown": {"name": self.label, "seconds": self.length}});
        Some(if self.then.is_none() { job.with_payload(hint) } else { job })
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Timers {
    /// In the order in which they were set.
    pub active: Vec<Timer>,
    rung: Vec<Timer>,
    /// The one that "it" means.
    pub latest: Option<String>,
    /// The last one to end or be cancelled, for "that timer again".
    pub gone: Option<Timer>,
    /// Those for a time of day that the clock jumped past. They come back if it does.
    overtaken: Vec<Timer>,
    pub stopwatch: Option<Reading>,
}

impl Timers {
    pub fn load() -> Result<Self> {
        Ok(storage::get(KEY)?.unwrap_or_default())
    }

    /// Gives a job to any timer that an earlier version left without one.
    pub fn mend() -> Result<()> {
        if Self::load()?.active.is_empty() { Ok(()) } else { Self::change(|_| Ok(())) }
    }

    /// Changes the timers as one step, whatever other calls are doing.
    pub fn change<R>(change: impl FnMut(&mut Self) -> Result<R>) -> Result<R> {
        schedule::update(KEY, change, |all: &Self| {
            let mut jobs: Vec<Job> = all.active.iter().filter_map(Timer::job).collect();
            let is_timing =
                !jobs.is_empty() || !all.overtaken.is_empty() || all.stopwatch.is_some();
            jobs.extend(is_timing.then(ClockChange::job));
            jobs
        })
    }

    /// The same, for a change that the user can undo.
    pub fn revise(mut change: impl FnMut(&mut Self) -> Result<Response>) -> Result<Response> {
        Self::change(|timers| {
            let before = timers.active.clone();
            let response = change(timers)?;
            let changed = timers.active.iter().rfind(|timer| !before.contains(timer));
            timers.latest = changed.map(|timer| timer.id.clone()).or(timers.latest.take());
            let is_gone =
                |old: &&Timer| old.then.is_none() && timers.active.iter().all(|it| it.id != old.id);
            timers.gone = before.iter().rfind(is_gone).cloned().or(timers.gone.take());
            Ok(Reversal::offer(&before, &timers.active, response))
        })
    }

    pub fn undo(note: Value) -> Result<Response> {
        let Reversal { removed, restored } =
            Self::change(|timers| Reversal::apply(note.clone(), &mut timers.active))?;
        let restored: Vec<Timer> = restored.into_iter().map(|(_, timer)| timer).collect();
        Ok(Response::done(match restored.is_empty() {
            true => message!("cancelled", names = say::names(&removed, &[])),
            false => message!(
                "restored",
                status = say::status(&Vec::from_iter(&restored), &restored, clock::now())
            ),
        }))
    }

    pub fn follow_clock(&mut self, change: ClockChange) -> Result<()> {
        let now = clock::now();
        self.active.iter_mut().chain(&mut self.rung).try_for_each(|it| it.follow_clock(change))?;
        self.stopwatch.iter_mut().for_each(|reading| reading.follow_clock(change));
        let jumped = self
            .active
            .iter()
            .filter(|timer| timer.wall.is_some() && timer.late(now) > MISSED_AFTER);
        let mut overtaken: Vec<Timer> = jumped.filter(|_| change.step_ms > 0).cloned().collect();
        for timer in std::mem::take(&mut self.overtaken) {
            if timer.left_ms(now) > 0 && self.active.iter().all(|other| other.id != timer.id) {
                alerts::dismiss(&timer.id)?;
                self.active.push(timer);
            } else if change.booted.is_none() && !overtaken.contains(&timer) {
                overtaken.push(timer);
            }
        }
        self.overtaken = overtaken;
        Ok(())
    }

    pub fn take_if_ended(&mut self, id: &str, now: Timestamp) -> Option<Timer> {
        let has_ended = |timer: &Timer| !timer.is_paused() && timer.left_ms(now) <= 0;
        let index = self.active.iter().position(|timer| timer.id == id && has_ended(timer))?;
        let timer = self.active.remove(index);
        self.rung.retain(|timer| timer.late(now) < RINGS_FOR);
        if timer.then.is_none() {
            self.rung.push(timer.clone());
            self.gone = Some(timer.clone());
        }
        Some(timer)
    }

    /// Takes those of the ringing timers which `fits` accepts.
    pub fn take_ringing(&mut self, now: Timestamp, fits: impl Fn(&Timer) -> bool) -> Vec<Timer> {
        // Someone may have said "stop" already.
        if let Ok(alerts) = alerts::active() {
            self.rung.retain(|timer| alerts.iter().any(|alert| alert.id == timer.id));
        }
        self.rung.extract_if(.., |timer| timer.late(now) < RINGS_FOR && fits(timer)).collect()
    }
}
