//! Passing an action, or a question about state, to the plugins that own the devices.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::join_all;
use jarvis_sandbox::Services;
use jarvis_sandbox::capabilities::devices::Devices;
use jarvis_sandbox::capabilities::protocols::Protocols;
use jarvis_types::{Action, Device, DeviceState, Kind, Outcome, PluginError};
use tokio::time::{sleep, timeout};

use super::access::Access;
use super::consent::{Consent, Gate};
use super::household::Household;
use super::underway::{self, Underway};
use crate::events::Event;
use crate::home::Home;
use crate::plugins::{Caller, Loaded};
use crate::wording::say;

/// For states. It is shorter than a command's deadline, so that the command can still say which
/// device was silent. A protocol gets less than its manager, for the same reason.
const MANAGER_TIMEOUT: Duration = Duration::from_millis(4_000);
const PROTOCOL_TIMEOUT: Duration = Duration::from_millis(3_500);
const GLANCE: Duration = Duration::from_millis(250);
/// An action that takes longer is acknowledged, and goes on by itself.
const ACKNOWLEDGE_AFTER: Duration = Duration::from_millis(700);
/// Cutting a manager's scan short costs it its connections, so it gets a moment to end.
const SCAN_GRACE: Duration = Duration::from_secs(2);
/// When a hub is down, each of its devices fails alike.
const FAILURES_LOGGED: usize = 8;

type State = Result<Option<DeviceState>, PluginError>;

/// What the owners of devices are asked to do.
#[derive(Clone)]
pub(super) enum Task {
    Act(Action),
    Read,
    /// Read, unless it is slow.
    Glance,
}

impl Task {
    fn action(&self) -> Option<&Action> {
        if let Self::Act(action) = self { Some(action) } else { None }
    }
}

/// A device by the id that the caller knows, with its owner's name and the owner's view of it.
pub(super) type Target = (String, Result<(String, Device), PluginError>);

