//! The Philips Hue protocol: the bridge's CLIP v2 API, over HTTPS with a pinned certificate.

mod bridge;
mod clip;
mod control;
#[cfg(test)]
mod fuzz;
mod resources;
#[cfg(test)]
mod tests;

use jarvis_sdk::prelude::*;

use crate::bridge::{Bridges, Identity};
use crate::clip::{Call, Clip};
use crate::resources::{Resources, Survey};

/// A bridge relays about ten commands a second, and may be busy with another app's.
const CONTROL_TIMEOUT: Duration = Duration::from_secs(5);
const STATE_TIMEOUT: Duration = Duration::from_secs(3);
const MDNS_TIMEOUT: Duration = Duration::from_secs(2);
const SCAN_TIMEOUT: Duration = Duration::from_secs(8);

#[derive(Default)]
struct Hue;

impl DeviceDriver for Hue {
    fn discover(&mut self, at: Option<&str>) -> Result<Vec<Device>> {
        let mut paired = Bridges::load()?;
        let addresses = match at {
            Some(address) => vec![address.to_owned()],
            None => announced().into_iter().chain(paired.addresses()).collect(),
        };
        let answered = Identity::all_at(&addresses);
        let (mut bridges, mut problems) = (Vec::new(), Vec::new());
        for identity in &answered {
            match paired.recognise(identity) {
                Ok(bridge) => bridges.push(bridge),
                Err(problem) => problems.push(problem),
            }
        }
        if at.is_none() {
            problems.extend(paired.missing_from(&answered));
        }

        let mut devices = Vec::new();
        let calls: Vec<Call> = bridges.iter().map(|bridge| Call::get(bridge, "")).collect();
        for (bridge, answer) in bridges.iter().zip(Clip::within(SCAN_TIMEOUT).send(&calls)) {
            match answer {
                Ok(resources) => devices.extend(Resources(resources).devices(bridge)),
                Err(problem) => problems.push(problem),
            }
        }
        let failure = if devices.is_empty() { problems.pop() } else { None };
        problems.into_iter().for_each(log::warn);
        failure.map_or(Ok(devices), Err)
    }

    fn control_all(&mut self, devices: &[Device], action: &Action) -> Vec<Outcome> {
        with_bridges(devices, |bridges| control::control(bridges, devices, action))
    }

    fn states(&mut self, devices: &[Device]) -> Vec<Outcome> {
        with_bridges(devices, |bridges| {
            let has_scenes = devices.iter().any(resources::is_scene);
            let kinds = ["light", "zigbee_connectivity", "scene"];
            let kinds = &kinds[..if has_scenes { 3 } else { 2 }];
            let survey =
                Survey::take(&Clip::within(STATE_TIMEOUT), &bridges.behind(devices), kinds);
            devices.iter().map(|device| survey.of(bridges.of(device)?)?.state(device)).collect()
        })
    }

    fn pair(&mut self, address: &str, _: Option<&str>) -> Result<Pairing> {
        bridge::pair(address)
    }
}

fn with_bridges(
    devices: &[Device],
    work: impl FnOnce(&Bridges) -> Vec<Result<DeviceState>>,
) -> Vec<Outcome> {
    match Bridges::load() {
        Ok(bridges) => Outcome::each(devices, work(&bridges)),
        Err(error) => Outcome::each(devices, vec![Err(error); devices.len()]),
    }
}

/// The addresses of the bridges that announce themselves. Paired ones are asked even without this.
fn announced() -> Vec<String> {
    let services = discovery::mdns("_hue._tcp", None, MDNS_TIMEOUT).inspect_err(|e| log::info(e));
    let address = |service: discovery::Service| {
        let host = service.addresses.into_iter().find(|address| !address.contains(':'))?;
        Some(if service.port == 443 { host } else { format!("{host}:{}", service.port) })
    };
    services.unwrap_or_default().into_iter().filter_map(address).collect()
}

export!(driver: Hue);
