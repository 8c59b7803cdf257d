//! Passing an action, or a question about state, to the plugins that own the devices.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::join_all;
use jarvis_sandbox::capabilities::devices::Devices;
use jarvis_sandbox::capabilities::protocols::{Discoveries, Protocols};
use jarvis_sandbox::{Pending, Services};
use jarvis_types::{Action, Device, DeviceState, Kind, Outcome, PluginError};
use serde_json::{Value, json};

use super::consent::{Consent, Gate};
use super::household::Household;
use crate::events::Event;
use crate::home::Home;
use crate::plugins::{Caller, Loaded};
use crate::wording::say;

/// Shorter than a command's deadline, so that the command can still say which device was silent.
/// A protocol gets less than its manager, for the same reason.
const MANAGER_TIMEOUT: Duration = Duration::from_millis(4_000);
const PROTOCOL_TIMEOUT: Duration = Duration::from_millis(3_500);
/// A protocol that takes longer must not cost its manager what the others have found.
const SCAN_TIMEOUT: Duration = Duration::from_secs(15);
/// When a hub is down, each of its devices fails alike.
const FAILURES_LOGGED: usize = 8;

type State = Result<Option<DeviceState>, PluginError>;

/// A device by the id that the caller knows, with its owner's name and the owner's view of it.
type Target = (String, Result<(String, Device), PluginError>);

/// The devices as one turn, job or scan sees them.
pub(crate) struct Dispatcher {
    pub(super) home: Arc<Home>,
    pub caller: Caller,
    pub household: Arc<Household>,
}

impl Dispatcher {
    /// All that a plugin may import, except what needs a conversation.
    pub fn services(self: &Arc<Self>, loaded: &Loaded, gate: &Arc<Gate>) -> Services {
        let access = self.access(loaded, gate.clone());
        let services = self.caller.services(loaded).with::<dyn Devices>(access.clone());
        services.with::<dyn Protocols>(access)
    }

    /// Makes a call that nobody is waiting for.
    pub async fn call_unattended<T, F>(
        self: &Arc<Self>,
        loaded: &Loaded,
        call: impl FnOnce(Services) -> F,
    ) -> Result<T, PluginError>
    where
        F: Future<Output = Result<T, jarvis_sandbox::Error>>,
    {
        self.caller.call(loaded, self.unattended_services(loaded), call).await
    }

    fn unattended_services(self: &Arc<Self>, loaded: &Loaded) -> Services {
        let gate = Gate::unattended(loaded.name(), loaded.installed.granted.unlock);
        self.services(loaded, &Arc::new(gate))
    }

    fn access(self: &Arc<Self>, loaded: &Loaded, gate: Arc<Gate>) -> Arc<Access> {
        Arc::new(Access { dispatcher: self.clone(), package: loaded.name().to_owned(), gate })
    }

    /// One outcome for each id, in order.
    pub(super) async fn drive(
        self: &Arc<Self>,
        ids: Vec<String>,
        action: Option<Action>,
        gate: &Gate,
    ) -> Result<Vec<Outcome>, PluginError> {
        if let Some(action) = &action {
            let devices = ids.iter().filter_map(|id| self.household.device(id));
            gate.check(devices.filter(|device| device.can(&action.name)), action)?;
        }
        let language = &self.caller.origin.language;
        let target = |id: String| {
            let origin = match (self.household.origin(&id), &action) {
                (None, _) => {
                    Err(PluginError::new("not-found", say!(language, "no-such-device", id = id)))
                }
                (Some((_, device)), Some(action)) if !device.can(&action.name) => {
                    let cannot = say!(language, "device-cannot", device = device.name);
                    Err(PluginError::new("unsupported", cannot))
                }
                (Some(origin), _) => Ok(origin.clone()),
            };
            (id, origin)
        };
        let targets = ids.into_iter().map(target).collect();
        let is_change = action.is_some();
        let outcomes = self.dispatch(targets, action, Kind::DeviceManager, MANAGER_TIMEOUT).await;
        for Outcome { device, state } in outcomes.iter().filter(|_| is_change) {
            if let Ok(Some(state)) = state {
                let (device, state) = (device.clone(), state.clone());
                self.home.events.send(&Event::DeviceState { device, state });
            }
        }
        Ok(outcomes)
    }

