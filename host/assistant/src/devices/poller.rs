//! Asking one idle driver for its news, whenever it may have any.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use jarvis_types::{News, Origin, PluginError};
use tokio::sync::oneshot;
use tokio::time::sleep;

use super::inventory::Devices;
use super::underway;
use crate::error::Result;
use crate::events::Event;
use crate::plugins::Loaded;
use crate::runtime::RUNTIME;

/// For a driver that has nothing to poll yet, or has failed.
const IDLE_PAUSE: Duration = Duration::from_secs(15);
const SHORTEST_PAUSE: Duration = Duration::from_millis(50);
/// After a driver has stirred, so that one poll takes a burst, and a turn's next call goes first.
const SETTLING: Duration = Duration::from_millis(10);

pub(super) struct Poller {
    pub devices: Arc<Devices>,
    pub driver: Loaded,
    pub wants_scan: Arc<AtomicBool>,
    /// So that a cause is named once.
    pub last_failure: Option<String>,
}

impl Poller {
    pub fn run(mut self, mut ended: oneshot::Receiver<()>) {
        loop {
            let news = self.poll().inspect_err(|error| log::debug!("{error}")).unwrap_or_default();
            let again = news.again_ms.map(|ms| Duration::from_millis(ms.into()));
            let stirred = async {
                self.driver.plugin.stirred(news.on_data).await;
                sleep(SETTLING).await;
            };
            let goes_on = RUNTIME.block_on(async {
                tokio::select! {
                    biased;
                    _ = &mut ended => false,
                    () = sleep(again.unwrap_or(IDLE_PAUSE).max(SHORTEST_PAUSE)) => true,
                    () = stirred, if news.on_data || again.is_none() => true,
                }
            });
            if !goes_on {
                return;
            }
        }
    }

    /// Passes on the news, and gives what is left of it: when to poll next.
    fn poll(&mut self) -> Result<News> {
        let (dispatcher, driver) = (self.devices.dispatcher(Origin::default())?, &self.driver);
        let polling = dispatcher.call_unattended(driver, |services| driver.plugin.poll(services));
        let polled = RUNTIME.block_on(polling);
        self.name_once(polled.as_ref().err());
        let mut news = polled?;
        self.wants_scan.fetch_or(news.devices_changed, Ordering::Relaxed);
        let household = &dispatcher.household;
        let known = |id: &str| household.id_for(self.driver.name(), id).map(str::to_owned);
        for (id, state) in news.states.drain(..) {
            if let Some(device) = known(&id) {
                self.devices.home.events.send(&Event::DeviceState { device, state });
            }
        }
        // Only what was asked for can fail, so this is no way round the permission to notify.
        let failures = news.failures.drain(..).filter_map(|(id, why)| {
            let device = known(&id)?;
            let origin = dispatcher.underway.as_ref()?.end(&device)?;
            Some((device, why, origin))
        });
        underway::report(&self.devices.plugins, household, failures);
        Ok(news)
    }

    fn name_once(&mut self, failure: Option<&PluginError>) {
        let cause = failure.filter(|it| it.code != "needs-setup").map(|it| it.message.clone());
        if let Some(cause) = cause.as_ref().filter(|_| cause != self.last_failure) {
            log::warn!("{}: {cause}", self.driver.name());
        }
        self.last_failure = cause;
    }
}
