//! The installed device protocols, for a manager that gathers them.

use jarvis_types::permissions::PROTOCOLS;
use jarvis_types::{Action, Device, Outcome};

use crate::bindings::{Answer, protocols, types};
use crate::context::Context;
use crate::convert::{into_all, try_all};
use crate::instance::HostState;
use crate::{Pending, Served, limits};

capability!(protocols "protocols" |_| Some(PROTOCOLS));

/// Each protocol's name, and what it found.
pub type Discoveries = Vec<(String, Served<Vec<Device>>)>;

pub trait Protocols: Send + Sync {
    fn discover(&self, at: Option<String>) -> Pending<'_, Discoveries>;
    /// Does the action through each device's protocol, or with none reads the states.
    fn drive(&self, devices: Vec<Device>, action: Option<Action>) -> Pending<'_, Vec<Outcome>>;
}

async fn drive(
    context: &Context,
    devices: Vec<types::Device>,
    action: Option<types::Action>,
) -> Answer<Vec<types::Outcome>> {
    let protocols = context.granted::<dyn Protocols>(PROTOCOLS)?;
    limits::check_count("devices", devices.len(), limits::DEVICES)?;
    let action = action.map(TryInto::try_into).transpose()?;
    let pending = protocols.drive(try_all(devices)?, action);
    Ok(into_all(context.wait_for_devices(pending).await?))
}

impl protocols::Host for HostState {
    async fn discover(
        &mut self,
        at: Option<String>,
    ) -> Answer<Vec<(String, Answer<Vec<types::Device>>)>> {
        let context = &self.context;
        let protocols = context.granted::<dyn Protocols>(PROTOCOLS)?;
        limits::check_size("An address", at.as_ref().map_or(0, String::len), limits::NAME_BYTES)?;
        let found = context.wait_for_devices(protocols.discover(at)).await?;
        let found = found.into_iter();
        Ok(found.map(|(name, devices)| (name, devices.map(into_all).map_err(Into::into))).collect())
    }

    async fn control(
        &mut self,
        devices: Vec<types::Device>,
        action: types::Action,
    ) -> Answer<Vec<types::Outcome>> {
        drive(&self.context, devices, Some(action)).await
    }

    async fn states(&mut self, devices: Vec<types::Device>) -> Answer<Vec<types::Outcome>> {
        drive(&self.context, devices, None).await
    }
}
