//! Lets idle managers and protocols keep their connections alive and report what has changed.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use jarvis_types::{Kind, News};
use tokio::task::JoinHandle;

use crate::assistant::RUNTIME;
use crate::plugins::Scene;
use crate::{Assistant, Event, Result};

/// For a driver that has nothing to poll yet, or has failed. Another call may since have given it
/// a connection to look after.
const IDLE_PAUSE: Duration = Duration::from_secs(15);

#[derive(Default)]
pub(crate) struct DriverWatch {
    drivers: HashMap<String, Polling>,
}

enum Polling {
    Running(JoinHandle<News>),
    Waiting(Instant),
}

impl DriverWatch {
    /// Starts the polls that are due, and takes in those that have ended. A slow driver holds up
    /// no other.
    pub fn tick(&mut self, assistant: &Assistant) -> Result<()> {
        let scene = Arc::new(assistant.current_scene(None)?);
        self.drivers.retain(|name, _| scene.catalog.plugin(name).is_some());
        for driver in scene.catalog.drivers() {
            let name = driver.name();
            let polling = self.drivers.entry(name.to_owned());
            let polling = polling.or_insert_with(|| Polling::Waiting(Instant::now()));
            match polling {
                Polling::Waiting(until) if *until <= Instant::now() => {
                    let (scene, driver) = (scene.clone(), driver.clone());
                    *polling = Polling::Running(RUNTIME.spawn(async move {
                        let news = scene.call(&driver, |services| driver.plugin.poll(services));
                        news.await.inspect_err(|error| log::debug!("{error}")).unwrap_or_default()
                    }));
                }
                Polling::Running(task) if task.is_finished() => {
                    let news = RUNTIME.block_on(task).unwrap_or_default();
                    let pause = news.again_ms.map(|ms| Duration::from_millis(ms.into()));
                    *polling = Polling::Waiting(Instant::now() + pause.unwrap_or(IDLE_PAUSE));
                    take_in(&scene, name, news)?;
                }
                Polling::Waiting(_) | Polling::Running(_) => {}
            }
        }
        Ok(())
    }
}

fn take_in(scene: &Scene, driver: &str, news: News) -> Result<()> {
    let assistant = &scene.assistant;
    for (id, state) in news.states {
        if let Some(device) = scene.household.id_for(driver, &id) {
            assistant.events.send(&Event::DeviceState { device: device.to_owned(), state });
        }
    }
    if news.devices_changed {
        // A protocol's devices reach the home through the managers that gather protocols.
        let managers = scene.catalog.of_kind(Kind::DeviceManager);
        let is_protocol = managers.map(|manager| manager.name()).all(|name| name != driver);
        let affected = scene.catalog.of_kind(Kind::DeviceManager).filter(|manager| {
            manager.name() == driver || (is_protocol && manager.installed.granted.protocols)
        });
        assistant.scan_managers(&scene.catalog, affected.collect(), None)?;
        assistant.events.send(&Event::DevicesChanged);
    }
    Ok(())
}
