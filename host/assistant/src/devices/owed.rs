//! The scans that nobody has to ask for: of a manager that is new, updated or newly set up.

use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use jarvis_registry::Installed;
use jarvis_types::{Kind, lock};

use super::household::Household;
use super::inventory::Devices;
use crate::error::Result;
use crate::events::Event;
use crate::plugins::Loaded;

const LONGEST_WAIT: Duration = Duration::from_secs(3);

impl Devices {
    /// A manager that would broadcast on the LAN waits until the user asks for a scan.
    pub(super) fn scans_unasked(&self, driver: &Loaded) -> Result<bool> {
        let Installed { manifest, granted, .. } = &*driver.installed;
        Ok(manifest.is(Kind::DeviceManager)
            && !granted.protocols
            && granted.discovery.is_empty()
            && self.settings.missing(manifest)?.is_empty())
    }

    pub(super) fn is_scan_owed(&self, driver: &Loaded) -> Result<bool> {
        let scanned = self.home.store.scanned_digest(driver.name())?;
        Ok(scanned.as_ref() != Some(&driver.installed.digest) && self.scans_unasked(driver)?)
    }

    /// A manager that was merely updated keeps its devices, and is left to the running host.
    pub(super) fn can_scan_wait(&self, manager: &Loaded) -> Result<bool> {
        let scanned = self.home.store.scanned_digest(manager.name())?;
        Ok(scanned.is_some_and(|digest| !digest.is_empty()) && self.home.paths.is_host_running())
    }

    /// Tries once with the settings as they are. A second caller waits for the first.
    pub(super) fn scan_if_owed(&self, manager: &Loaded) -> Result<()> {
        let revision = Some(self.home.store.settings_revision()?);
        let mut tried = lock(&manager.owed_scan);
        if *tried == revision || !self.is_scan_owed(manager)? {
            return Ok(());
        }
        *tried = revision;
        for report in self.scan_managers(vec![manager], None)? {
            if let Some(error) = report.error {
                log::warn!("{} gave no devices: {error}", report.manager);
            }
        }
        Ok(())
    }

    /// Gives the running host's first scans a moment to end. Says whether one has.
    pub fn await_first_scans(self: &Arc<Self>) -> Result<bool> {
        if self.underway.get().is_none() {
            return Ok(false);
        }
        let mut first = Vec::new();
        for manager in self.plugins.catalog()?.of_kind(Kind::DeviceManager) {
            if self.is_scan_owed(manager)? && !self.can_scan_wait(manager)? {
                first.push(manager.clone());
            }
        }
        if first.is_empty() {
            return Ok(false);
        }
        let (own, (done, ended)) = (self.clone(), mpsc::channel());
        thread::spawn(move || {
            let found = first.iter().filter(|manager| own.catch_up(manager).is_ok_and(|it| it));
            done.send(found.count() > 0).ok();
        });
        Ok(ended.recv_timeout(LONGEST_WAIT).unwrap_or(false))
    }

    /// A scan may end while a turn is being understood.
    pub(crate) fn differ_from(&self, seen: &Arc<Household>) -> Result<bool> {
        let now = self.household()?;
        Ok(!Arc::ptr_eq(&now, seen) && now.devices() != seen.devices())
    }

    /// Makes the scan that is owed, and tells the home. Says whether it is owed no more.
    pub(super) fn catch_up(&self, manager: &Loaded) -> Result<bool> {
        self.scan_if_owed(manager)?;
        let is_done = !self.is_scan_owed(manager)?;
        if is_done {
            self.home.events.send(&Event::DevicesChanged);
        }
        Ok(is_done)
    }
}
