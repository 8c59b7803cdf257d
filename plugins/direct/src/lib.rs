//! The Direct manager: the devices of every installed protocol, as one home.

#[cfg(test)]
mod fuzz;
mod identity;
mod roster;
mod scan;
#[cfg(test)]
mod tests;

use jarvis_sdk::prelude::*;

use crate::roster::Roster;

/// Present while the roster has changes that the host has not fetched.
const UNPUBLISHED: &str = "unpublished";

#[derive(Default)]
struct Direct {
    /// The next `discover` is the host fetching what the agent found, and needs no second scan.
    is_publishing: bool,
}

impl DeviceDriver for Direct {
    fn discover(&mut self, at: Option<&str>) -> Result<Vec<Device>> {
        if at.is_none() && std::mem::take(&mut self.is_publishing) {
            storage::delete(UNPUBLISHED)?;
            return Ok(stored_roster()?.devices());
        }
        scan::scan(at, log::warn)
    }

    fn control_all(&mut self, devices: &[Device], action: &Action) -> Vec<Outcome> {
        drive(devices, Some(action))
    }

    fn states(&mut self, devices: &[Device]) -> Vec<Outcome> {
        drive(devices, None)
    }

    fn poll(&mut self) -> Result<News> {
        self.is_publishing = storage::get_bytes(UNPUBLISHED)?.is_some();
        Ok(News::default().with_devices_changed(self.is_publishing))
    }
}

/// Passes the devices to their protocols, each under the id that its protocol gave it.
fn drive(devices: &[Device], action: Option<&Action>) -> Vec<Outcome> {
    let as_reported = |device: &Device| {
        device.clone().with_id(device.detail("protocol_id").unwrap_or(&device.id))
    };
    let reported: Vec<Device> = devices.iter().map(as_reported).collect();
    let outcomes = match action {
        Some(action) => protocols::control(&reported, action),
        None => protocols::states(&reported),
    };
    let states = match outcomes {
        Ok(outcomes) => outcomes.into_iter().map(|outcome| outcome.state).collect(),
        Err(error) => vec![Err(error); devices.len()],
    };
    let pairs = devices.iter().zip(states);
    pairs.map(|(device, state)| Outcome { device: device.id.clone(), state }).collect()
}

fn stored_roster() -> Result<Roster> {
    Ok(storage::get(roster::KEY)?.unwrap_or_default())
}

/// Finds new devices and changed addresses. As an agent it runs in an instance of its own, so that
/// commands do not wait for the slowest protocol.
struct Rediscover;

impl Agent for Rediscover {
    const NAME: &'static str = "rediscover";

    fn run() -> Result<Report> {
        let roster = stored_roster()?;
        if roster.may_broadcast && scan::scan(None, log::info)? != roster.devices() {
            storage::set(UNPUBLISHED, &true)?;
        }
        Ok(Report::default())
    }
}

export!(driver: Direct, agents: [Rediscover]);
