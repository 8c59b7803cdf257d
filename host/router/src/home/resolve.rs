//! Which devices a target means.
//!
//! With no place named, the speaker's room is meant if it has such a device, else the only such
//! device in the home; otherwise the speaker is asked. What the home lacks never widens.

use std::ops::Range;

use jarvis_types::Device;

use super::target::{Part, Target};
use super::{DeviceIndex, Entry, Home, Noun};
use crate::clause::Clause;

/// What the sentence around a target asks of its devices.
#[derive(Clone, Copy, Default)]
pub struct Wanted<'a> {
    pub can: Option<&'a str>,
    pub domains: &'a [String],
    /// The kind meant when only a place, or nothing, is named.
    pub assume: Option<&'a Noun>,
    /// With no place named, the whole home is meant.
    pub everywhere: bool,
    /// Nothing changes, so several devices are an answer and not a doubt.
    pub harmless: bool,
    pub room: Option<&'a str>,
    /// What "it" and "them" mean.
    pub previous: &'a [DeviceIndex],
    /// The devices that a question offered.
    pub within: Option<&'a [DeviceIndex]>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Found {
    pub devices: Vec<DeviceIndex>,
    /// The kind of device went unsaid.
    pub assumed: bool,
    /// Only part of a name was said.
    pub partial: bool,
    pub near: bool,
    pub by_pronoun: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Lack {
    /// A room that this home doesn't have.
    Room,
    /// A known kind of device, but none that fits.
    Device,
    /// A known kind of device, with words that describe none.
    Name,
    /// The devices exist and cannot do it.
    Ability,
    /// Nothing in the words suggests that they are about a device at all.
    Meaning,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Resolution {
    Found(Found),
    Ambiguous(Vec<DeviceIndex>),
    /// What to say, and the devices that might have been meant instead.
    Lacking(Lack, String, Vec<DeviceIndex>),
}

/// Questions offer no more devices than this.
pub(super) const MOST_OPTIONS: usize = 32;

impl Wanted<'_> {
    pub(super) fn accepts(&self, entry: &Entry) -> bool {
        self.can.is_none_or(|action| entry.device.can(action))
            && (self.domains.is_empty() || self.domains.contains(&entry.device.domain))
    }
}

impl Home {
    /// The device with exactly this name: the only one that would do, or the one in the room.
    pub(crate) fn named(
        &self,
        clause: &Clause,
        range: Range<usize>,
        wanted: &Wanted,
    ) -> Option<&Device> {
        let mut named = self.names_at(clause, range.start);
        named.retain(|&(end, device)| end == range.end && wanted.accepts(&self.entries[device]));
        named.dedup();
        if named.len() > 1 {
            let room = self.place_named(wanted.room?)?;
            named.retain(|&(_, device)| self.entries[device].places[0] == Some(room));
        }
        let [(_, device)] = named[..] else { return None };
        Some(self.device(device))
    }

    pub(crate) fn resolve(&self, clause: &Clause, target: &Target, wanted: &Wanted) -> Resolution {
        let search = Search {
            home: self,
            clause,
            wanted,
            room: wanted.room.and_then(|room| self.place_named(room)),
        };
        let mut excepted = Vec::new();
        for part in &target.exceptions {
            let devices = search.described(part, None, false);
            if devices.is_empty() {
                return search.lacking(part, None);
            }
            excepted.extend(search.by_full_name(part, devices));
        }
        // What the home lacks matters more than what one of the others cannot do.
        if target.parts.len() > 1
            && let Some(part) = target.parts.iter().find(|part| !part.unknown.is_empty())
        {
            return search.part(part, &excepted);
        }
        let unnamed = [Part::default()];
        let mut all = Found::default();
        for part in if target.parts.is_empty() { &unnamed[..] } else { &target.parts } {
            let found = match search.part(part, &excepted) {
                Resolution::Found(found) => found,
                Resolution::Ambiguous(mut options) if target.parts.len() < 2 => {
                    options.retain(|device| !excepted.contains(device));
                    options.truncate(MOST_OPTIONS);
                    return Resolution::Ambiguous(options);
                }
                // An answer would stand for the whole list, so the whole list is asked for again.
                Resolution::Ambiguous(_) => return Resolution::Ambiguous(Vec::new()),
                lacking => return lacking,
            };
            all.devices.extend(found.devices);
            all.assumed |= found.assumed;
            all.partial |= found.partial;
            all.by_pronoun |= found.by_pronoun;
        }
        all.near = target.parts.iter().flat_map(|part| &part.terms).any(|term| term.near);
        excepted = self.with_members(&excepted);
        excepted.sort_unstable();
        all.devices.sort_unstable();
        all.devices.dedup();
        let spares = |device: &DeviceIndex| excepted.binary_search(device).is_ok();
        let spares_any = self.with_members(&all.devices).iter().any(spares);
        self.untangle_groups(&mut all.devices, &excepted);
        all.devices.retain(|device| !spares(device));
        // An exception that spares none of "all" was misunderstood.
        if !excepted.is_empty() && !spares_any && target.parts.iter().any(|part| part.all) {
            return Resolution::Ambiguous(Vec::new());
        }
        if all.devices.is_empty() {
            return Resolution::Lacking(
                Lack::Device,
                self.language.messages.nothing_left.clone(),
                Vec::new(),
            );
        }
        Resolution::Found(all)
    }
}

pub(super) struct Search<'a> {
    pub home: &'a Home,
    pub clause: &'a Clause<'a>,
    pub wanted: &'a Wanted<'a>,
    pub room: Option<usize>,
}

