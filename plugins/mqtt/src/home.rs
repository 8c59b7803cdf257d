//! The devices that have been announced, their states, and the orders that they have yet to obey.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::entity::{Entity, Field, Report};
use crate::order::Order;
use crate::tracked::Tracked;

/// As many as the host takes from one manager.
const MOST_DEVICES: usize = 10_000;
/// The oldest are dropped if the host does not come for them.
const MOST_CHANGES: usize = 3 * MOST_DEVICES;

#[derive(Default)]
pub struct Home {
    devices: BTreeMap<String, Tracked>,
    /// The ids that each announcement gave, by its topic.
    sources: BTreeMap<String, BTreeSet<String>>,
    /// The ids that read each topic.
    readers: BTreeMap<String, BTreeSet<String>>,
    fading: BTreeMap<String, Deadline>,
    /// Whether states are current. Changes are told only then.
    is_live: bool,
    was_cut_off: bool,
    pub orders: BTreeMap<String, Order>,
    /// What has yet to be taken: by the link, and by the host.
    pub new_topics: BTreeSet<String>,
    pub changes: VecDeque<(String, DeviceState)>,
    pub failures: Vec<(String, Error)>,
    pub has_list_changed: bool,
}

impl Home {
    pub fn get(&self, id: &str) -> Result<&Tracked> {
        self.devices.get(id).ok_or_else(|| Error::not_found(message!("gone")))
    }

    pub fn ids(&self) -> Vec<String> {
        self.devices.keys().cloned().collect()
    }

    pub fn is_live(&self) -> bool {
        self.is_live
    }

    pub fn has_sources(&self) -> bool {
        !self.sources.is_empty()
    }

    pub fn list(&self) -> Vec<Device> {
        let mut entities: Vec<_> = self.devices.values().map(|it| &it.entity).collect();
        if entities.len() > MOST_DEVICES {
            log::warn(message!("too-many", found = entities.len(), most = MOST_DEVICES));
            entities.sort_by_key(|entity| entity.rank);
        }
        entities.into_iter().take(MOST_DEVICES).map(|entity| entity.device.clone()).collect()
    }

    /// Replaces all that the announcement at `source` gave before.
    pub fn announce(&mut self, source: &str, entities: impl IntoIterator<Item = Entity>) {
        let (mut gone, mut own) =
            (self.sources.remove(source).unwrap_or_default(), BTreeSet::new());
        for entity in entities {
            let id = entity.device.id.clone();
            if !gone.remove(&id) && self.devices.contains_key(&id) {
                if own.contains(&id) {
                    continue;
                }
                // A device that moves to another topic is announced there before the old is cleared.
                self.sources.values_mut().for_each(|ids| drop(ids.take(&id)));
            }
            self.put(entity);
            own.insert(id);
        }
        for id in gone {
            self.take_out(&id);
            self.has_list_changed = true;
        }
        self.sources.insert(source.to_owned(), own);
    }

    pub fn withdraw(&mut self, source: &str) {
        if self.sources.contains_key(source) {
            self.announce(source, []);
        }
    }

    fn put(&mut self, entity: Entity) {
        let id = entity.device.id.clone();
        if self.devices.get(&id).is_some_and(|known| known.entity == entity) {
            return;
        }
        let known = self.take_out(&id);
        self.has_list_changed |= known.as_ref().is_none_or(|it| it.entity.device != entity.device);
        for input in &entity.inputs {
            self.readers.entry(input.topic.clone()).or_default().insert(id.clone());
            self.new_topics.insert(input.topic.clone());
        }
        let mut tracked = known.unwrap_or_else(|| Tracked::new(Entity::default()));
        tracked.rewire(entity);
        self.devices.insert(id, tracked);
    }

    fn take_out(&mut self, id: &str) -> Option<Tracked> {
        let tracked = self.devices.remove(id)?;
        for input in &tracked.entity.inputs {
            if self
                .readers
                .get_mut(&input.topic)
                .is_some_and(|ids| ids.remove(id) && ids.is_empty())
            {
                self.readers.remove(&input.topic);
            }
        }
        Some(tracked)
    }

