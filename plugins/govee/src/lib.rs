//! Govee lights and plugs: on the LAN first, and through Govee's cloud if that fails.

mod cloud;
#[cfg(test)]
mod fuzz;
mod lan;
mod model;
mod rate_limit;
#[cfg(test)]
mod tests;

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::cloud::Cloud;
use crate::model::{Errand, Listing};

const LAN_PATIENCE: Duration = Duration::from_millis(1500);
const LAN_PATIENCE_BEFORE_CLOUD: Duration = Duration::from_millis(500);
const PATIENCE_WITH_CLOUD: Duration = Duration::from_millis(1800);
/// Where the cloud's last list of devices is stored.
const LISTINGS: &str = "listings.v1";

#[derive(Default)]
struct Govee;

impl DeviceDriver for Govee {
    fn discover(&mut self, at: Option<&str>) -> Result<Vec<Device>> {
        let Some(cloud) = Cloud::new()? else {
            let near = lan::scan(at)?;
            if near.is_empty() && at.is_none() {
                return Err(Error::needs_setup(message!("none-found")));
            }
            return Ok(near.iter().map(Listing::device).collect());
        };
        let near = lan::scan(at).inspect_err(|error| log::warn(error)).unwrap_or_default();
        if at.is_none() {
            match cloud.list() {
                Ok(listings) => storage::set(LISTINGS, &listings)?,
                Err(error) => log::warn(error),
            }
        }
        let mut all: Vec<Listing> = storage::get(LISTINGS)?.unwrap_or_default();
        for found in near {
            match all
                .iter_mut()
                .find(|listed| listed.cloud_id.eq_ignore_ascii_case(&found.cloud_id))
            {
                Some(listed) => listed.address = found.address,
                None => all.push(found),
            }
        }
        all.retain(|listing| at.is_none() || listing.address.is_some());
        Ok(all.iter().map(Listing::device).collect())
    }

    fn control_all(&mut self, devices: &[Device], action: &Action) -> Vec<Outcome> {
        visit(devices, Some(action))
    }

    fn states(&mut self, devices: &[Device]) -> Vec<Outcome> {
        visit(devices, None)
    }
}

fn visit(devices: &[Device], action: Option<&Action>) -> Vec<Outcome> {
    let deadline = Deadline::after(PATIENCE_WITH_CLOUD);
    let mut errands: Vec<_> = devices.iter().map(|device| Errand::new(device, action)).collect();
    let cloud = Cloud::new().inspect_err(|error| log::warn(error)).unwrap_or_default();
    match cloud.filter(|_| errands.iter().any(|errand| errand.listing.is_in_cloud)) {
        Some(cloud) => {
            lan::run(&mut errands, LAN_PATIENCE_BEFORE_CLOUD);
            cloud.run(&mut errands, deadline);
        }
        None => lan::run(&mut errands, LAN_PATIENCE),
    }
    let pairs = devices.iter().zip(errands);
    pairs
        .map(|(device, errand)| Outcome { device: device.id.clone(), state: errand.result })
        .collect()
}

export!(driver: Govee);
