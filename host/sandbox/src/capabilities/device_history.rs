//! What the home's devices have done.

use jarvis_types::StateChange;
use jarvis_types::permissions::READ_DEVICES;

use super::devices::Devices;
use crate::bindings::{Answer, device_history};
use crate::convert::into_all;
use crate::instance::HostState;
use crate::{Served, limits};

capability!(device_history "device-history" |_| Some(READ_DEVICES));

pub trait DeviceHistory: Send + Sync {
    /// Newest first.
    fn changes(&self, ids: &[String], since: Option<i64>, limit: u32) -> Served<Vec<StateChange>>;
    fn watched_since(&self) -> Served<Option<i64>>;
}

/// The changes that an agent is run for.
pub struct Unseen(pub Vec<StateChange>);

impl device_history::Host for HostState {
    fn changes(
        &mut self,
        ids: Vec<String>,
        since: Option<i64>,
        limit: u32,
    ) -> Answer<Vec<device_history::Change>> {
        let history = self.context.granted::<dyn DeviceHistory>(READ_DEVICES)?;
        limits::check_count("devices", ids.len(), limits::DEVICES)?;
        // The past of a device that the user has hidden is hidden too.
        let shown = self.context.services.get::<dyn Devices>()?.list(Some(ids));
        let ids: Vec<String> = shown.into_iter().map(|device| device.id).collect();
        Ok(into_all(history.changes(&ids, since, limit.min(limits::STATE_CHANGES))?))
    }

    fn watched_since(&mut self) -> Answer<Option<i64>> {
        Ok(self.context.granted::<dyn DeviceHistory>(READ_DEVICES)?.watched_since()?)
    }

    fn unseen(&mut self) -> Answer<Vec<device_history::Change>> {
        self.context.require(READ_DEVICES)?;
        let unseen = self.context.services.get::<Unseen>().map(|unseen| unseen.0.clone());
        Ok(into_all(unseen.unwrap_or_default()))
    }
}

impl From<StateChange> for device_history::Change {
    fn from(StateChange { device, at, state, is_first }: StateChange) -> Self {
        Self { device, at, state: state.into(), is_first, extra: String::new() }
    }
}
