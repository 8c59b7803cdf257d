//! Passing an action, or a question about state, to the host's own devices.

use std::collections::HashMap;
use std::sync::Arc;

use jarvis_types::{Action, Device, DeviceState, PluginError};

use super::dispatch::Dispatcher;

impl Dispatcher {
    pub(super) fn owns(&self, devices: &[Device]) -> bool {
        let own = self.home.own_devices.list();
        devices.iter().all(|device| own.contains(device))
    }

    pub(super) async fn drive_own(
        self: Arc<Self>,
        devices: Vec<Device>,
        action: Option<Action>,
    ) -> Result<HashMap<String, Result<Option<DeviceState>, PluginError>>, PluginError> {
        let work = tokio::task::spawn_blocking(move || {
            let (own, language) = (&self.home.own_devices, &self.caller.origin.language);
            let drive = |it: &Device| own.drive(it, action.as_ref(), language).map(Some);
            devices.iter().map(|device| (device.id.clone(), drive(device))).collect()
        });
        work.await.map_err(|error| PluginError::failed(error.to_string()))
    }
}
