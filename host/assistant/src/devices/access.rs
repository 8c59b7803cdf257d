//! The host's side of the `devices` and `protocols` capabilities, for one call.

use std::sync::Arc;
use std::time::Duration;

use futures_util::future::join_all;
use jarvis_sandbox::Pending;
use jarvis_sandbox::capabilities::devices::Devices;
use jarvis_sandbox::capabilities::protocols::{Discoveries, Protocols};
use jarvis_types::{Action, Device, Kind, Outcome, PluginError};
use serde_json::{Value, json};

use super::consent::Gate;
use super::dispatch::{Dispatcher, Task};
use crate::plugins::Loaded;
use crate::wording::say;

/// A protocol that takes longer must not cost its manager what the others have found.
const SCAN_TIMEOUT: Duration = Duration::from_secs(15);

pub(super) struct Access {
    pub dispatcher: Arc<Dispatcher>,
    pub package: String,
    pub gate: Arc<Gate>,
}

impl Devices for Access {
    fn list(&self, ids: Option<Vec<String>>) -> Vec<Device> {
        let household = &self.dispatcher.household;
        match ids {
            Some(ids) => ids.iter().filter_map(|id| household.device(id)).cloned().collect(),
            None => household.devices().to_vec(),
        }
    }

    fn drive(&self, ids: Vec<String>, action: Option<Action>) -> Pending<'_, Vec<Outcome>> {
        Box::pin(self.dispatcher.drive(ids, action.map_or(Task::Read, Task::Act), &self.gate))
    }

    fn glance(&self, ids: Vec<String>) -> Pending<'_, Vec<Outcome>> {
        Box::pin(self.dispatcher.drive(ids, Task::Glance, &self.gate))
    }
}

impl Protocols for Access {
    fn discover(&self, at: Option<String>) -> Pending<'_, Discoveries> {
        Box::pin(async move {
            let protocols = self.dispatcher.caller.catalog.of_kind(Kind::DeviceProtocol);
            let mut scans = Vec::new();
            for protocol in protocols.filter(|protocol| protocol.name() != self.package) {
                scans.push(self.scan(protocol, at.as_deref()));
            }
            Ok(join_all(scans).await)
        })
    }

    fn drive(&self, devices: Vec<Device>, action: Option<Action>) -> Pending<'_, Vec<Outcome>> {
        Box::pin(async move {
            let (dispatcher, household) = (&self.dispatcher, &self.dispatcher.household);
            let protocol =
                |it: &Device| it.details["protocol"].as_str().unwrap_or_default().to_owned();
            if let Some(action) = &action {
                // The caller's own account of a device counts only if the home does not know it.
                let judged = devices.iter().map(|device| {
                    let id = household.id_for(&protocol(device), &device.id);
                    id.and_then(|id| household.device(id)).unwrap_or(device)
                });
                self.gate.check(judged, action, &dispatcher.caller.origin)?;
            }
            let target = |device: Device| (device.id.clone(), Ok((protocol(&device), device)));
            let targets = devices.into_iter().map(target).collect();
            let task = action.map_or(Task::Read, Task::Act);
            Ok(dispatcher.dispatch(targets, &task, Kind::DeviceProtocol).await)
        })
    }
}

impl Access {
    async fn scan(
        &self,
        protocol: &Loaded,
        at: Option<&str>,
    ) -> (String, Result<Vec<Device>, PluginError>) {
        let language = &self.dispatcher.caller.origin.language;
        let scan = tokio::time::timeout(SCAN_TIMEOUT, self.dispatcher.discover(protocol, at));
        let late = |_| Err(PluginError::timeout(say!(language, "scan-too-slow")));
        let mut found = scan.await.unwrap_or_else(late);
        for device in found.iter_mut().flatten() {
            if !device.details.is_object() {
                device.details = json!({});
            }
            device.details["protocol"] = Value::from(protocol.name());
        }
        (protocol.name().to_owned(), found)
    }
}
