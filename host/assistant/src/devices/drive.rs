//! Passing an action, or a question about state, to the plugins that own the devices.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::join_all;
use jarvis_types::{Action, Device, DeviceState, Kind, Outcome, PluginError};

use crate::assistant::RUNTIME;
use crate::plugins::{Loaded, Scene};
use crate::{Assistant, Event, Result};

/// Shorter than a command's deadline, so that the command can still say which device was silent.
/// A protocol gets less than its manager, for the same reason.
const MANAGER_PATIENCE: Duration = Duration::from_millis(4_000);
const PROTOCOL_PATIENCE: Duration = Duration::from_millis(3_500);

type State = Result<Option<DeviceState>, PluginError>;

/// A device by the id that the caller knows, with its owner's name and the owner's view of it.
type Target = (String, Result<(String, Device), PluginError>);

impl Assistant {
    /// For a control that a person has touched, where there is nothing to understand or confirm.
    pub fn control_device(&self, id: &str, action: Action) -> Result<Option<DeviceState>> {
        let scene = Arc::new(self.current_scene(None)?);
        let mut outcomes = RUNTIME.block_on(async {
            scene.compile_drivers(&[Kind::DeviceManager, Kind::DeviceProtocol]).await;
            scene.drive(vec![id.to_owned()], Some(action)).await
        });
        Ok(outcomes.pop().map_or_else(|| Err(silence()), |outcome| outcome.state)?)
    }

    pub fn device_states(&self, ids: Vec<String>) -> Result<Vec<Outcome>> {
        let scene = Arc::new(self.current_scene(None)?);
        Ok(RUNTIME.block_on(async {
            scene.compile_drivers(&[Kind::DeviceManager, Kind::DeviceProtocol]).await;
            scene.drive(ids, None).await
        }))
    }
}

impl Scene {
    /// One outcome for each id, in order.
    pub(crate) async fn drive(
        self: &Arc<Self>,
        ids: Vec<String>,
        action: Option<Action>,
    ) -> Vec<Outcome> {
        let target = |id: String| {
            let origin = match (self.household.origin(&id), &action) {
                (None, _) => {
                    Err(PluginError::new("not-found", format!("There is no device {id}.")))
                }
                (Some((_, device)), Some(action)) if !device.can(&action.name) => {
                    Err(PluginError::new("unsupported", format!("{} can't do that.", device.name)))
                }
                (Some(origin), _) => Ok(origin.clone()),
            };
            (id, origin)
        };
        let targets = ids.into_iter().map(target).collect();
        let is_change = action.is_some();
        let outcomes = self.dispatch(targets, action, Kind::DeviceManager, MANAGER_PATIENCE).await;
        for Outcome { device, state } in outcomes.iter().filter(|_| is_change) {
            if let Ok(Some(state)) = state {
                let (device, state) = (device.clone(), state.clone());
                self.assistant.events.send(&Event::DeviceState { device, state });
            }
        }
        outcomes
    }

    pub(crate) async fn drive_by_protocols(
        self: &Arc<Self>,
        devices: Vec<Device>,
        action: Option<Action>,
    ) -> Vec<Outcome> {
        let target = |device: Device| {
            let protocol = device.details["protocol"].as_str().unwrap_or_default().to_owned();
            (device.id.clone(), Ok((protocol, device)))
        };
        let targets = devices.into_iter().map(target).collect();
        self.dispatch(targets, action, Kind::DeviceProtocol, PROTOCOL_PATIENCE).await
    }

    /// Calls each owner once, all at the same time.
    async fn dispatch(
        self: &Arc<Self>,
        targets: Vec<Target>,
        action: Option<Action>,
        kind: Kind,
        patience: Duration,
    ) -> Vec<Outcome> {
        let mut groups: BTreeMap<String, Vec<Device>> = BTreeMap::new();
        for (owner, device) in targets.iter().filter_map(|(_, origin)| origin.as_ref().ok()) {
            groups.entry(owner.clone()).or_default().push(device.clone());
        }
        let mut calls = Vec::new();
        for (owner, devices) in groups {
            let driver =
                self.catalog.plugin(&owner).filter(|driver| driver.installed.manifest.is(kind));
            let call = self.clone().ask_driver(driver.cloned(), devices, action.clone());
            // As a task of its own, a call that is given up on still ends, and its fault still counts.
            let task = tokio::time::timeout(patience, tokio::spawn(call));
            calls.push(async move {
                let answer = task.await.ok().and_then(Result::ok);
                (owner, answer.unwrap_or_else(|| Err(silence())))
            });
        }
        let answers: HashMap<_, _> = join_all(calls).await.into_iter().collect();
        let outcome = |(id, origin): Target| {
            let state = origin.and_then(|(owner, device)| match &answers[&owner] {
                Ok(states) => states.get(&device.id).cloned().unwrap_or_else(|| Err(silence())),
                Err(error) => Err(error.clone()),
            });
            Outcome { device: id, state }
        };
        targets.into_iter().map(outcome).collect()
    }

    async fn ask_driver(
        self: Arc<Self>,
        driver: Option<Loaded>,
        devices: Vec<Device>,
        action: Option<Action>,
    ) -> Result<HashMap<String, State>, PluginError> {
        let driver = driver.ok_or_else(|| {
            PluginError::new(
                "not-found",
                "Its plugin is no longer installed. Run `jarvis devices scan`.",
            )
        })?;
        if action.is_some() {
            driver.wanted.notify_waiters();
        }
        let outcomes = match &action {
            Some(action) => {
                self.call(&driver, |services| driver.plugin.control(services, &devices, action))
                    .await
            }
            None => self.call(&driver, |services| driver.plugin.states(services, &devices)).await,
        }?;
        Ok(outcomes.into_iter().map(|outcome| (outcome.device, outcome.state)).collect())
    }
}

fn silence() -> PluginError {
    PluginError::timeout("It did not answer.")
}
