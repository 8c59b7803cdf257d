//! Which devices a description is true of, and what to say when there are none.

use super::mention::{Said, Term};
use super::resolve::{Lack, MOST_OPTIONS, Resolution, Search};
use super::target::Part;
use super::{DeviceIndex, Noun};
use crate::language::{fill, say};

impl Search<'_> {
    /// The length of the device's longest name that was said in full, or 0.
    pub(super) fn fullness(&self, part: &Part, device: DeviceIndex) -> usize {
        let said = |word| part.terms.iter().any(|term| term.words.contains(word));
        let names = self.home.entries[device].names.iter();
        names.filter(|name| name.iter().all(said)).map(Vec::len).max().unwrap_or(0)
    }

    /// Those whose name was said most fully.
    pub(super) fn by_full_name(
        &self,
        part: &Part,
        mut devices: Vec<DeviceIndex>,
    ) -> Vec<DeviceIndex> {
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
    pub(super) fn described(
        &self,
        part: &Part,
        assumed: Option<&Noun>,
        may_loosen: bool,
    ) -> Vec<DeviceIndex> {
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
            || (term.words.last().is_some_and(|word| entry.heads.contains(word))
                && !self.home.language.named_only.contains(&entry.device.domain))
    }

    pub(super) fn incapable(&self, devices: &[DeviceIndex]) -> Resolution {
        let name = &self.home.device(devices[0]).name;
        Resolution::Lacking(
            Lack::Ability,
            say(&self.home.language.messages.incapable, name),
            Vec::new(),
        )
    }

    /// The first few devices of a kind that would do.
    fn some_of(&self, noun: &Noun) -> Vec<DeviceIndex> {
        let mut domains: Vec<&String> = noun.kinds.iter().map(|(domain, _)| domain).collect();
        domains.dedup();
        let devices =
            domains.into_iter().filter_map(|domain| self.home.by_domain.get(domain)).flatten();
        let would_do = |&device: &DeviceIndex| {
            let entry = &self.home.entries[device];
            self.wanted.accepts(entry) && noun.covers(entry, false)
        };
        devices.copied().filter(would_do).take(MOST_OPTIONS).collect()
    }

    /// Says what the home lacks, and finds what it has of that kind.
    pub(super) fn lacking(&self, part: &Part, assumed: Option<&Noun>) -> Resolution {
        let (clause, messages) = (self.clause, &self.home.language.messages);
        let unable = self.described(part, assumed, true);
        if !unable.is_empty() {
            return self.incapable(&unable);
        }
        let noun = part.noun().and_then(|term| term.noun).or(assumed);
        let options = noun.map(|noun| self.some_of(noun)).unwrap_or_default();
        if let [room] = &part.unknown[..]
            && matches!(room.said, Said::AbsentRoom)
        {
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