    pub fn hear(&mut self, topic: &str, text: &str, is_retained: bool) {
        let report = Report::new(text);
        for id in self.readers.get(topic).into_iter().flatten() {
            let Some(tracked) = self.devices.get_mut(id) else { continue };
            let (fields, has_changed) = tracked.hear(topic, &report);
            let is_fresh = !is_retained && fields.contains(&Field::State);
            // Each press of a button counts, and nothing else about it may pass for one.
            if self.is_live && if tracked.entity.is("event") { is_fresh } else { has_changed } {
                self.changes.push_back((id.clone(), tracked.state()));
            }
            if let Some((after, _)) =
                tracked.entity.fades.filter(|_| fields.contains(&Field::State))
            {
                self.fading.insert(id.clone(), Deadline::after(after));
            }
            let Some(order) = self.orders.get(id).filter(|_| !is_retained) else { continue };
            if order.concerns(&fields) && order.is_met(tracked) {
                self.orders.remove(id);
            } else if has_changed && tracked.has(Field::State, "jammed") {
                self.orders.remove(id);
                self.failures.push((id.clone(), Error::failed(message!("jammed"))));
            }
        }
        self.changes.drain(..self.changes.len().saturating_sub(MOST_CHANGES));
    }

    pub fn take_receipt(&mut self, receipt: u16) {
        self.orders.retain(|_, order| !(order.receipt == receipt && order.needs_only_receipt()));
    }

    /// Ends the orders that went to this topic, or all of them.
    pub fn fail(&mut self, topic: Option<&str>, error: &Error) {
        let went_there = |id: &String| {
            let outputs = self.devices.get(id).into_iter().flat_map(|it| &it.entity.outputs);
            topic.is_none_or(|topic| outputs.clone().any(|output| output.topic == topic))
        };
        let failed = self.orders.extract_if(.., |id, _| went_there(id));
        self.failures.extend(failed.map(|(id, _)| (id, error.clone())));
    }

    /// Does what time alone brings about.
    pub fn tick(&mut self) {
        let now = Deadline::after(Duration::ZERO);
        for (id, order) in self.orders.extract_if(.., |_, order| order.due <= now) {
            let needed_no_change = |it: &Tracked| !it.entity.always_answers && order.is_met(it);
            if !self.devices.get(&id).is_some_and(needed_no_change) {
                self.failures.push((id, Error::timeout(message!("jarvis-no-answer"))));
            }
        }
        for (id, _) in self.fading.extract_if(.., |_, due| *due <= now) {
            if let Some(tracked) = self.devices.get_mut(&id)
                && let Some((_, word)) = tracked.entity.fades
                && tracked.set(Field::State, word.into())
            {
                self.changes.push_back((id, tracked.state()));
            }
        }
    }

    /// Devices stay, since a broker that has restarted may retain nothing. Their states do not,
    /// since changes are missed meanwhile.
    pub fn cut_off(&mut self, error: &Error) {
        self.fail(None, error);
        if std::mem::take(&mut self.is_live) {
            self.was_cut_off = true;
            self.tell_all(|_| Some(DeviceState::new("unavailable")));
        }
        self.devices.values_mut().for_each(Tracked::forget);
        self.fading.clear();
        self.new_topics = self.readers.keys().cloned().collect();
    }

    pub fn go_live(&mut self) {
        let was_cut_off = self.was_cut_off;
        self.is_live = true;
        self.tell_all(|it| (was_cut_off || it.is_known() || it.is_offline()).then(|| it.state()));
    }

    fn tell_all(&mut self, state: impl Fn(&Tracked) -> Option<DeviceState>) {
        let lasting = self.devices.iter().filter(|(_, tracked)| !tracked.entity.is("event"));
        self.changes.extend(lasting.filter_map(|(id, it)| Some((id.clone(), state(it)?))));
    }
}
