//! Everything that the router knows about a human language, read from `languages/`.

mod messages;
mod role;

use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;

pub use messages::{Messages, fill, say};
pub use role::Role;
use serde::Deserialize;

use crate::Reply;
use crate::home::Noun;
use crate::slots::{Holiday, Stretch};
use crate::words::{KeySet, Phrases, Sounds, Spelling, Token};

/// Phrases separated by commas.
type List = String;
/// Lists of phrases by the number that they mean.
type Numbered = BTreeMap<String, List>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Data {
    spelling: Spelling,
    sounds: Sounds,
    misheard: BTreeMap<String, List>,
    roles: HashMap<Role, List>,
    replies: HashMap<Reply, List>,
    cardinals: Numbered,
    scales: Numbered,
    ordinals: Numbered,
    fractions: Numbered,
    levels: Numbered,
    units: Numbered,
    days: Numbered,
    years: Numbered,
    weekdays: Numbered,
    weekday_sets: BTreeMap<String, List>,
    months: Numbered,
    periods: Numbered,
    clock_names: Numbered,
    calendar: CalendarData,
    rooms: Vec<List>,
    nouns: Vec<NounData>,
    named_only: Vec<String>,
    messages: Messages,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CalendarData {
    stretches: Vec<(Stretch, i64, List)>,
    holidays: Vec<(Holiday, List)>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct NounData {
    words: List,
    kinds: List,
    #[serde(default)]
    single: bool,
    #[serde(default)]
    loose: bool,
    #[serde(default)]
    all: bool,
}

pub struct Language {
    pub spelling: Spelling,
    pub sounds: Sounds,
    pub misheard: Phrases<String>,
    roles: Vec<Phrases<()>>,
    pub replies: Phrases<Reply>,
    pub cardinals: Phrases<f64>,
    pub scales: Phrases<f64>,
    pub ordinals: Phrases<f64>,
    /// Denominators.
    pub fractions: Phrases<f64>,
    pub levels: Phrases<f64>,
    /// Seconds in each unit of time.
    pub units: Phrases<f64>,
    /// Days from today.
    pub days: Phrases<f64>,
    pub years: Phrases<f64>,
    /// Monday is 0.
    pub weekdays: Phrases<f64>,
    /// The digits of the weekdays in each set.
    pub weekday_sets: Phrases<String>,
    pub months: Phrases<f64>,
    /// The hour in the middle of each part of the day.
    pub periods: Phrases<f64>,
    pub clock_names: Phrases<f64>,
    pub stretches: Phrases<(Stretch, i64)>,
    pub holidays: Phrases<Holiday>,
    /// Names that rooms often have, grouped by meaning, and the group of each.
    pub rooms: Vec<Vec<Vec<Token>>>,
    pub room_names: Phrases<usize>,
    pub nouns: Vec<Noun>,
    pub noun_names: Phrases<usize>,
    /// Domains whose devices are reached only by name.
    pub named_only: Vec<String>,
    pub messages: Messages,
    /// Every word above.
    pub known: KeySet,
}

static ENGLISH: LazyLock<Language> = LazyLock::new(|| {
    let text = concat!(
        include_str!("../../languages/en/home.toml"),
        include_str!("../../languages/en/time.toml"),
        include_str!("../../languages/en/numbers.toml"),
        include_str!("../../languages/en/grammar.toml"),
        include_str!("../../languages/en/spelling.toml"),
        include_str!("../../languages/en/messages.toml"),
    );
    Language::new(toml::from_str(text).expect("the built-in language files are valid"))
});

fn items(list: &str) -> impl Iterator<Item = &str> {
    list.split(',').map(str::trim).filter(|item| !item.is_empty())
}

/// Builds phrase tables and remembers their words.
struct Tables<'a> {
    spelling: &'a Spelling,
    known: KeySet,
}

impl Tables<'_> {
    fn of<'l, T: Clone>(&mut self, lists: impl IntoIterator<Item = (T, &'l List)>) -> Phrases<T> {
        let mut phrases = Phrases::default();
        for (value, list) in lists {
            items(list).for_each(|item| phrases.insert(self.spelling.keys(item), value.clone()));
        }
        self.known.extend(phrases.words());
        phrases
    }

    fn numbered(&mut self, lists: &Numbered) -> Phrases<f64> {
        let number = |text: &str| text.parse().expect("the language files' keys are numbers");
        self.of(lists.iter().map(|(value, list)| (number(value), list)))
    }

    fn named(&mut self, lists: &BTreeMap<String, List>) -> Phrases<String> {
        self.of(lists.iter().map(|(value, list)| (value.clone(), list)))
    }
}

