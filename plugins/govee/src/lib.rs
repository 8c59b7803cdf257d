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
use crate::model::{Listing, Transaction};

const LAN_TIMEOUT: Duration = Duration::from_millis(1500);
const LAN_TIMEOUT_BEFORE_CLOUD: Duration = Duration::from_millis(500);
const TIMEOUT_WITH_CLOUD: Duration = Duration::from_millis(1800);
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
    let deadline = Deadline::after(TIMEOUT_WITH_CLOUD);
    let mut transactions: Vec<_> =
        devices.iter().map(|device| Transaction::new(device, action)).collect();
    let cloud = Cloud::new().inspect_err(|error| log::warn(error)).unwrap_or_default();
    match cloud.filter(|_| transactions.iter().any(|transaction| transaction.listing.is_in_cloud)) {
        Some(cloud) => {
            lan::run(&mut transactions, LAN_TIMEOUT_BEFORE_CLOUD);
            cloud.run(&mut transactions, deadline);
        }
        None => lan::run(&mut transactions, LAN_TIMEOUT),
    }
    let pairs = devices.iter().zip(transactions);
    pairs
        .map(|(device, transaction)| Outcome {
            device: device.id.clone(),
            state: transaction.result,
        })
        .collect()
}

export!(driver: Govee);
