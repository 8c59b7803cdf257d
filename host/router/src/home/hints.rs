//! What a manager knows beyond names: groups, other names for places, and a room's own sensors.

use std::collections::BTreeSet;

use jarvis_types::Device;
use serde_json::Value;

use super::{DeviceIndex, Home, keys, name_words};
use crate::words::key_of_all;

fn texts(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str)
}

impl Home {
    /// Reads a device's details, once every device and place is known.
    pub(super) fn take_hints(&mut self, Device { id, area, details, .. }: &Device) {
        let Some(index) = self.index_of(id) else { return };
        let members = texts(&details["members"]).filter(|it| it != id).map(|it| self.index_of(it));
        self.entries[index].members = members.collect();
        self.entries[index].speaks_for_area =
            area.is_some() && details["speaks_for"].as_str() == area.as_deref();
        for (name, aliases) in details["place_aliases"].as_object().into_iter().flatten() {
            texts(aliases).for_each(|alias| self.add_place_alias(name, alias));
        }
    }

    /// A place's own name wins over another's alias.
    fn add_place_alias(&mut self, name: &str, alias: &str) {
        let tokens = self.language.spelling.tokens(alias);
        let words = name_words(self.language, &tokens);
        let key = key_of_all(keys(&words));
        if !words.is_empty()
            && !self.place_names.contains_key(&key)
            && let Some(place) = self.place_named(name)
        {
            self.place_names.insert(key, place);
            self.places[place].aliases.push(alias.to_owned());
            for device in self.places[place].devices.clone() {
                self.index_words(&words, device);
            }
        }
    }

    /// The device's members and theirs, and whether the home knows them all.
    fn members(&self, group: DeviceIndex) -> (BTreeSet<DeviceIndex>, bool) {
        let (mut found, mut is_complete, mut open) = (BTreeSet::new(), true, vec![group]);
        while let Some(device) = open.pop() {
            for member in &self.entries[device].members {
                is_complete &= member.is_some();
                open.extend(member.filter(|&member| member != group && found.insert(member)));
            }
        }
        (found, is_complete)
    }

    pub(super) fn with_members(&self, devices: &[DeviceIndex]) -> Vec<DeviceIndex> {
        devices
            .iter()
            .flat_map(|&device| self.members(device).0.into_iter().chain([device]))
            .collect()
    }

    /// Leaves no device both by itself and in a group, and no group that would drive an exception.
    pub(super) fn untangle_groups(&self, devices: &mut Vec<DeviceIndex>, excepted: &[DeviceIndex]) {
        let is_group = |device: &DeviceIndex| !self.entries[*device].members.is_empty();
        let mut groups: Vec<_> = devices.iter().copied().filter(is_group).collect();
        if groups.is_empty() {
            return;
        }
        let mut kept: BTreeSet<_> = devices.drain(..).collect();
        groups.retain(|group| !excepted.contains(group));
        for group in groups {
            let (members, is_complete) = self.members(group);
            let has_company = !members.is_disjoint(&kept);
            if excepted.iter().any(|device| members.contains(device)) {
                kept.remove(&group);
                kept.extend(members.into_iter().filter(|it| !has_company && !is_group(it)));
            } else if has_company && is_complete {
                kept.remove(&group);
            } else if kept.contains(&group) {
                // Only the group reaches the members that the home does not know.
                kept.retain(|device| !members.contains(device));
            }
        }
        devices.extend(kept);
    }

    /// Of an area's thermometers, only the one that speaks for it, if one does.
    pub(super) fn keep_area_sensors(&self, devices: &mut Vec<DeviceIndex>) {
        let entries = devices.iter().map(|&device| &self.entries[device]);
        let areas: BTreeSet<_> =
            entries.filter(|entry| entry.speaks_for_area).map(|entry| entry.places[0]).collect();
        devices.retain(|&device| {
            let entry = &self.entries[device];
            entry.speaks_for_area || !areas.contains(&entry.places[0])
        });
    }
}
