use std::time::Duration;

use crate::{Action, Device, DeviceState, Error, Outcome, Result, message};

/// Finds and drives devices: the trait of both device protocols and device managers.
///
/// A protocol speaks to one family of hardware. A manager gives the home its devices, from a hub or
/// from the [`protocols`](crate::protocols). The manifest's `kinds` says which this is. One value
/// stays alive between calls, so it can hold connections.
///
/// ```
/// # use jarvis_sdk::prelude::*;
/// #[derive(Default)]
/// struct Relay;
///
/// impl DeviceDriver for Relay {
///     fn discover(&mut self, _at: Option<&str>) -> Result<Vec<Device>> {
///         Ok(vec![Device::new("switch.pump", "Pond Pump", "switch")])
///     }
///
///     fn control(&mut self, device: &Device, action: &Action) -> Result<Option<DeviceState>> {
///         let state = action.name.strip_prefix("turn_").ok_or_else(|| action.unsupported_by(device))?;
///         http::post(format!("{}/{state}", settings::require("RELAY_URL")?)).send()?.ok()?;
///         Ok(Some(DeviceState::new(state)))
///     }
/// }
///
/// export!(driver: Relay);
/// ```
#[allow(unused_variables)]
pub trait DeviceDriver: Default + 'static {
    /// The devices that can be found now. With `at` (`host` or `host:port`), ask that address alone
    /// and broadcast nothing.
    fn discover(&mut self, at: Option<&str>) -> Result<Vec<Device>>;

    /// Does the action, and gives the state afterwards if the device reports one.
    fn control(&mut self, device: &Device, action: &Action) -> Result<Option<DeviceState>> {
        Err(action.unsupported_by(device))
    }

    fn state(&mut self, device: &Device) -> Result<Option<DeviceState>> {
        Ok(None)
    }

    /// Override this where several devices can be driven at once.
    fn control_all(&mut self, devices: &[Device], action: &Action) -> Vec<Outcome> {
        one_by_one(devices, |device| self.control(device, action))
    }

    /// Override this where several devices can be asked at once.
    fn states(&mut self, devices: &[Device]) -> Vec<Outcome> {
        one_by_one(devices, |device| self.state(device))
    }

    /// Takes one step in pairing with the device at an address.
    fn pair(&mut self, address: &str, code: Option<&str>) -> Result<Pairing> {
        Err(Error::unsupported(message!("jarvis-no-pairing")))
    }

    /// Lets an idle driver keep its connections alive and report changes.
    fn poll(&mut self) -> Result<News> {
        Ok(News::default())
    }
}

fn one_by_one(
    devices: &[Device],
    mut ask: impl FnMut(&Device) -> Result<Option<DeviceState>>,
) -> Vec<Outcome> {
    devices.iter().map(|device| Outcome { device: device.id.clone(), state: ask(device) }).collect()
}

/// How far pairing has come. Each step holds a message for the user.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pairing {
    Paired(String),
    /// Call again once the user has done what the message says.
    Wait(String),
    /// Call again with the code that the user reads from the device.
    Code(String),
}

/// What happened on a driver's connections while it was idle.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct News {
    /// New states, by device id.
    pub states: Vec<(String, DeviceState)>,
    /// The host should call `discover` again.
    pub devices_changed: bool,
    /// When to poll next. `None` means after the next other call.
    pub again: Option<Duration>,
    /// Poll sooner if data arrives on one of the driver's TCP or WebSocket connections.
    pub on_data: bool,
    /// Why actions that were [underway](DeviceState::underway) have failed, by device id.
    pub failures: Vec<(String, String)>,
}

impl News {
    #[must_use]
    pub fn with_state(mut self, device: impl Into<String>, state: DeviceState) -> Self {
        self.states.push((device.into(), state));
        self
    }

    #[must_use]
    pub fn with_devices_changed(self, devices_changed: bool) -> Self {
        Self { devices_changed, ..self }
    }

    #[must_use]
    pub fn again_in(self, pause: Duration) -> Self {
        Self { again: Some(pause), ..self }
    }

    /// Each poll must then read what has arrived.
    #[must_use]
    pub fn or_on_data(self) -> Self {
        Self { on_data: true, ..self }
    }

    #[must_use]
    pub fn with_failure(mut self, device: impl Into<String>, why: impl Into<String>) -> Self {
        self.failures.push((device.into(), why.into()));
        self
    }
}
