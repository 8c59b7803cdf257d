//! Which devices a target means.
//!
//! With no place named, the speaker's room is meant if it has such a device, else the only such
//! device in the home; otherwise the speaker is asked. What the home lacks never widens.

use super::mention::{Said, Term};
use super::target::{Part, Target};
use super::{DeviceIndex, Entry, Home, Noun};
use crate::clause::Clause;
use crate::language::{fill, say};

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
const MOST_OPTIONS: usize = 32;

impl Wanted<'_> {
    fn accepts(&self, entry: &Entry) -> bool {
        self.can.is_none_or(|action| entry.device.can(action))
            && (self.domains.is_empty() || self.domains.contains(&entry.device.domain))
    }
}

impl Home {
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
        excepted.sort_unstable();
        all.devices.sort_unstable();
        all.devices.dedup();
        all.devices.retain(|device| excepted.binary_search(device).is_err());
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

struct Search<'a> {
    home: &'a Home,
    clause: &'a Clause<'a>,
    wanted: &'a Wanted<'a>,
    room: Option<usize>,
}

impl Search<'_> {
    fn part(&self, part: &Part, excepted: &[DeviceIndex]) -> Resolution {
        let wanted = self.wanted;
        if part.pronoun {
            return self.pronoun(part);
        }
        let assumed = if part.has_thing() { None } else { wanted.assume };
        if !part.has_thing()
            && assumed.is_none()
            && part.unknown.is_empty()
            && part.ranges.is_empty()
            && wanted.within.is_none()
        {
            return Resolution::Ambiguous(self.able(0..self.home.entries.len()));
        }
        let is_generic = part.terms.iter().all(|term| term.noun.is_some() || term.place.is_some());
        let plural = part.all
            || part.both
            || part.terms.iter().any(|term| term.plural && term.place.is_none());
        let find = |part: &Part| self.able(self.described(part, assumed, true));
        let found = |devices: Vec<DeviceIndex>| {
            let partial =
                !is_generic && !devices.iter().all(|&device| self.fullness(part, device) > 0);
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
            if !devices.is_empty() && !beyond {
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
        if !here.is_empty() {
            settle(here)
        } else if devices.len() == 1 || wanted.harmless || (part.both && devices.len() == 2) {
            found(devices)
        } else {
            Resolution::Ambiguous(devices)
        }
    }

    fn pronoun(&self, part: &Part) -> Resolution {
        let previous = self.wanted.previous;
        let devices = self.able(previous.iter().copied());
        if previous.is_empty() {
            Resolution::Ambiguous(Vec::new())
        } else if devices.is_empty() {
            self.incapable(previous)
        } else {
            let devices =
                devices.into_iter().filter(|&device| !part.here || self.is_here(device)).collect();
            Resolution::Found(Found { devices, by_pronoun: true, ..Found::default() })
        }
    }

    fn is_here(&self, device: DeviceIndex) -> bool {
        self.room.is_some() && self.home.entries[device].places[0] == self.room
    }

    fn able(&self, devices: impl IntoIterator<Item = DeviceIndex>) -> Vec<DeviceIndex> {
        devices
            .into_iter()
            .filter(|&device| self.wanted.accepts(&self.home.entries[device]))
            .collect()
    }

    /// The length of the device's longest name that was said in full, or 0.
    fn fullness(&self, part: &Part, device: DeviceIndex) -> usize {
        let said = |word| part.terms.iter().any(|term| term.words.contains(word));
        let names = self.home.entries[device].names.iter();
        names.filter(|name| name.iter().all(said)).map(Vec::len).max().unwrap_or(0)
    }

    /// Those whose name was said most fully.
    fn by_full_name(&self, part: &Part, mut devices: Vec<DeviceIndex>) -> Vec<DeviceIndex> {
        let fullest = devices.iter().map(|&device| self.fullness(part, device)).max().unwrap_or(0);
        let is_place =
            !part.has_thing() || part.noun().is_some_and(|term| term.plural && part.has_place());
        if !(is_place && part.terms.iter().all(|term| term.noun.is_some() || term.place.is_some()))
        {
            devices.retain(|&device| self.fullness(part, device) == fullest);
        }
        devices
    }

    /// The devices that every word of the part is true of.
    fn described(&self, part: &Part, assumed: Option<&Noun>, may_loosen: bool) -> Vec<DeviceIndex> {
        if !part.unknown.is_empty() {
            return Vec::new();
        }
        let mut candidates = self.candidates(part, assumed);
        candidates.retain(|&device| !part.here || self.is_here(device));
        let fitting = |loosely: bool| -> Vec<DeviceIndex> {
            let fits = |&device: &DeviceIndex| {
                assumed.is_none_or(|noun| noun.covers(&self.home.entries[device], true))
                    && part.terms.iter().all(|term| self.describes(part, term, device, loosely))
            };
            candidates.iter().copied().filter(fits).collect()
        };
        let devices = fitting(false);
        let is_loose = part.terms.iter().any(|term| term.noun.is_some_and(|noun| noun.loose));
        if devices.is_empty() && may_loosen && is_loose { fitting(true) } else { devices }
    }

    /// A short list that holds every device that the part could describe.
    fn candidates(&self, part: &Part, assumed: Option<&Noun>) -> Vec<DeviceIndex> {
        let home = self.home;
        if let Some(within) = self.wanted.within {
            return within.to_vec();
        }
        let of_kind = |noun: &Noun| -> Vec<&[DeviceIndex]> {
            noun.kinds
                .iter()
                .filter_map(|(domain, _)| home.by_domain.get(domain))
                .map(Vec::as_slice)
                .collect()
        };
        let of_term = |term: &Term| {
            let words = term
                .words
                .iter()
                .map(|word| home.by_word.get(word).map_or(&[][..], |(_, list)| list));
            let mut lists: Vec<&[DeviceIndex]> =
                words.min_by_key(|list| list.len()).into_iter().collect();
            lists.extend(term.place.map(|place| &home.places[place].devices[..]));
            lists.extend(term.noun.into_iter().flat_map(of_kind));
            lists
        };
        let here = part
            .here
            .then(|| self.room.map(|room| &home.places[room].devices[..]).into_iter().collect());
        let sources = part.terms.iter().map(of_term).chain(assumed.map(of_kind)).chain(here);
        let Some(lists) =
            sources.min_by_key(|lists| lists.iter().map(|list| list.len()).sum::<usize>())
        else {
            return (0..home.entries.len()).collect();
        };
        let mut devices = lists.concat();
        devices.sort();
        devices.dedup();
        devices
    }

    fn describes(&self, part: &Part, term: &Term, device: DeviceIndex, loosely: bool) -> bool {
        let entry = &self.home.entries[device];
        if term.place.is_some_and(|place| entry.places.contains(&Some(place)))
            || term.noun.is_some_and(|noun| noun.covers(entry, loosely))
        {
            return true;
        }
        let in_name = |word| entry.names.iter().any(|name| name.contains(word));
        let in_place = |word| {
            entry.places.iter().flatten().any(|&place| self.home.places[place].words.contains(word))
        };
        if !term.words.iter().all(|word| in_name(word) || in_place(word)) {
            return false;
        }
        if self.fullness(part, device) > 0 && term.words.iter().any(in_name) {
            return true;
        }
        if term.place.is_some() {
            // "Bedroom" is not the Guest Bedroom when the home has a Bedroom.
            return entry.places[0].is_none();
        }
        // "The fan" is not the Fan Light, nor are "the lights" a scene called Low Lights.
        let is_head = part.noun().is_some_and(|head| std::ptr::eq(head, term));
        !is_head
            || (entry.names.iter().any(|name| name.ends_with(&term.words))
                && !self.home.language.named_only.contains(&entry.device.domain))
    }

    fn incapable(&self, devices: &[DeviceIndex]) -> Resolution {
        let name = &self.home.device(devices[0]).name;
        Resolution::Lacking(
            Lack::Ability,
            say(&self.home.language.messages.incapable, name),
            Vec::new(),
        )
    }

    /// Says what the home lacks, and finds what it has of that kind.
    fn lacking(&self, part: &Part, assumed: Option<&Noun>) -> Resolution {
        let (clause, messages) = (self.clause, &self.home.language.messages);
        let unable = self.described(part, assumed, true);
        if !unable.is_empty() {
            return self.incapable(&unable);
        }
        let noun = part.noun().and_then(|term| term.noun).or(assumed);
        let mut options = noun
            .map(|noun| self.able(self.described(&Part::default(), Some(noun), false)))
            .unwrap_or_default();
        options.truncate(MOST_OPTIONS);
        if let Some(room) = part.unknown.iter().find(|word| matches!(word.said, Said::AbsentRoom)) {
            let message = say(&messages.no_such_place, &clause.quote(room.range.clone()));
            return Resolution::Lacking(Lack::Room, message, options);
        }
        let place = part
            .terms
            .iter()
            .find_map(|term| term.place)
            .map(|place| self.home.places[place].name.as_str());
        let place = place.or(self.wanted.room.filter(|_| part.here));
        if part.here && place.is_none() && part.unknown.is_empty() {
            return Resolution::Ambiguous(options);
        }
        let words: Vec<String> =
            part.ranges.iter().map(|range| clause.quote(range.clone())).collect();
        let only_kind = part.unknown.is_empty()
            && part.terms.iter().all(|term| term.noun.is_some() || term.place.is_some());
        let message = match (noun.filter(|noun| only_kind && !noun.name.is_empty()), place) {
            (Some(noun), Some(place)) => fill(&messages.none_there, |gap| {
                if gap == "place" { place } else { &noun.name }.to_owned()
            }),
            (Some(noun), None) => say(&messages.no_such_place, &noun.name),
            (None, _) => say(&messages.no_such_device, &words.join(" ")),
        };
        if part.noun().is_some()
            || (only_kind && !part.ranges.is_empty())
            || (part.ranges.is_empty() && !self.wanted.harmless)
        {
            Resolution::Lacking(if only_kind { Lack::Device } else { Lack::Name }, message, options)
        } else {
            Resolution::Lacking(Lack::Meaning, message, Vec::new())
        }
    }
}
