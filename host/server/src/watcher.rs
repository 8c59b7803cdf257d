//! Notices what has changed in the home, whichever process changed it.

use jarvis_assistant::Result;
use jarvis_registry::Snapshot;
use serde_json::json;

use crate::host::Host;

pub struct Watcher {
    packages: Snapshot,
    settings: i64,
    devices: i64,
    clients: Vec<String>,
}

impl Watcher {
    pub fn new(host: &Host) -> Result<Self> {
        let store = host.assistant.database();
        Ok(Self {
            packages: host.assistant.pantry().snapshot()?,
            settings: store.settings_revision()?,
            devices: store.device_revision()?,
            clients: client_ids(host)?,
        })
    }

    pub fn tick(&mut self, host: &Host) -> Result<()> {
        let (store, hub) = (host.assistant.database(), &host.hub);
        // Listed first, so that a phone that pairs meanwhile is not taken for a revoked one.
        let running = hub.running();
        if update(&mut self.clients, client_ids(host)?) {
            hub.notify("clients-changed");
        }
        running
            .iter()
            .filter(|turn| !self.clients.contains(&turn.client))
            .for_each(|turn| turn.cut_off());
        if update(&mut self.settings, store.settings_revision()?) {
            hub.send(json!({"event": "settings-changed", "revision": self.settings}));
        }
        if update(&mut self.devices, store.device_revision()?) {
            hub.notify("devices-changed");
        }
        if self.packages.is_stale() {
            self.packages = host.assistant.pantry().snapshot()?;
            hub.notify("packages-changed");
        }
        Ok(())
    }
}

fn client_ids(host: &Host) -> Result<Vec<String>> {
    Ok(host.assistant.database().clients()?.into_iter().map(|client| client.id).collect())
}

fn update<T: PartialEq>(known: &mut T, now: T) -> bool {
    std::mem::replace(known, now) != *known
}
