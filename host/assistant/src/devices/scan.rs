//! Asking managers which devices there are, and keeping what they say.

use std::sync::Arc;

use futures_util::future::join_all;
use jarvis_store::{DeviceScan, Store};
use jarvis_types::{Device, PluginError};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::dispatch::Dispatcher;
use crate::error::Result;
use crate::plugins::Loaded;
use crate::runtime::RUNTIME;

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "DriverReport")]
pub struct ScanReport {
    pub manager: String,
    pub found: usize,
    /// If it failed, its earlier devices are kept.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<PluginError>,
}

/// Asks the managers all at once. With `at`, they ask that address alone, and what they find is
/// added to what is known.
pub(super) fn scan(
    dispatcher: &Arc<Dispatcher>,
    managers: Vec<&Loaded>,
    at: Option<&str>,
) -> Result<Vec<ScanReport>> {
    let scans = managers.iter().map(|manager| dispatcher.discover(manager, at));
    let (store, results) = (&dispatcher.home.store, RUNTIME.block_on(join_all(scans)));
    let mut reports = Vec::new();
    for (manager, result) in managers.into_iter().zip(results) {
        let found = result.as_ref().map_or(0, Vec::len);
        let error = match result {
            Ok(devices) => save(store, manager, devices, at.is_some()).map(|()| None)?,
            Err(error) => Some(error),
        };
        reports.push(ScanReport { manager: manager.name().to_owned(), found, error });
    }
    Ok(reports)
}

fn save(store: &Store, manager: &Loaded, found: Vec<Device>, is_partial: bool) -> Result<()> {
    let mut scan = DeviceScan { digest: manager.installed.digest.clone(), devices: found };
    if is_partial {
        let DeviceScan { digest, mut devices } =
            store.device_scan(manager.name())?.unwrap_or_default();
        devices.retain(|known| scan.devices.iter().all(|found| found.id != known.id));
        devices.append(&mut scan.devices);
        scan = DeviceScan { digest, devices };
    }
    Ok(store.save_device_scan(manager.name(), &scan)?)
}
