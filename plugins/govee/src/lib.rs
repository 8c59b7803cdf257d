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

/// A light that has not answered by then is tried through the cloud.
const LAN_TIMEOUT_BEFORE_CLOUD: Duration = Duration::from_millis(500);
/// A light's status can take seconds to show a change.
const LAN_TIMEOUT: Duration = Duration::from_secs(5);
/// The cloud takes two to four seconds for each step, and "dim" has two.
const CONTROL_TIMEOUT: Duration = Duration::from_secs(14);
/// All that the host allows for a question.
const STATE_TIMEOUT: Duration = Duration::from_millis(3200);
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
    let deadline = Deadline::after(if action.is_some() { CONTROL_TIMEOUT } else { STATE_TIMEOUT });
    let on_lan = deadline.min(Deadline::after(LAN_TIMEOUT));
    let mut transactions: Vec<_> =
        devices.iter().map(|device| Transaction::new(device, action)).collect();
    let cloud = Cloud::new().inspect_err(|error| log::warn(error)).unwrap_or_default();
    if let Some(cloud) = &cloud {
        lan::run(&mut transactions, LAN_TIMEOUT_BEFORE_CLOUD);
        cloud.run(transactions.iter_mut().filter(|one| !one.is_lagging).collect(), deadline);
    }
    // However long the cloud took, a light that was lagging is asked once more.
    lan::run(&mut transactions, on_lan.left().max(LAN_TIMEOUT_BEFORE_CLOUD).min(deadline.left()));
    if let Some(cloud) = &cloud {
        cloud.run(transactions.iter_mut().collect(), deadline);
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
