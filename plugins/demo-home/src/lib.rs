//! A pretend home. Its state is in storage, so every process sees the same one.

mod behaviour;
mod home;
#[cfg(test)]
mod tests;

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

export!(driver: DemoHome);

#[derive(Default)]
struct DemoHome;

impl DeviceDriver for DemoHome {
    fn discover(&mut self, at: Option<&str>) -> Result<Vec<Device>> {
        // None of these devices has an address.
        let devices = home::furnished().into_iter().filter(|_| at.is_none());
        Ok(devices.map(|(device, _)| device).collect())
    }

    fn control(&mut self, device: &Device, action: &Action) -> Result<Option<DeviceState>> {
        let (device, initial) = home::find(&device.id)?;
        if !device.can(&action.name) {
            return Err(Error::unsupported(message!("cannot", name = device.name)));
        }
        let after = change(&device.id, &initial, action)?;
        if action.name == "turn_on" {
            for (id, action) in home::scene(&device.id) {
                change(id, &home::find(id)?.1, &action)?;
            }
        }
        Ok(Some(after))
    }

    fn state(&mut self, device: &Device) -> Result<Option<DeviceState>> {
        let (_, initial) = home::find(&device.id)?;
        Ok(Some(current(storage::get(&key(&device.id))?, &initial)))
    }
}

fn key(id: &str) -> String {
    format!("v1/{id}")
}

/// A state that an earlier version stored lacks the readings that came later.
fn current(stored: Option<DeviceState>, initial: &DeviceState) -> DeviceState {
    let mut state = stored.unwrap_or_else(|| initial.clone());
    for (name, value) in &initial.attributes {
        state.attributes.entry(name).or_insert_with(|| value.clone());
    }
    state
}

fn change(id: &str, initial: &DeviceState, action: &Action) -> Result<DeviceState> {
    let domain = home::domain(id);
    storage::update(&key(id), |stored: &mut Option<DeviceState>| {
        let before = current(stored.take(), initial);
        Ok(stored.insert(behaviour::apply(domain, before, action)?).clone())
    })
}