impl Language {
    pub fn english() -> &'static Self {
        &ENGLISH
    }

    fn new(data: Data) -> Self {
        let spelling = &data.spelling;
        let mut tables = Tables { spelling, known: KeySet::default() };
        let mut roles = vec![Phrases::default(); Role::COUNT];
        for (role, list) in &data.roles {
            roles[*role as usize] = tables.of([((), list)]);
        }
        let noun = |noun: &NounData| Noun {
            name: items(&noun.words).next().unwrap_or_default().to_owned(),
            words: items(&noun.words).map(|word| spelling.keys(word)).collect(),
            kinds: items(&noun.kinds).map(Noun::kind).collect(),
            single: noun.single,
            loose: noun.loose,
            all: noun.all,
        };
        let names = |list: &List| items(list).map(|name| spelling.tokens(name)).collect();
        Self {
            roles,
            misheard: tables.named(&data.misheard),
            replies: tables.of(data.replies.iter().map(|(reply, list)| (*reply, list))),
            cardinals: tables.numbered(&data.cardinals),
            scales: tables.numbered(&data.scales),
            ordinals: tables.numbered(&data.ordinals),
            fractions: tables.numbered(&data.fractions),
            levels: tables.numbered(&data.levels),
            units: tables.numbered(&data.units),
            days: tables.numbered(&data.days),
            years: tables.numbered(&data.years),
            weekdays: tables.numbered(&data.weekdays),
            weekday_sets: tables.named(&data.weekday_sets),
            months: tables.numbered(&data.months),
            periods: tables.numbered(&data.periods),
            clock_names: tables.numbered(&data.clock_names),
            stretches: tables.of(data
                .calendar
                .stretches
                .iter()
                .map(|(unit, by, list)| ((*unit, *by), list))),
            holidays: tables.of(data.calendar.holidays.iter().map(|(day, list)| (*day, list))),
            rooms: data.rooms.iter().map(names).collect(),
            room_names: tables.of(data.rooms.iter().enumerate()),
            nouns: data.nouns.iter().map(noun).collect(),
            noun_names: tables.of(data.nouns.iter().map(|noun| &noun.words).enumerate()),
            known: tables.known,
            named_only: data.named_only,
            messages: data.messages,
            sounds: data.sounds,
            spelling: data.spelling,
        }
    }

    /// The position after the longest phrase of this role that starts at `at`.
    pub fn after(&self, role: Role, tokens: &[Token], at: usize) -> Option<usize> {
        self.roles[role as usize].at(tokens, at).map(|(end, ())| end)
    }

    pub fn is(&self, role: Role, tokens: &[Token], at: usize) -> bool {
        self.after(role, tokens, at).is_some()
    }

    /// The position after the longest phrase of any of these roles.
    pub fn after_any(&self, roles: &[Role], tokens: &[Token], at: usize) -> Option<usize> {
        roles.iter().filter_map(|&role| self.after(role, tokens, at)).max()
    }

    /// The first position from `at` that starts no phrase of these roles.
    pub fn skip(&self, roles: &[Role], tokens: &[Token], mut at: usize) -> usize {
        while let Some(end) = self.after_any(roles, tokens, at) {
            at = end;
        }
        at
    }

    /// Whether the word says something by itself, unlike "the" or "of".
    pub fn is_content(&self, token: &Token) -> bool {
        let alone = std::slice::from_ref(token);
        !token.is_symbol() && self.after_any(&[Role::Function, Role::Filler], alone, 0).is_none()
    }

    pub fn noun(&self, name: &str) -> Option<&Noun> {
        let tokens = self.spelling.tokens(name);
        let (end, &index) = self.noun_names.at(&tokens, 0)?;
        (end == tokens.len()).then(|| &self.nouns[index])
    }

    /// "A, B or C", given the last link.
    pub fn list(items: &[String], link: &str) -> String {
        match items {
            [most @ .., last] if !most.is_empty() => format!("{} {link} {last}", most.join(", ")),
            _ => items.concat(),
        }
    }
}
