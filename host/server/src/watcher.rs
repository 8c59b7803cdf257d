//! Notices what has changed in the home, whichever process changed it.

use jarvis_assistant::{Event, Result};
use jarvis_registry::Snapshot;

use crate::host::Host;
use crate::wire::ServerEvent;

pub struct Watcher {
    packages: Snapshot,
    settings: i64,
    devices: i64,
    clients: Vec<String>,
}

impl Watcher {
    pub fn new(host: &Host) -> Result<Self> {
        let store = &host.assistant.home.store;
        Ok(Self {
            packages: host.assistant.plugins.pantry.snapshot()?,
            settings: store.settings_revision()?,
            devices: store.device_revision()?,
            clients: client_ids(host)?,
        })
    }

    pub fn tick(&mut self, host: &Host) -> Result<()> {
        let (store, hub) = (&host.assistant.home.store, &host.hub);
        // Listed first, so that a phone that pairs meanwhile is not taken for a revoked one.
        let running = hub.running();
        if update(&mut self.clients, client_ids(host)?) {
            hub.send(&ServerEvent::ClientsChanged);
        }
        running
            .iter()
            .filter(|turn| !turn.is_local && !self.clients.contains(&turn.client))
            .for_each(|turn| turn.cut_off());
        if update(&mut self.settings, store.settings_revision()?) {
            hub.send(&ServerEvent::SettingsChanged { revision: self.settings });
        }
        if update(&mut self.devices, store.device_revision()?) {
            hub.relay(&Event::DevicesChanged);
        }
        if self.packages.is_stale() {
            self.packages = host.assistant.plugins.pantry.snapshot()?;
            hub.send(&ServerEvent::PackagesChanged);
        }
        Ok(())
    }
}

fn client_ids(host: &Host) -> Result<Vec<String>> {
    Ok(host.assistant.home.store.clients()?.into_iter().map(|client| client.id).collect())
}

fn update<T: PartialEq>(known: &mut T, now: T) -> bool {
    std::mem::replace(known, now) != *known
}