impl Search<'_> {
    fn part(&self, part: &Part, excepted: &[DeviceIndex]) -> Resolution {
        let wanted = self.wanted;
        if part.pronoun {
            return self.pronoun();
        }
        // "Brighter" is about the light that was just spoken of, wherever that is.
        if part.is_empty()
            && !wanted.harmless
            && !wanted.everywhere
            && let Some(kind) = wanted.assume
        {
            let mut devices = self.able(wanted.previous.iter().copied());
            devices.retain(|&device| kind.covers(&self.home.entries[device], true));
            if !devices.is_empty() {
                return Resolution::Found(Found {
                    devices,
                    assumed: true,
                    by_pronoun: true,
                    ..Found::default()
                });
            }
        }
        let assumed = if part.has_thing() { None } else { wanted.assume };
        if !part.has_thing() && assumed.is_none() && part.unknown.is_empty() {
            return self.unspecified(part);
        }
        let is_generic = part.terms.iter().all(|term| term.noun.is_some() || term.place.is_some());
        let plural = part.all
            || part.both
            || part.terms.iter().any(|term| term.plural && term.place.is_none());
        let find = |part: &Part| self.able(self.described(part, assumed, true));
        let noun = part.noun().and_then(|term| term.noun).or(assumed);
        let found = |mut devices: Vec<DeviceIndex>| {
            if wanted.harmless && is_generic && !plural && noun.is_some_and(|noun| noun.measure) {
                self.home.keep_area_sensors(&mut devices);
            }
            // Beside a television, "mute" is not about the satellite that heard it.
            let is_satellite = |device: &DeviceIndex| {
                self.home.device(*device).class.as_deref() == Some(Device::SATELLITE)
            };
            if is_generic && !plural && !devices.iter().all(is_satellite) {
                devices.retain(|device| !is_satellite(device));
            }
            // "Open the door" may not be about the one door that can open itself.
            let is_one_of_many = || {
                let is_single =
                    part.noun().and_then(|term| term.noun).is_some_and(|noun| noun.single);
                is_single
                    && !plural
                    && self
                        .described(part, None, false)
                        .into_iter()
                        .any(|other| !wanted.accepts(&self.home.entries[other]))
            };
            let partial = !devices.iter().all(|&device| self.fullness(part, device) > 0)
                && (!is_generic || is_one_of_many());
            Resolution::Found(Found {
                devices,
                partial,
                assumed: assumed.is_some(),
                ..Found::default()
            })
        };
        let settle = |devices: Vec<DeviceIndex>| {
            let devices =
                if plural && is_generic { devices } else { self.by_full_name(part, devices) };
            let collective = is_generic
                && part.noun().and_then(|term| term.noun).is_none_or(|noun| !noun.single);
            if devices.len() == 1 || plural || collective || wanted.harmless {
                found(devices)
            } else {
                Resolution::Ambiguous(devices)
            }
        };
        if let Some(place) = &part.shared_place {
            let terms = part.terms.iter().chain([place]).cloned().collect();
            let devices = find(&Part { terms, ..part.clone() });
            if !devices.is_empty() && is_generic {
                return settle(devices);
            }
        }
        let placed = part.has_place() || part.all || wanted.everywhere;
        if !placed && is_generic && self.room.is_some() {
            let devices =
                self.able(self.described(&Part { here: true, ..part.clone() }, assumed, false));
            // "The lights except the porch" is about more than this room.
            let beyond = plural
                && !excepted.is_empty()
                && !devices.iter().any(|device| excepted.contains(device));
            if devices.len() > usize::from(part.both) && !beyond {
                return settle(devices);
            }
        }
        let mut devices = find(part);
        if devices.is_empty() && assumed.is_some() && !part.terms.is_empty() {
            // A device named after its room.
            devices = self.able(self.described(part, None, false));
            devices.retain(|&device| self.fullness(part, device) > 0);
        }
        if devices.is_empty() {
            return self.lacking(part, assumed);
        }
        if placed || (plural && devices.iter().any(|device| excepted.contains(device))) {
            return settle(devices);
        }
        if !(plural && is_generic) {
            devices = self.by_full_name(part, devices);
        }
        let here: Vec<_> = devices.iter().copied().filter(|&device| self.is_here(device)).collect();
        if here.len() > usize::from(part.both) {
            settle(here)
        } else if devices.len() == 1 || wanted.harmless || (part.both && devices.len() == 2) {
            found(devices)
        } else {
            Resolution::Ambiguous(devices)
        }
    }

    /// "Open the kitchen" names no kind of device, and none is assumed.
    fn unspecified(&self, part: &Part) -> Resolution {
        let devices = self.able(self.described(part, None, false));
        let mut named = devices.clone();
        named.retain(|&device| self.fullness(part, device) > 0);
        match (named.is_empty(), devices.is_empty() || self.wanted.harmless) {
            (false, _) => Resolution::Found(Found { devices: named, ..Found::default() }),
            (true, true) => Resolution::Lacking(Lack::Meaning, String::new(), Vec::new()),
            (true, false) => Resolution::Ambiguous(devices),
        }
    }

    fn pronoun(&self) -> Resolution {
        let previous = self.wanted.previous;
        let devices = self.able(previous.iter().copied());
        if previous.is_empty() {
            Resolution::Ambiguous(Vec::new())
        } else if devices.is_empty() {
            self.incapable(previous)
        } else {
            Resolution::Found(Found { devices, by_pronoun: true, ..Found::default() })
        }
    }

    pub(super) fn is_here(&self, device: DeviceIndex) -> bool {
        self.room.is_some() && self.home.entries[device].places[0] == self.room
    }

    pub(super) fn able(&self, devices: impl IntoIterator<Item = DeviceIndex>) -> Vec<DeviceIndex> {
        devices
            .into_iter()
            .filter(|&device| self.wanted.accepts(&self.home.entries[device]))
            .collect()
    }
}
