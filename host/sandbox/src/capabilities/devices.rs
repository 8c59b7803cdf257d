//! Reading the home's devices and, apart from that, controlling them.

use jarvis_types::Action;

use crate::bindings::{Answer, device_control, devices, types};
use crate::context::Context;
use crate::convert::into_all;
use crate::instance::HostState;
use crate::{limits, permission};

async fn list(context: &Context, ids: Option<Vec<String>>) -> Answer<Vec<types::Device>> {
    context.require(permission::READ_DEVICES)?;
    limits::check_count("devices", ids.as_ref().map_or(0, Vec::len), limits::DEVICES)?;
    Ok(into_all(context.wait_for_devices(context.services.devices(ids)).await?))
}

async fn drive(
    context: &Context,
    ids: Vec<String>,
    action: Option<Action>,
) -> Answer<Vec<types::Outcome>> {
    limits::check_count("devices", ids.len(), limits::DEVICES)?;
    Ok(into_all(context.wait_for_devices(context.services.drive_devices(ids, action)).await?))
}

impl devices::Host for HostState {
    async fn all(&mut self) -> Answer<Vec<types::Device>> {
        list(&self.context, None).await
    }

    async fn get(&mut self, ids: Vec<String>) -> Answer<Vec<types::Device>> {
        list(&self.context, Some(ids)).await
    }

    async fn states(&mut self, ids: Vec<String>) -> Answer<Vec<types::Outcome>> {
        self.context.require(permission::READ_DEVICES)?;
        drive(&self.context, ids, None).await
    }
}

impl device_control::Host for HostState {
    async fn control(
        &mut self,
        ids: Vec<String>,
        action: types::Action,
    ) -> Answer<Vec<types::Outcome>> {
        self.context.require(permission::CONTROL_DEVICES)?;
        drive(&self.context, ids, Some(action.try_into()?)).await
    }
}
