//! Arranging the fake home, and seeing what happened in it.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use super::state::with;
use super::{FakeHost, imports};
use crate::packages::Summary;
use crate::{Action, DateTime, Device, DeviceDriver, DeviceState, Error, llm};

/// The home.
impl FakeHost {
    /// Gives the home an IANA time zone. The instant stays the same.
    #[track_caller]
    pub fn set_zone(&self, zone: &str) {
        imports::time_zone(Some(zone)).expect("the zone should be an IANA name");
        with(|state| state.zone = zone.to_owned());
    }

    /// `2027-03-28T07:30:00` on the home's clocks, or the same with an offset.
    #[track_caller]
    pub fn set_time(&self, time: &str) {
        let now = time.parse().map(DateTime::timestamp).or_else(|_| imports::resolve(None, time));
        let now = now.expect("the time should be written like 2027-03-28T07:30:00");
        with(|state| state.set_now(now));
    }

    /// Lets time pass. Jobs wait for [`run_due`](Self::run_due).
    pub fn advance(&self, length: Duration) {
        imports::sleep(length);
    }

    pub fn set_setting(&self, key: &str, value: &str) {
        with(|state| state.settings.insert(key.to_owned(), value.to_owned()));
    }

    /// A secret that the plugin can send but not read.
    pub fn set_sealed(&self, key: &str, value: &str) {
        with(|state| state.sealed.insert(key.to_owned(), value.to_owned()));
    }

    /// Revokes a key of the manifest's `[permissions]`, such as `storage` or `network`.
    pub fn deny(&self, permission: &str) {
        with(|state| state.denied.push(permission.to_owned()));
    }

    /// Adds a device, or replaces the one with its id. Actions are recorded, and leave its state
    /// as it is.
    pub fn add_device(&self, device: Device, device_state: DeviceState) {
        with(|state| {
            state.devices.retain(|(known, _)| known.id != device.id);
            state.devices.push((device, Ok(device_state)));
        });
    }

    /// Makes a device answer everything with this error.
    #[track_caller]
    pub fn fail_device(&self, id: &str, error: Error) {
        with(|state| {
            let device = state.devices.iter_mut().find(|(device, _)| device.id == id);
            device.expect("the device should have been added").1 = Err(error);
        });
    }

    /// Takes this action of a device for one that lets people in. It then fails with `unconfirmed`,
    /// unless the command's request is certain.
    pub fn guard_device(&self, id: &str, action: &str) {
        with(|state| state.guarded.push((id.to_owned(), action.to_owned())));
    }

    /// What devices have done, each with its id.
    pub fn actions(&self) -> Vec<(String, Action)> {
        with(|state| state.actions.clone())
    }

    /// Installs a protocol for a manager under test.
    pub fn add_protocol(&self, name: &str, protocol: impl DeviceDriver) {
        with(|state| state.protocols.insert(name.to_owned(), Rc::new(RefCell::new(protocol))));
    }

    /// Installs another package, with one thing to say to it.
    pub fn add_package(&self, name: &str, description: &str, example: &str) {
        let (name, description) = (name.to_owned(), description.to_owned());
        let summary = Summary { name, description, examples: vec![example.to_owned()] };
        with(|state| state.packages.push(summary));
    }

    /// Queues one answer of the language model.
    pub fn answer_llm(&self, answer: &str) {
        with(|state| state.llm_answers.push(answer.to_owned()));
    }

    pub fn llm_prompts(&self) -> Vec<Vec<llm::Message>> {
        with(|state| state.llm_prompts.clone())
    }

    /// What was said outside replies, each with its room.
    pub fn spoken(&self) -> Vec<(String, Option<String>)> {
        with(|state| state.spoken.clone())
    }

    /// The sentences given to the assistant, each with its room.
    pub fn submitted(&self) -> Vec<(String, Option<String>)> {
        with(|state| state.submitted.clone())
    }

    /// Lines such as `warn: the hub is slow`.
    pub fn logs(&self) -> Vec<String> {
        with(|state| state.logs.clone())
    }
}
