//! A device's own modes, presets, sources and options, and which of them some words mean.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use jarvis_sdk::wording::{alternatives, list};

use crate::english;
use crate::query::Reading;
use crate::verb::Verb;

/// Each action, the attribute that lists its values, and the one that holds the current value if
/// the state does not. People do not know which list a word is in, so all are searched.
const LISTS: [(Verb, &str, Option<&str>); 4] = [
    (Verb::SetMode, "modes", None),
    (Verb::SetPreset, "presets", Some("preset")),
    (Verb::SetSource, "sources", Some("source")),
    (Verb::SetOption, "options", None),
];
/// More than this are too many to listen to.
const MOST_NAMED: usize = 8;
/// In a shorter word, one wrong letter makes another word.
const SHORTEST_MISHEARD: usize = 5;

/// A value as the device spells it, and the action that sets it.
pub type Offer<'a> = (Verb, &'a str);

pub fn is_chosen_by(verb: Verb) -> bool {
    LISTS.iter().any(|(listed, ..)| *listed == verb)
}

pub fn offered<'a>(Reading { device, state }: &'a Reading) -> Vec<Offer<'a>> {
    let able = LISTS.iter().filter(|(verb, ..)| device.can(verb.as_str()));
    able.flat_map(|&(verb, list, _)| {
        let values = state.attributes.get(list).and_then(Value::as_array).into_iter().flatten();
        values.filter_map(move |value| Some((verb, value.as_str()?)))
    })
    .collect()
}

/// What `verb` would have to set to leave the device as it is.
pub fn current<'a>(Reading { device, state }: &'a Reading, verb: Verb) -> Option<&'a str> {
    match LISTS.iter().find(|(listed, ..)| *listed == verb)? {
        (_, _, Some(attribute)) => state.text(attribute),
        _ => device.can(verb.as_str()).then_some(&*state.state).filter(|now| *now != "unknown"),
    }
}

/// What the device is set to, in words.
pub fn settings(reading: &Reading) -> Vec<String> {
    let values = LISTS.iter().filter_map(|(verb, ..)| current(reading, *verb));
    values.filter(|value| *value != "none").map(spoken).collect()
}

pub fn is_set_to(reading: &Reading, said: &str) -> bool {
    let meant = meant(&offered(reading), said);
    meant.into_iter().any(|(verb, value)| current(reading, verb) == Some(value))
}

/// The one value that the words mean. Of two that are spelled alike, that of the `asked` list.
pub fn pick<'a>(reading: &'a Reading, asked: Verb, said: &str) -> Option<Offer<'a>> {
    let meant = meant(&offered(reading), said);
    let &(_, first) = meant.first()?;
    let best = meant.iter().find(|(verb, _)| *verb == asked).unwrap_or(&meant[0]);
    meant.iter().all(|(_, value)| value.eq_ignore_ascii_case(first)).then_some(*best)
}

/// The values that fit best: as written, as said, by another name, by a part, or misheard.
pub fn meant<'a>(offers: &[Offer<'a>], said: &str) -> Vec<Offer<'a>> {
    let words = english::choice_words(said);
    let joined = words.concat();
    let digits = |text: &str| text.chars().filter(char::is_ascii_digit).collect::<String>();
    let distance = |value: &str| {
        let own = english::choice_words(value);
        let own_joined = own.concat();
        let is_misheard = || {
            joined.len() >= SHORTEST_MISHEARD
                && digits(&joined) == digits(&own_joined)
                && strsim::damerau_levenshtein(&joined, &own_joined) == 1
        };
        match () {
            () if spoken(value).eq_ignore_ascii_case(&spoken(said)) => Some(0),
            () if words.is_empty() => None,
            () if own_joined == joined => Some(1),
            () if english::are_synonyms(&own_joined, &joined) => Some(2),
            () if words.iter().all(|word| own.contains(word)) => Some(3),
            () => is_misheard().then_some(4),
        }
    };
    let distances: Vec<_> = offers.iter().map(|(_, value)| distance(value)).collect();
    let least = distances.iter().flatten().min();
    let fitting =
        offers.iter().zip(&distances).filter(|(_, it)| it.is_some() && it.as_ref() == least);
    fitting.map(|(offer, _)| *offer).collect()
}

/// Asks for one of the values that fit, or else says that none does and offers them all.
pub fn question(reading: &Reading, device: &str, said: Option<&str>, parameter: &str) -> Error {
    let all = offered(reading);
    let fitting = said.map(|said| meant(&all, said)).unwrap_or_default();
    let names = names(if fitting.is_empty() { &all } else { &fitting });
    let choices = alternatives(abridged(&names));
    let question = match said.filter(|_| fitting.is_empty()) {
        Some(said) => message!("no-such-choice", device, said, choices),
        None => message!("which-choice", choices),
    };
    Error::ask(parameter, jarvis_sdk::wording::capitalized(&question)).options(names)
}

/// All of the device's values, in words.
pub fn recited(reading: &Reading) -> Option<String> {
    let names = names(&offered(reading));
    (!names.is_empty()).then(|| list(abridged(&names)))
}

pub fn spoken(value: &str) -> String {
    value.replace('_', " ")
}

fn names(offers: &[Offer]) -> Vec<String> {
    let mut seen = std::collections::BTreeSet::new();
    let names = offers.iter().map(|(_, value)| spoken(value));
    names.filter(|name| seen.insert(name.to_lowercase())).collect()
}

fn abridged(names: &[String]) -> Vec<String> {
    let (named, others) =
        names.split_at(if names.len() > MOST_NAMED + 2 { MOST_NAMED } else { names.len() });
    let others = (!others.is_empty()).then(|| message!("others", count = others.len()));
    named.iter().cloned().chain(others).collect()
}
