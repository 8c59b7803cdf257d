//! Gathers the changes that agents have asked to be run for.

use std::collections::{HashMap, VecDeque};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex};

use jarvis_store::now_ms;
use jarvis_types::{DeviceAccess, DeviceState, StateChange, lock};

use crate::devices::{Devices, Household};
use crate::error::Result;
use crate::events::{Event, Events};
use crate::plugins::Loaded;
use crate::states::is_absent;

const MOST_UNSEEN: usize = 1000;

/// By package and agent.
#[derive(Default)]
pub(super) struct Subscriptions(Arc<Mutex<HashMap<(String, String), Subscription>>>);

#[derive(Default)]
struct Subscription {
    household: Arc<Household>,
    wanted: Vec<String>,
    /// Each device's last report as a hash, and whether that told anything.
    last: HashMap<String, (u64, bool)>,
    unseen: VecDeque<StateChange>,
}

impl Subscriptions {
    pub fn listening(events: &Events) -> Self {
        let all = Self::default();
        let own = Arc::downgrade(&all.0);
        events.subscribe(move |event| {
            if let (Event::DeviceState { device, state }, Some(own)) = (event, own.upgrade()) {
                lock(&own).values_mut().for_each(|one| one.note(device, state));
            }
        });
        all
    }

    /// Follows the packages, their grants and the devices.
    pub fn renew<'a>(
        &self,
        packages: impl Iterator<Item = &'a Loaded>,
        devices: &Devices,
    ) -> Result<()> {
        let mut wanted = HashMap::new();
        for loaded in packages.filter(|it| it.installed.granted.devices != DeviceAccess::None) {
            for spec in
                loaded.installed.manifest.agents.iter().filter(|it| !it.on_change.is_empty())
            {
                wanted
                    .insert((loaded.name().to_owned(), spec.name.clone()), spec.on_change.clone());
            }
        }
        let household = if wanted.is_empty() { Arc::default() } else { devices.household()? };
        let mut all = lock(&self.0);
        all.retain(|agent, _| wanted.contains_key(agent));
        for (agent, wanted) in wanted {
            let one = all.entry(agent).or_default();
            (one.wanted, one.household) = (wanted, household.clone());
        }
        Ok(())
    }

    pub fn has_unseen(&self, agent: &(String, String)) -> bool {
        lock(&self.0).get(agent).is_some_and(|one| !one.unseen.is_empty())
    }

    pub fn take(&self, agent: &(String, String)) -> Vec<StateChange> {
        lock(&self.0).get_mut(agent).map(|one| one.unseen.drain(..).collect()).unwrap_or_default()
    }
}

impl Subscription {
    fn note(&mut self, id: &str, state: &DeviceState) {
        let Some(device) = self.household.device(id) else { return };
        let names =
            |it: &String| it.eq_ignore_ascii_case(id) || it.eq_ignore_ascii_case(&device.domain);
        if !self.wanted.iter().any(names) {
            return;
        }
        let mut hasher = DefaultHasher::new();
        (&state.state, &state.attributes).hash(&mut hasher);
        let report = (hasher.finish(), !is_absent(state));
        let last = self.last.insert(id.to_owned(), report);
        if last != Some(report) || device.domain == "event" {
            self.unseen.drain(..usize::from(self.unseen.len() == MOST_UNSEEN));
            let (device, is_first) = (id.to_owned(), !last.is_some_and(|(_, told)| told));
            self.unseen.push_back(StateChange {
                device,
                at: now_ms(),
                state: state.clone(),
                is_first,
            });
        }
    }
}
