//! Tells packages when the wall clock or the time zone may have changed, before any job runs by it.

use std::collections::HashSet;

use jarvis_store::now_ms;
use jarvis_types::{Job, Kind};
use jiff::tz::TimeZone;
use serde_json::json;

use super::jobs::Jobs;
use crate::alerts::Alerts;
use crate::error::Result;
use crate::plugins::Plugins;
use crate::wording::{HOME_LANGUAGE, say};

const SMALLEST_STEP_MS: i64 = 2_000;

/// Unlike `Instant`, these go on while the machine sleeps, which is no change of the clock.
#[cfg(target_os = "linux")]
const STEADY_CLOCK: libc::clockid_t = libc::CLOCK_BOOTTIME;
#[cfg(not(target_os = "linux"))]
const STEADY_CLOCK: libc::clockid_t = libc::CLOCK_MONOTONIC;

#[derive(Default)]
pub(super) struct ClockWatch {
    /// How far the wall clock was ahead of the steady one.
    lead_ms: Option<i64>,
    zone: Option<TimeZone>,
    /// The package, id and time of each job that a full disk is holding up, once that has been said.
    held_up: HashSet<(String, String, i64)>,
}

impl ClockWatch {
    /// Runs the jobs that are due, by the same reading of the clock that was checked for a step.
    pub fn tick(&mut self, jobs: &Jobs, plugins: &Plugins, alerts: &Alerts) -> Result<()> {
        let (before, wall, after) = (steady_ms(), now_ms(), steady_ms());
        // A pause between the readings must not pass for a step.
        if after - before > SMALLEST_STEP_MS / 2 {
            return Ok(());
        }
        let (lead_ms, zone) = (wall - before, Some(jobs.home.current().zone()));
        match self.lead_ms.map(|earlier| lead_ms - earlier) {
            None => {
                jobs.initialize_schedulers()?;
                jobs.tell_of_clock(wall, &json!({"step_ms": 0, "booted": lead_ms}))?;
            }
            Some(step_ms) if step_ms.abs() >= SMALLEST_STEP_MS => {
                log::info!("the clock was moved by {} s", step_ms / 1000);
                jobs.tell_of_clock(wall, &json!({"step_ms": step_ms}))?;
            }
            Some(_) if zone != self.zone => jobs.tell_of_clock(wall, &json!({"step_ms": 0}))?,
            Some(_) => {}
        }
        (self.lead_ms, self.zone) = (Some(lead_ms), zone);
        let outcome = jobs.run_due_at(wall);
        match &outcome {
            Ok(()) => self.held_up.clear(),
            Err(error) if error.is_disk_full() => {
                self.tell_of_held_up_jobs(plugins, alerts, wall)?
            }
            Err(_) => {}
        }
        outcome
    }

    /// An alarm has to be stored before it can ring, but an announcement does not.
    fn tell_of_held_up_jobs(&mut self, plugins: &Plugins, alerts: &Alerts, now: i64) -> Result<()> {
        for loaded in plugins.catalog()?.of_kind(Kind::Command) {
            for Job { id, at, room, .. } in alerts.home.store.jobs(loaded.name())? {
                if at <= now && self.held_up.insert((loaded.name().to_owned(), id, at)) {
                    alerts.announce(room, say!(HOME_LANGUAGE, "due-but-disk-full"));
                }
            }
        }
        Ok(())
    }
}

#[allow(clippy::useless_conversion, reason = "the fields are narrower on some systems")]
fn steady_ms() -> i64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a live `timespec`, which is all that the call writes.
    unsafe { libc::clock_gettime(STEADY_CLOCK, &raw mut time) };
    i64::from(time.tv_sec) * 1000 + i64::from(time.tv_nsec) / 1_000_000
}
