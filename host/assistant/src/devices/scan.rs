//! Asking managers and protocols which devices there are.

use std::sync::Arc;
use std::time::Duration;

use futures_util::future::join_all;
use jarvis_registry::Installed;
use jarvis_sandbox::Discoveries;
use jarvis_store::DeviceScan;
use jarvis_types::{Device, Kind, Pairing, PluginError};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::assistant::RUNTIME;
use crate::plugins::{Catalog, Loaded, Scene, not_installed};
use crate::{Assistant, Event, Result, wording};

/// A protocol that takes longer must not cost its manager what the others have found.
const PROTOCOL_PATIENCE: Duration = Duration::from_secs(15);

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ScanReport {
    pub manager: String,
    pub found: usize,
    /// If it failed, its earlier devices are kept.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<PluginError>,
}

impl Assistant {
    /// Asks every manager at once. With `at`, they ask that address alone, and what they find is
    /// added to what is known.
    pub fn scan(&self, at: Option<&str>) -> Result<Vec<ScanReport>> {
        if let Some(address) = at {
            self.store.name_address(address)?;
        }
        let catalog = self.catalog()?;
        let managers = catalog.of_kind(Kind::DeviceManager).collect();
        let reports = self.scan_managers(&catalog, managers, at)?;
        self.events.send(&Event::DevicesChanged);
        Ok(reports)
    }

    /// Takes one step in pairing a protocol or manager with the device at an address. Once they
    /// are paired, the address is scanned.
    pub fn pair(&self, package: &str, address: &str, code: Option<&str>) -> Result<Pairing> {
        let scene = Arc::new(self.current_scene(None)?);
        let driver = scene.catalog.plugin(package).ok_or_else(|| not_installed(package))?;
        self.store.name_address(address)?;
        let step = scene.call(driver, |services| driver.plugin.pair(services, address, code));
        let pairing = RUNTIME.block_on(step)?;
        if pairing.step == "paired" {
            self.scan(Some(address))?;
        }
        Ok(pairing)
    }

    /// For each manager and protocol that lacks a setting, what it needs.
    pub fn drivers_needing_setup(&self) -> Result<Vec<ScanReport>> {
        let catalog = self.catalog()?;
        let mut reports = Vec::new();
        for driver in catalog.drivers() {
            let missing = self.missing_settings(&driver.installed.manifest, None)?;
            if !missing.is_empty() {
                let needs = wording::needs_settings(driver.name(), &missing);
                let error = Some(PluginError::new("needs-setup", needs));
                reports.push(ScanReport { manager: driver.name().to_owned(), found: 0, error });
            }
        }
        Ok(reports)
    }

    /// Whether this is a manager that is new, updated or newly set up. One that would broadcast on
    /// the LAN waits until the user asks for a scan.
    pub(super) fn is_scan_owed(&self, driver: &Loaded) -> Result<bool> {
        let Installed { manifest, granted, digest, .. } = &*driver.installed;
        Ok(manifest.is(Kind::DeviceManager)
            && !granted.protocols
            && granted.discovery.is_empty()
            && self.store.scanned_digest(driver.name())?.as_ref() != Some(digest)
            && self.missing_settings(manifest, None)?.is_empty())
    }

    /// Makes the scans that are owed. Every turn waits for this, so a manager that was merely
    /// updated keeps its devices, and is left to the running host's `DriverWatch`.
    pub(super) fn scan_new_managers(&self, catalog: &Arc<Catalog>) -> Result<()> {
        let mut new = Vec::new();
        for manager in catalog.of_kind(Kind::DeviceManager) {
            let scanned = self.store.scanned_digest(manager.name())?;
            let can_wait = || {
                scanned.is_some_and(|digest| !digest.is_empty())
                    && Self::is_host_running(&self.paths)
            };
            if self.is_scan_owed(manager)? && !can_wait() {
                new.push(manager);
            }
        }
        for report in self.scan_managers(catalog, new, None)? {
            if let Some(error) = report.error {
                log::warn!("{} gave no devices: {error}", report.manager);
            }
        }
        Ok(())
    }

    /// Has a manager scanned again before the next turn.
    pub(crate) fn outdate_scan(&self, package: &str) -> Result<()> {
        if self
            .catalog()?
            .plugin(package)
            .is_some_and(|loaded| loaded.installed.manifest.is(Kind::DeviceManager))
        {
            let devices =
                self.store.device_scan(package)?.map(|scan| scan.devices).unwrap_or_default();
            self.store.save_device_scan(package, &DeviceScan { digest: String::new(), devices })?;
        }
        Ok(())
    }

    pub(super) fn scan_managers(
        &self,
        catalog: &Arc<Catalog>,
        managers: Vec<&Loaded>,
        at: Option<&str>,
    ) -> Result<Vec<ScanReport>> {
        if managers.is_empty() {
            return Ok(Vec::new());
        }
        let scene = Arc::new(self.scene(catalog.clone(), Arc::default(), None));
        let scans = managers.iter().map(|manager| scene.discover(manager, at));
        let results = RUNTIME.block_on(join_all(scans));
        let mut reports = Vec::new();
        for (manager, result) in managers.into_iter().zip(results) {
            let found = result.as_ref().map_or(0, Vec::len);
            let error = match result {
                Ok(devices) => self.save_scan(manager, devices, at.is_some()).map(|()| None)?,
                Err(error) => Some(error),
            };
            reports.push(ScanReport { manager: manager.name().to_owned(), found, error });
        }
        Ok(reports)
    }

    fn save_scan(&self, manager: &Loaded, found: Vec<Device>, is_partial: bool) -> Result<()> {
        let mut scan = DeviceScan { digest: manager.installed.digest.clone(), devices: found };
        if is_partial {
            let earlier = self.store.device_scan(manager.name())?;
            let DeviceScan { digest, mut devices } = earlier.unwrap_or_default();
            devices.retain(|known| scan.devices.iter().all(|found| found.id != known.id));
            devices.append(&mut scan.devices);
            scan = DeviceScan { digest, devices };
        }
        Ok(self.store.save_device_scan(manager.name(), &scan)?)
    }
}

impl Scene {
    /// A driver takes one call at a time and a scan takes seconds, so an action cuts it short.
    async fn discover(
        self: &Arc<Self>,
        driver: &Loaded,
        at: Option<&str>,
    ) -> Result<Vec<Device>, PluginError> {
        tokio::select! {
            found = self.call(driver, |services| driver.plugin.discover(services, at)) => found,
            () = driver.wanted.notified() => {
                Err(PluginError::failed("Its scan gave way to a command. Scan again."))
            }
        }
    }

    pub(crate) async fn discover_by_protocols(
        self: &Arc<Self>,
        caller: &str,
        at: Option<&str>,
    ) -> Discoveries {
        let protocols: Vec<&Loaded> = self
            .catalog
            .of_kind(Kind::DeviceProtocol)
            .filter(|protocol| protocol.name() != caller)
            .collect();
        let mut scans = Vec::new();
        for protocol in protocols {
            scans.push(async move {
                let scan = tokio::time::timeout(PROTOCOL_PATIENCE, self.discover(protocol, at));
                let late = |_| Err(PluginError::timeout("Its scan took too long."));
                let mut found = scan.await.unwrap_or_else(late);
                for device in found.iter_mut().flatten() {
                    if !device.details.is_object() {
                        device.details = json!({});
                    }
                    device.details["protocol"] = Value::from(protocol.name());
                }
                (protocol.name().to_owned(), found)
            });
        }
        join_all(scans).await
    }
}
