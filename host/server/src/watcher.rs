//! Notices what has changed in the home, whichever process changed it.

use std::sync::Arc;

use jarvis_assistant::{Config, Event, Result};
use jarvis_registry::Snapshot;
use jarvis_store::{Client, Person};

use crate::host::Host;
use crate::satellites::Status;
use crate::wire::ServerEvent;

pub struct Watcher {
    packages: Snapshot,
    config: Arc<Config>,
    settings: i64,
    devices: i64,
    history: (i64, i64),
    members: (Vec<Client>, Vec<Person>),
    satellites: Vec<Status>,
}

impl Watcher {
    pub fn new(host: &Host) -> Result<Self> {
        let home = &host.assistant.home;
        Ok(Self {
            packages: host.assistant.plugins.pantry.snapshot()?,
            config: home.current(),
            settings: home.store.settings_revision()?,
            devices: home.store.device_revision()?,
            history: home.store.history_stamp()?,
            members: members(host)?,
            satellites: Vec::new(),
        })
    }

    pub fn tick(&mut self, host: &Host) -> Result<()> {
        let (home, hub) = (&host.assistant.home, &host.hub);
        // Listed first, so that a phone that pairs meanwhile is not taken for a revoked one.
        let running = hub.running();
        if update(&mut self.members, members(host)?) {
            hub.send(&ServerEvent::ClientsChanged);
        }
        running
            .iter()
            .filter(|turn| !turn.is_local && self.members.0.iter().all(|it| it.id != turn.client))
            .for_each(|turn| turn.cut_off());
        if update(&mut self.settings, home.store.settings_revision()?) {
            hub.send(&ServerEvent::SettingsChanged { revision: self.settings });
        }
        if update(&mut self.devices, home.store.device_revision()?) {
            hub.relay(&Event::DevicesChanged);
        }
        if update(&mut self.history, home.store.history_stamp()?) {
            hub.send(&ServerEvent::HistoryChanged);
        }
        let before = std::mem::replace(&mut self.config, home.current());
        if !Arc::ptr_eq(&before, &self.config) {
            host.satellites.follow();
            hub.send(&ServerEvent::HomeChanged);
            hub.relay(&Event::DevicesChanged);
        }
        if update(&mut self.satellites, host.satellites.statuses()) {
            hub.send(&ServerEvent::RoomsChanged);
        }
        if self.packages.is_stale() {
            self.packages = host.assistant.plugins.pantry.snapshot()?;
            hub.send(&ServerEvent::PackagesChanged);
        }
        Ok(())
    }
}

/// That one has been used is no news.
fn members(host: &Host) -> Result<(Vec<Client>, Vec<Person>)> {
    let store = &host.assistant.home.store;
    let clients = store.clients()?.into_iter().map(|client| Client { seen: None, ..client });
    Ok((clients.collect(), store.people()?))
}

fn update<T: PartialEq>(known: &mut T, now: T) -> bool {
    std::mem::replace(known, now) != *known
}
