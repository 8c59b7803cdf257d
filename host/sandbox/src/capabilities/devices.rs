//! Reading the home's devices and, apart from that, controlling them.

use jarvis_types::permissions::{CONTROL_DEVICES, READ_DEVICES};
use jarvis_types::{Action, Device, Outcome};

use crate::bindings::{Answer, device_control, devices, types};
use crate::context::Context;
use crate::convert::into_all;
use crate::instance::HostState;
use crate::{Pending, limits};

capability!(
    devices "devices" |_| Some(READ_DEVICES),
    device_control "device-control" |_| Some(CONTROL_DEVICES),
);

pub trait Devices: Send + Sync {
    /// The devices with these ids, or all of them.
    fn list(&self, ids: Option<Vec<String>>) -> Vec<Device>;
    /// Does the action, or with none reads the states.
    fn drive(&self, ids: Vec<String>, action: Option<Action>) -> Pending<'_, Vec<Outcome>>;
    /// Reads the states of the devices that answer quickly.
    fn glance(&self, ids: Vec<String>) -> Pending<'_, Vec<Outcome>> {
        self.drive(ids, None)
    }
}

fn list(context: &Context, ids: Option<Vec<String>>) -> Answer<Vec<types::Device>> {
    let devices = context.granted::<dyn Devices>(READ_DEVICES)?;
    limits::check_count("devices", ids.as_ref().map_or(0, Vec::len), limits::DEVICES)?;
    Ok(into_all(devices.list(ids)))
}

async fn drive(
    context: &Context,
    ids: Vec<String>,
    how: impl FnOnce(&dyn Devices, Vec<String>) -> Pending<'_, Vec<Outcome>>,
) -> Answer<Vec<types::Outcome>> {
    limits::check_count("devices", ids.len(), limits::DEVICES)?;
    let driving = how(context.services.get::<dyn Devices>()?, ids);
    Ok(into_all(context.wait_for_devices(driving).await?))
}

impl devices::Host for HostState {
    async fn all(&mut self) -> Answer<Vec<types::Device>> {
        list(&self.context, None)
    }

    async fn get(&mut self, ids: Vec<String>) -> Answer<Vec<types::Device>> {
        list(&self.context, Some(ids))
    }

    async fn states(&mut self, ids: Vec<String>) -> Answer<Vec<types::Outcome>> {
        self.context.require(READ_DEVICES)?;
        drive(&self.context, ids, |devices, ids| devices.drive(ids, None)).await
    }

    async fn glance(&mut self, ids: Vec<String>) -> Answer<Vec<types::Outcome>> {
        self.context.require(READ_DEVICES)?;
        drive(&self.context, ids, |devices, ids| devices.glance(ids)).await
    }
}

impl device_control::Host for HostState {
    async fn control(
        &mut self,
        ids: Vec<String>,
        action: types::Action,
    ) -> Answer<Vec<types::Outcome>> {
        self.context.require(CONTROL_DEVICES)?;
        let action = action.try_into()?;
        drive(&self.context, ids, |devices, ids| devices.drive(ids, Some(action))).await
    }
}
