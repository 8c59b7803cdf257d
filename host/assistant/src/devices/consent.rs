//! Whether a plugin may let people in now. Every action on a device passes a [`Gate`].

use std::sync::Mutex;

use jarvis_types::{Action, Call, Device, Effect, Origin, PluginError, lock};
use serde::{Deserialize, Serialize};

use super::household::Household;
use crate::wording::{self, HOME_LANGUAGE, is_among, say, words};

/// More names than this are too many to listen to.
const MOST_NAMED: usize = 8;

/// The ways in that a person has agreed to have opened.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Consent {
    Devices(Vec<String>),
    Everything,
}

impl Default for Consent {
    fn default() -> Self {
        Self::Devices(Vec::new())
    }
}

impl Consent {
    fn add(&mut self, other: Self) {
        match (self, other) {
            (Self::Devices(ids), Self::Devices(more)) => ids.extend(more),
            (own, _) => *own = Self::Everything,
        }
    }
}

/// What a person has ordered or agreed to on the way to some calls.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Approval {
    words: Vec<String>,
    consent: Consent,
    /// The digests of the triggers that were said back.
    #[serde(default)]
    triggers: Vec<String>,
}

impl Approval {
    pub fn of_devices(ids: Vec<String>) -> Self {
        Self { consent: Consent::Devices(ids), ..Self::default() }
    }

    pub fn of_trigger(digest: String) -> Self {
        Self { triggers: vec![digest], ..Self::default() }
    }

    pub fn has_trigger(&self, digest: &str) -> bool {
        self.triggers.iter().any(|agreed| agreed == digest)
    }

    pub(crate) fn into_consent(self) -> Consent {
        self.consent
    }

    pub fn of_everything() -> Self {
        Self { consent: Consent::Everything, ..Self::default() }
    }

    /// A question orders nothing.
    pub fn of_sentence(sentence: &str) -> Self {
        let is_question = |first: &String| is_among(first, &say!(HOME_LANGUAGE, "question-words"));
        Some(Self::of_yes_to(sentence))
            .filter(|approval| !approval.words.first().is_some_and(is_question))
            .unwrap_or_default()
    }

    pub fn of_yes_to(question: &str) -> Self {
        Self { words: words(question), ..Self::default() }
    }

    #[must_use]
    pub fn and(mut self, other: Self) -> Self {
        self.words.extend(other.words);
        self.consent.add(other.consent);
        self.triggers.extend(other.triggers);
        self
    }

    /// A package writes its own sentences, so even a `call` that is certain counts only as far as
    /// the words bear it out: they must ask for opening, and mention the device.
    pub(crate) fn consent(&self, call: Option<&Call>, household: &Household) -> Consent {
        let mut consent = self.consent.clone();
        let texts: Vec<&str> = call.into_iter().flat_map(Call::texts).collect();
        let is_opener = |word: &String| is_among(word, &say!(HOME_LANGUAGE, "openers"));
        if texts.iter().any(|text| Action::may_open(text)) && self.words.iter().any(is_opener) {
            let named = texts.iter().filter_map(|id| household.device(id));
            let is_crowd = named.clone().count() > 1;
            let ids = named
                .filter(|device| self.mentions(device, is_crowd))
                .map(|device| device.id.clone());
            consent.add(Consent::Devices(ids.collect()));
        }
        consent
    }

    /// In a crowd, a kind of device is not enough: "all the covers" forgets that a garage is one.
    fn mentions(&self, device: &Device, is_crowd: bool) -> bool {
        // A plural begins with its singular.
        let is_said = |word: &String| self.words.iter().any(|it| it.starts_with(word));
        let is_lenient = !is_crowd || device.domain == "lock";
        let kind = is_lenient.then_some(&device.domain);
        let mut names =
            [&device.name].into_iter().chain(kind).chain(&device.aliases).chain(&device.class);
        names.any(|name| {
            let mut words = words(name);
            words.retain(|word| !is_determiner(word));
            let said = words.iter().filter(|word| is_said(word)).count();
            said > 0 && (said == words.len() || is_lenient)
        })
    }
}

/// For one call into a plugin. It remembers what it has refused, so that a person can be asked.
pub(crate) struct Gate {
    consent: Consent,
    /// The command has declared that it only reads.
    is_read_only: bool,
    refusal: String,
    refused: Mutex<Vec<(String, Device)>>,
}

