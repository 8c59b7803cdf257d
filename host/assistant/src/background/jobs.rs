//! Waking plugins at the times that they asked for.

use std::sync::Arc;

use jarvis_store::{DueJob, now_ms};
use jarvis_types::{CLOCK_CHANGED, Door, Job, Kind, Origin, Role};
use serde_json::Value;

use crate::devices::Devices;
use crate::error::Result;
use crate::home::Home;
use crate::runtime::RUNTIME;
use crate::turn::Turns;

/// Longer than the longest deadline. A job that fails is tried again after this.
const LEASE_MS: i64 = 90_000;
/// A job that still fails this long after its time is dropped.
const GIVE_UP_MS: i64 = 10 * 60_000;

pub struct Jobs {
    pub(crate) home: Arc<Home>,
    pub(crate) devices: Arc<Devices>,
    pub(crate) turns: Arc<Turns>,
}

impl Jobs {
    pub fn run_due(&self) -> Result<()> {
        self.run_due_at(now_ms())
    }

    pub(super) fn run_due_at(&self, now: i64) -> Result<()> {
        self.home.store.claim_due_jobs(now, LEASE_MS)?.iter().try_for_each(|due| self.run(due))
    }

    fn run(&self, due: &DueJob) -> Result<()> {
        let role = due.is_restricted.then_some(Role::Guest);
        let origin = Origin { role, ..Origin::new(Door::Schedule, due.job.room.clone()) };
        let dispatcher = self.devices.dispatcher(origin)?;
        // A disabled package's jobs wait for it.
        let Some(loaded) = dispatcher.caller.catalog.plugin(&due.package) else { return Ok(()) };
        let late_ms = now_ms().saturating_sub(due.job.at).max(0);
        let wake = |services| loaded.plugin.due(services, &due.job, late_ms.unsigned_abs());
        let outcome = RUNTIME.block_on(dispatcher.call_unattended(loaded, wake));
        if outcome.inspect_err(|error| log::warn!("{error}")).is_ok() || late_ms > GIVE_UP_MS {
            self.home.store.finish_job(due)?;
        }
        self.turns.take_submitted(&dispatcher.caller);
        Ok(())
    }

    /// Lets each updated command that has stored something put its jobs in order, in `initialize`.
    pub(super) fn initialize_schedulers(&self) -> Result<()> {
        let dispatcher = self.devices.dispatcher(Origin::default())?;
        for loaded in dispatcher.caller.catalog.of_kind(Kind::Command) {
            let store = &self.home.store;
            if loaded.installed.granted.schedule
                && !store.storage_keys(loaded.name(), "")?.is_empty()
            {
                let call = dispatcher.call_unattended(loaded, |_| async { Ok(()) });
                RUNTIME.block_on(call).unwrap_or_else(|error| log::warn!("{error}"));
            }
        }
        Ok(())
    }

    pub(super) fn tell_of_clock(&self, now: i64, change: &Value) -> Result<()> {
        let dispatcher = self.devices.dispatcher(Origin::new(Door::Schedule, None))?;
        for loaded in dispatcher.caller.catalog.plugins() {
            let mut jobs = self.home.store.jobs(loaded.name())?.into_iter();
            let Some(job) = jobs.find(|job| job.id == CLOCK_CHANGED) else { continue };
            let job = Job { at: now, payload: change.clone(), ..job };
            let call = dispatcher.call_unattended(loaded, |all| loaded.plugin.due(all, &job, 0));
            RUNTIME.block_on(call).unwrap_or_else(|error| log::warn!("{error}"));
        }
        Ok(())
    }
}
