//! Lets idle managers and protocols keep their connections alive and report what has changed.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use jarvis_types::{Kind, News, Origin};
use tokio::task::JoinHandle;

use super::inventory::Devices;
use crate::error::Result;
use crate::events::Event;
use crate::plugins::Loaded;
use crate::runtime::RUNTIME;

/// For a driver that has nothing to poll yet, or has failed. Another call may since have given it
/// a connection to look after.
const IDLE_PAUSE: Duration = Duration::from_secs(15);
/// Between tries at a scan that is owed.
const RESCAN_PAUSE: Duration = Duration::from_secs(60);

#[derive(Default)]
pub(crate) struct DriverWatch {
    /// By package digest, so that an update starts afresh.
    drivers: HashMap<String, Watched>,
}

struct Watched {
    /// A poll or a scan.
    task: Option<JoinHandle<News>>,
    next_poll: Instant,
    next_rescan: Instant,
}

impl DriverWatch {
    /// Starts the polls that are due, and takes in those that have ended. A slow driver holds up
    /// no other.
    pub fn tick(&mut self, devices: &Arc<Devices>) -> Result<()> {
        let (catalog, now) = (devices.plugins.catalog()?, Instant::now());
        self.drivers.retain(|digest, _| catalog.drivers().any(|it| it.installed.digest == *digest));
        for driver in catalog.drivers() {
            let new = Watched { task: None, next_poll: now, next_rescan: now };
            let watched = self.drivers.entry(driver.installed.digest.clone()).or_insert(new);
            if let Some(task) = watched.task.take_if(|task| task.is_finished()) {
                watched.take_in(devices, driver, RUNTIME.block_on(task).unwrap_or_default())?;
            } else if watched.task.is_none() && watched.next_poll <= now {
                watched.start(devices, driver)?;
            }
        }
        Ok(())
    }
}

impl Watched {
    fn start(&mut self, devices: &Arc<Devices>, driver: &Loaded) -> Result<()> {
        let (dispatcher, driver) = (devices.dispatcher(Origin::default())?, driver.clone());
        if self.next_rescan <= Instant::now() {
            self.next_rescan = Instant::now() + RESCAN_PAUSE;
            if devices.is_scan_owed(&driver)? {
                self.task = Some(rescan(devices, &driver, Some(0)));
                return Ok(());
            }
        }
        self.task = Some(RUNTIME.spawn(async move {
            let news = dispatcher.call_unattended(&driver, |services| driver.plugin.poll(services));
            news.await.inspect_err(|error| log::debug!("{error}")).unwrap_or_default()
        }));
        Ok(())
    }

    fn take_in(&mut self, devices: &Arc<Devices>, driver: &Loaded, news: News) -> Result<()> {
        let pause = news.again_ms.map(|ms| Duration::from_millis(ms.into()));
        self.next_poll = Instant::now() + pause.unwrap_or(IDLE_PAUSE);
        if news.devices_changed {
            self.task = Some(rescan(devices, driver, news.again_ms));
        }
        let household = devices.household()?;
        for (id, state) in news.states {
            if let Some(device) = household.id_for(driver.name(), &id) {
                devices.home.events.send(&Event::DeviceState { device: device.to_owned(), state });
            }
        }
        Ok(())
    }
}

fn rescan(devices: &Arc<Devices>, driver: &Loaded, again_ms: Option<u32>) -> JoinHandle<News> {
    let (devices, driver) = (devices.clone(), driver.clone());
    RUNTIME.spawn_blocking(move || {
        scan_for(&devices, &driver).unwrap_or_else(|error| log::warn!("{error}"));
        News { again_ms, ..News::default() }
    })
}

/// A protocol's devices reach the home through the managers that gather protocols.
fn scan_for(devices: &Arc<Devices>, driver: &Loaded) -> Result<()> {
    let catalog = devices.plugins.catalog()?;
    let is_protocol = !driver.installed.manifest.is(Kind::DeviceManager);
    let affected = catalog.of_kind(Kind::DeviceManager).filter(|manager| {
        manager.name() == driver.name() || (is_protocol && manager.installed.granted.protocols)
    });
    let reports = devices.scan_managers(affected.collect(), None)?;
    if reports.iter().any(|report| report.error.is_none()) {
        devices.home.events.send(&Event::DevicesChanged);
    }
    Ok(())
}