impl Gate {
    pub fn new(consent: Consent, language: &str) -> Self {
        Self {
            consent,
            is_read_only: false,
            refusal: say!(language, "unconfirmed"),
            refused: Mutex::default(),
        }
    }

    /// For a call that nobody is waiting for.
    pub fn unattended(package: &str, may_unlock: bool) -> Self {
        Self {
            consent: if may_unlock { Consent::Everything } else { Consent::default() },
            is_read_only: false,
            refusal: say!(HOME_LANGUAGE, "unconfirmed-unattended", package = package),
            refused: Mutex::default(),
        }
    }

    #[must_use]
    pub fn for_command(self, effect: Effect) -> Self {
        Self { is_read_only: effect == Effect::Reads, ..self }
    }

    /// All of the devices pass, or none, so that half of an order is never done.
    pub(super) fn check<'a>(
        &self,
        mut devices: impl Iterator<Item = &'a Device>,
        action: &Action,
        origin: &Origin,
    ) -> Result<(), PluginError> {
        if self.is_read_only {
            return Err(PluginError::denied(say!(HOME_LANGUAGE, "only-reads")));
        }
        if origin.is_restricted() {
            let Some(way_in) = devices.find(|it| it.lets_people_in(action, names_an_entrance))
            else {
                return Ok(());
            };
            let (language, action) = (&origin.language, &action.name);
            let deed = say!(
                language,
                "deed",
                action = action,
                devices = spoken_name(way_in, &[], language)
            );
            return Err(PluginError::new("forbidden", say!(language, "not-for-you", deed = deed)));
        }
        let Consent::Devices(agreed) = &self.consent else { return Ok(()) };
        let mut risky = devices.filter(|device| {
            !agreed.contains(&device.id) && device.lets_people_in(action, names_an_entrance)
        });
        let Some(first) = risky.next() else { return Ok(()) };
        let mut refused = lock(&self.refused);
        for device in [first].into_iter().chain(risky) {
            if refused.iter().all(|(_, known)| known.id != device.id) {
                refused.push((action.name.clone(), device.clone()));
            }
        }
        Err(PluginError::new("unconfirmed", &self.refusal))
    }

    /// If anything was refused: the question to put, and what a "yes" agrees to.
    pub fn question(&self, language: &str) -> Option<(String, Approval)> {
        let refused = lock(&self.refused);
        let all: Vec<&Device> = refused.iter().map(|(_, device)| device).collect();
        let deeds = refused.chunk_by(|one, other| one.0 == other.0).map(|group| {
            let named = if group.len() > MOST_NAMED { MOST_NAMED - 2 } else { group.len() };
            let names =
                group[..named].iter().map(|(_, device)| spoken_name(device, &all, language));
            let others = group.len() - named;
            let others = (others > 0).then(|| say!(language, "other-devices", count = others));
            let devices = wording::list(language, names.chain(others));
            say!(language, "deed", action = group[0].0, devices = devices)
        });
        let consent = Consent::Devices(all.iter().map(|device| device.id.clone()).collect());
        let question = || say!(language, "confirm", deeds = wording::list(language, deeds));
        (!all.is_empty()).then(|| (question(), Approval { consent, ..Approval::default() }))
    }
}

/// Those of a device's actions that would let people in.
pub fn opening_actions(device: &Device, actions: &[String]) -> Vec<String> {
    let opens = |name: &&String| {
        let action = Action { name: (*name).clone(), value: 100.into() };
        device.lets_people_in(&action, names_an_entrance)
    };
    actions.iter().filter(opens).cloned().collect()
}

pub(crate) fn names_an_entrance(name: &str) -> bool {
    words(name).last().is_some_and(|last| is_among(last, &say!(HOME_LANGUAGE, "entrances")))
}

pub(crate) fn spoken_name(device: &Device, among: &[&Device], language: &str) -> String {
    let name = &device.name;
    let is_shared = among.iter().any(|other| other.name == *name && other.id != device.id);
    let is_proper =
        name.contains(['\'', '’']) || words(name).first().is_some_and(|it| is_determiner(it));
    match &device.area {
        Some(area) if is_shared => say!(language, "device-in-area", name = name, area = area),
        _ => say!(language, "device", name = name, proper = is_proper),
    }
}

fn is_determiner(word: &str) -> bool {
    is_among(word, &say!(HOME_LANGUAGE, "determiners"))
}