    /// Calls each owner once, all at the same time.
    async fn dispatch(
        self: &Arc<Self>,
        targets: Vec<Target>,
        action: Option<Action>,
        kind: Kind,
        timeout: Duration,
    ) -> Vec<Outcome> {
        let mut groups: BTreeMap<String, Vec<Device>> = BTreeMap::new();
        for (owner, device) in targets.iter().filter_map(|(_, origin)| origin.as_ref().ok()) {
            groups.entry(owner.clone()).or_default().push(device.clone());
        }
        let mut calls = Vec::new();
        for (owner, devices) in groups {
            let driver = self
                .caller
                .catalog
                .plugin(&owner)
                .filter(|driver| driver.installed.manifest.is(kind));
            let call = self.clone().ask_driver(driver.cloned(), devices, action.clone());
            // As a task of its own, a call that is given up on still ends, and its fault still counts.
            let task = tokio::time::timeout(timeout, tokio::spawn(call));
            calls.push(async move {
                let answer = task.await.ok().and_then(Result::ok);
                (owner, answer.unwrap_or_else(|| Err(self.silence())))
            });
        }
        let answers: HashMap<_, _> = join_all(calls).await.into_iter().collect();
        let outcome = |(id, origin): Target| {
            let state = origin.and_then(|(owner, device)| match &answers[&owner] {
                Ok(states) => {
                    states.get(&device.id).cloned().unwrap_or_else(|| Err(self.silence()))
                }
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
        let language = &self.caller.origin.language;
        let gone = || PluginError::new("not-found", say!(language, "driver-gone"));
        let driver = driver.ok_or_else(gone)?;
        let outcomes = match &action {
            Some(action) => {
                driver.wanted.notify_waiters();
                // The action has passed a gate already, and a manager only hands it on.
                let open = self.access(&driver, Arc::new(Gate::new(Consent::Everything, language)));
                let services = self.unattended_services(&driver).with::<dyn Protocols>(open);
                let control = |services| driver.plugin.control(services, &devices, action);
                self.caller.call(&driver, services, control).await
            }
            None => {
                let states = |services| driver.plugin.states(services, &devices);
                self.call_unattended(&driver, states).await
            }
        }?;
        let failure = |it: &Outcome| Some((it.device.clone(), it.state.clone().err()?));
        for (device, error) in outcomes.iter().filter_map(failure).take(FAILURES_LOGGED) {
            self.caller.log_failure(driver.name(), &device, &error.message);
        }
        Ok(outcomes.into_iter().map(|outcome| (outcome.device, outcome.state)).collect())
    }

    /// A driver takes one call at a time and a scan takes seconds, so an action cuts it short.
    pub(super) async fn discover(
        self: &Arc<Self>,
        driver: &Loaded,
        at: Option<&str>,
    ) -> Result<Vec<Device>, PluginError> {
        tokio::select! {
            found = self.call_unattended(driver, |services| driver.plugin.discover(services, at)) => found,
            () = driver.wanted.notified() => {
                Err(PluginError::failed(say!(&self.caller.origin.language, "scan-gave-way")))
            }
        }
    }

    pub(super) fn silence(&self) -> PluginError {
        PluginError::timeout(say!(&self.caller.origin.language, "no-answer"))
    }
}

/// The host's side of the `devices` and `protocols` capabilities, for one call.
struct Access {
    dispatcher: Arc<Dispatcher>,
    package: String,
    gate: Arc<Gate>,
}

impl Devices for Access {
    fn list(&self, ids: Option<Vec<String>>) -> Vec<Device> {
        let household = &self.dispatcher.household;
        match ids {
            Some(ids) => ids.iter().filter_map(|id| household.device(id)).cloned().collect(),
            None => household.devices().to_vec(),
        }
    }

    fn drive(&self, ids: Vec<String>, action: Option<Action>) -> Pending<'_, Vec<Outcome>> {
        Box::pin(self.dispatcher.drive(ids, action, &self.gate))
    }
}

impl Protocols for Access {
    fn discover(&self, at: Option<String>) -> Pending<'_, Discoveries> {
        Box::pin(async move {
            let protocols = self.dispatcher.caller.catalog.of_kind(Kind::DeviceProtocol);
            let mut scans = Vec::new();
            for protocol in protocols.filter(|protocol| protocol.name() != self.package) {
                scans.push(self.scan(protocol, at.as_deref()));
            }
            Ok(join_all(scans).await)
        })
    }

    fn drive(&self, devices: Vec<Device>, action: Option<Action>) -> Pending<'_, Vec<Outcome>> {
        Box::pin(async move {
            let (dispatcher, household) = (&self.dispatcher, &self.dispatcher.household);
            let protocol =
                |it: &Device| it.details["protocol"].as_str().unwrap_or_default().to_owned();
            if let Some(action) = &action {
                // The caller's own account of a device counts only if the home does not know it.
                let judged = devices.iter().map(|device| {
                    let id = household.id_for(&protocol(device), &device.id);
                    id.and_then(|id| household.device(id)).unwrap_or(device)
                });
                self.gate.check(judged, action)?;
            }
            let target = |device: Device| (device.id.clone(), Ok((protocol(&device), device)));
            let targets = devices.into_iter().map(target).collect();
            Ok(dispatcher.dispatch(targets, action, Kind::DeviceProtocol, PROTOCOL_TIMEOUT).await)
        })
    }
}

impl Access {
    async fn scan(
        &self,
        protocol: &Loaded,
        at: Option<&str>,
    ) -> (String, Result<Vec<Device>, PluginError>) {
        let language = &self.dispatcher.caller.origin.language;
        let scan = tokio::time::timeout(SCAN_TIMEOUT, self.dispatcher.discover(protocol, at));
        let late = |_| Err(PluginError::timeout(say!(language, "scan-too-slow")));
        let mut found = scan.await.unwrap_or_else(late);
        for device in found.iter_mut().flatten() {
            if !device.details.is_object() {
                device.details = json!({});
            }
            device.details["protocol"] = Value::from(protocol.name());
        }
        (protocol.name().to_owned(), found)
    }
}
