//! Reading a language's files into tables.

use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;

use serde::Deserialize;

use super::{Language, Messages, Role};
use crate::Reply;
use crate::home::Noun;
use crate::slots::{Holiday, Stretch};
use crate::words::{KeySet, Phrases, Sounds, Spelling};

/// Phrases separated by commas.
type List = String;
/// Lists of phrases by the number that they mean.
type Numbered = BTreeMap<String, List>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Data {
    spelling: Spelling,
    sounds: Sounds,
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
    repeat_units: BTreeMap<String, List>,
    frequencies: BTreeMap<String, List>,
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
    #[serde(default)]
    measure: bool,
}

pub const ENGLISH_FILES: &str = concat!(
    include_str!("../../languages/en/home.toml"),
    include_str!("../../languages/en/time.toml"),
    include_str!("../../languages/en/numbers.toml"),
    include_str!("../../languages/en/grammar.toml"),
    include_str!("../../languages/en/spelling.toml"),
    include_str!("../../languages/en/messages.toml"),
);

static ENGLISH: LazyLock<Language> = LazyLock::new(|| {
    Language::new(toml::from_str(ENGLISH_FILES).expect("the built-in language files are valid"))
});

pub fn items(list: &str) -> impl Iterator<Item = &str> {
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
            measure: noun.measure,
        };
        let names = |list: &List| items(list).map(|name| spelling.tokens(name)).collect();
        let mut language = Self {
            roles,
            any_role: tables.of(data.roles.iter().map(|(role, list)| (*role, list))),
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
            repeat_units: tables.named(&data.repeat_units),
            frequencies: tables.named(&data.frequencies),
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
            number_starts: KeySet::default(),
            moment_starts: KeySet::default(),
        };
        language.list_starts();
        language
    }

    /// The parsers in `slots` try no word but these, so a table that they start with belongs here.
    fn list_starts(&mut self) {
        let of_role = |role: Role| self.roles[role as usize].first_words();
        let numbers = [&self.cardinals, &self.scales, &self.ordinals, &self.fractions];
        self.number_starts.extend(numbers.into_iter().flat_map(Phrases::first_words));
        self.number_starts.extend([Role::Article, Role::Point].into_iter().flat_map(of_role));
        let names = [
            &self.days,
            &self.years,
            &self.weekdays,
            &self.months,
            &self.periods,
            &self.clock_names,
        ];
        let leads = [Role::Next, Role::Previous, Role::Within, Role::During];
        self.moment_starts.extend(&self.number_starts);
        self.moment_starts.extend(names.into_iter().flat_map(Phrases::first_words));
        self.moment_starts.extend(self.stretches.first_words().chain(self.holidays.first_words()));
        self.moment_starts.extend(leads.into_iter().flat_map(of_role));
    }
}