/// The devices as one turn, job or scan sees them.
pub(crate) struct Dispatcher {
    pub(super) home: Arc<Home>,
    pub caller: Caller,
    pub household: Arc<Household>,
    /// Only in a running host. Any other process waits for an action, which would end with it.
    pub(super) underway: Option<Arc<Underway>>,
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
        task: Task,
        gate: &Gate,
    ) -> Result<Vec<Outcome>, PluginError> {
        let action = task.action();
        if let Some(action) = action {
            let devices = ids.iter().filter_map(|id| self.household.device(id));
            gate.check(
                devices.filter(|device| device.can(&action.name)),
                action,
                &self.caller.origin,
            )?;
        }
        let language = &self.caller.origin.language;
        let target = |id: String| {
            let origin = match (self.household.origin(&id), action) {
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
        Ok(self.dispatch(targets, &task, Kind::DeviceManager).await)
    }

    /// Calls each owner once, all at the same time.
    pub(super) async fn dispatch(
        self: &Arc<Self>,
        targets: Vec<Target>,
        task: &Task,
        kind: Kind,
    ) -> Vec<Outcome> {
        let mut groups: BTreeMap<&str, Vec<(String, Device)>> = BTreeMap::new();
        for (id, origin) in &targets {
            if let Ok((owner, device)) = origin {
                groups.entry(owner).or_default().push((id.clone(), device.clone()));
            }
        }
        let calls = groups.into_iter().map(|(owner, devices)| async move {
            let driver = self.caller.catalog.plugin(owner);
            let driver = driver.filter(|driver| driver.installed.manifest.is(kind)).cloned();
            (owner.to_owned(), self.await_driver(driver, devices, task, kind).await)
        });
        let answers: HashMap<_, _> = join_all(calls).await.into_iter().collect();
        let outcome = |(id, origin): Target| {
            let state = origin.and_then(|(owner, _)| answers[&owner][&id].clone());
            Outcome { device: id, state }
        };
        targets.into_iter().map(outcome).collect()
    }

    /// A state for each device, by the caller's id, within the time that the task deserves.
    async fn await_driver(
        self: &Arc<Self>,
        driver: Option<Loaded>,
        devices: Vec<(String, Device)>,
        task: &Task,
        kind: Kind,
    ) -> HashMap<String, State> {
        let ids: Vec<String> = devices.iter().map(|(id, _)| id.clone()).collect();
        let all = |state: State| ids.iter().map(|id| (id.clone(), state.clone())).collect();
        let (is_manager, is_host) = (kind == Kind::DeviceManager, self.underway.is_some());
        let is_attended = underway::is_attended(self.caller.origin.door);
        let patience = match task {
            Task::Act(_) if !is_manager || !is_host => Duration::MAX,
            Task::Act(_) if is_attended => ACKNOWLEDGE_AFTER,
            Task::Glance if is_host => GLANCE,
            _ if is_manager => MANAGER_TIMEOUT,
            _ => PROTOCOL_TIMEOUT,
        };
        // As a task of its own, a call that is given up on still ends, and its fault still counts.
        let mut call = tokio::spawn(self.clone().ask_driver(driver, devices, task.clone()));
        let is_action = is_manager && task.action().is_some();
        match timeout(patience, &mut call).await {
            Ok(Ok(states)) => {
                if is_action {
                    self.note(&states);
                }
                states
            }
            Err(_) if is_action => {
                let own = self.clone();
                tokio::spawn(async move { own.follow_up(call.await.unwrap_or_default()) });
                all(Ok(Some(DeviceState::underway())))
            }
            _ => all(Err(self.silence())),
        }
    }

    /// Tells the home how an action has left its devices.
    fn note(&self, states: &HashMap<String, State>) {
        for (device, state) in states {
            let state = state.as_ref().ok().and_then(Option::as_ref);
            match &self.underway {
                Some(underway) if state.is_some_and(DeviceState::is_underway) => {
                    underway.begin(device, &self.caller.origin);
                }
                Some(underway) => drop(underway.end(device)),
                None => {}
            }
            if let Some(state) = state.filter(|state| !state.is_underway()) {
                let (device, state) = (device.clone(), state.clone());
                self.home.events.send(&Event::DeviceState { device, state });
            }
        }
    }

    /// For an action that has ended after it was acknowledged.
    fn follow_up(&self, states: HashMap<String, State>) {
        self.note(&states);
        let failures = states.into_iter().filter_map(|(device, state)| {
            Some((device, state.err()?.message, self.caller.origin.clone()))
        });
        underway::report(&self.caller.plugins, &self.household, failures);
    }

    async fn ask_driver(
        self: Arc<Self>,
        driver: Option<Loaded>,
        devices: Vec<(String, Device)>,
        task: Task,
    ) -> HashMap<String, State> {
        let (ids, devices): (Vec<_>, Vec<_>) = devices.into_iter().unzip();
        let answers = self.call_driver(driver, &devices, task).await;
        let state = |device: &Device| match &answers {
            Ok(states) => states.get(&device.id).cloned().unwrap_or_else(|| Err(self.silence())),
            Err(error) => Err(error.clone()),
        };
        ids.into_iter().zip(devices.iter().map(state)).collect()
    }

    /// The states are by the driver's own ids.
    async fn call_driver(
        self: &Arc<Self>,
        driver: Option<Loaded>,
        devices: &[Device],
        task: Task,
    ) -> Result<HashMap<String, State>, PluginError> {
        if driver.is_none() && self.owns(devices) {
            return self.clone().drive_own(devices.to_vec(), task.action().cloned()).await;
        }
        let language = &self.caller.origin.language;
        let gone = || PluginError::new("not-found", say!(language, "driver-gone"));
        let driver = driver.ok_or_else(gone)?;
        let outcomes = match &task {
            Task::Act(action) => {
                driver.wanted.notify_waiters();
                // The action has passed a gate already, and a manager only hands it on.
                let open = self.access(&driver, Arc::new(Gate::new(Consent::Everything, language)));
                let services = self.unattended_services(&driver).with::<dyn Protocols>(open);
                let control = |services| driver.plugin.control(services, devices, action);
                self.caller.call(&driver, services, control).await
            }
            Task::Read | Task::Glance => {
                let states = |services| driver.plugin.states(services, devices);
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
    pub async fn discover(
        self: &Arc<Self>,
        driver: &Loaded,
        at: Option<&str>,
    ) -> Result<Vec<Device>, PluginError> {
        let manifest = &driver.installed.manifest;
        let in_the_way = async {
            driver.wanted.notified().await;
            if manifest.is(Kind::DeviceManager) {
                sleep(SCAN_GRACE).await;
            }
        };
        tokio::select! {
            found = self.call_unattended(driver, |services| driver.plugin.discover(services, at)) => found,
            () = in_the_way, if !manifest.limits.concurrent => {
                Err(PluginError::failed(say!(&self.caller.origin.language, "scan-gave-way")))
            }
        }
    }

    pub(super) fn silence(&self) -> PluginError {
        PluginError::timeout(say!(&self.caller.origin.language, "no-answer"))
    }
}
