//! The home's devices and places, indexed by the words that name them.

mod describe;
mod hints;
mod homophones;
mod mention;
mod noun;
mod resolve;
mod target;

use std::collections::HashMap;
use std::sync::OnceLock;

use jarvis_types::Device;
pub use mention::{Mention, Said};
pub use noun::Noun;
pub use resolve::{Found, Lack, Resolution, Wanted};
pub use target::{Target, target_ends};

use crate::clause::Clause;
use crate::hearing::Names;
use crate::language::{Language, Role, fill};
use crate::slots::{cardinals, longest, ordinal};
use crate::words::{Key, KeyMap, KeySet, Lexicon, Phrases, Token, key_of, key_of_all};

/// A device's position in the home's list.
pub type DeviceIndex = usize;

pub struct Entry {
    pub device: Device,
    /// The telling words of its name and of each alias.
    names: Vec<Vec<Key>>,
    /// The last word of each that is no number: what the device is.
    heads: Vec<Key>,
    /// Its area and floor.
    places: [Option<usize>; 2],
    /// For a group, the devices that it drives. `None` is one that the home does not know.
    members: Vec<Option<DeviceIndex>>,
    /// Its manager takes it for the thermometer, or the like, of its whole area.
    speaks_for_area: bool,
}

impl Entry {
    fn is_called(&self, words: &[Key]) -> bool {
        self.names.iter().any(|name| words.iter().all(|word| name.contains(word)))
    }
}

struct Place {
    name: String,
    aliases: Vec<String>,
    words: Vec<Key>,
    is_area: bool,
    devices: Vec<DeviceIndex>,
}

/// An index of devices. Build it once and again when they change.
pub struct Home {
    language: &'static Language,
    entries: Vec<Entry>,
    places: Vec<Place>,
    /// By [`key_of_all`] of their words, as are `by_name`.
    place_names: KeyMap<usize>,
    by_name: KeyMap<Vec<DeviceIndex>>,
    /// Each word of a name or place: its spelling and its devices.
    by_word: KeyMap<(String, Vec<DeviceIndex>)>,
    by_id: HashMap<String, DeviceIndex>,
    by_domain: HashMap<String, Vec<DeviceIndex>>,
    /// Names such as "Lights Out", whose small words would otherwise be read as grammar.
    odd_names: Phrases<Vec<Key>>,
    /// Every way in which a word of `by_word` begins.
    beginnings: KeySet,
    /// Needed only for a word that is not known.
    sounds: OnceLock<Lexicon<Vec<Key>>>,
    /// Needed only for speech.
    names: OnceLock<Names>,
}

impl Default for Home {
    fn default() -> Self {
        Self::new(&[])
    }
}

/// The word at `at` as names spell it, so that "two" is "2" and "1st" is "first".
fn name_word(language: &Language, tokens: &[Token], at: usize) -> (usize, Key) {
    if let Some((end, rank)) = ordinal(language, tokens, at) {
        (end, key_of(&format!("#{rank}")))
    } else if let Some((end, number)) =
        longest(cardinals(language, tokens, at)).filter(|_| !tokens[at].is_digits())
    {
        (end, key_of(&number.to_string()))
    } else {
        (at + 1, tokens[at].key)
    }
}

/// The telling words of a name, each with its spelling.
fn name_words<'t>(language: &Language, tokens: &'t [Token]) -> Vec<(Key, &'t str)> {
    let (mut words, mut at) = (Vec::new(), 0);
    while let Some(token) = tokens.get(at) {
        let (end, key) = name_word(language, tokens, at);
        // The letter of "Lamp A" is not the article.
        if language.is_content(token) || (at > 0 && end == tokens.len() && token.text.len() == 1) {
            words.push((key, token.text.as_str()));
        }
        at = end;
    }
    if words.is_empty() {
        words.extend(tokens.iter().map(|token| (token.key, token.text.as_str())));
    }
    words
}

/// A name, and the same with its joined letters run together: "A/C" is also "AC".
fn spellings(name: &str) -> Vec<String> {
    let joins = |(at, c): &(usize, char)| {
        "-/.".contains(*c)
            && name[..*at].ends_with(char::is_alphabetic)
            && name[at + 1..].starts_with(char::is_alphabetic)
    };
    let mut spellings = vec![
        name.to_owned(),
        name.char_indices().filter(|it| !joins(it)).map(|(_, c)| c).collect(),
    ];
    spellings.dedup();
    spellings
}

fn keys(words: &[(Key, &str)]) -> Vec<Key> {
    words.iter().map(|(key, _)| *key).collect()
}

impl Home {
    pub fn new(devices: &[Device]) -> Self {
        let mut home = Self {
            language: Language::english(),
            entries: Vec::with_capacity(devices.len()),
            places: Vec::new(),
            place_names: KeyMap::default(),
            by_name: KeyMap::default(),
            by_word: KeyMap::default(),
            by_id: HashMap::new(),
            by_domain: HashMap::new(),
            odd_names: Phrases::default(),
            beginnings: KeySet::default(),
            sounds: OnceLock::new(),
            names: OnceLock::new(),
        };
        devices.iter().for_each(|device| home.add(device));
        devices.iter().for_each(|device| home.take_hints(device));
        home.add_place_synonyms();
        home
    }

    fn add(&mut self, device: &Device) {
        let index = self.entries.len();
        if self.by_id.contains_key(&device.id) {
            return;
        }
        self.by_id.insert(device.id.clone(), index);
        self.by_domain.entry(device.domain.clone()).or_default().push(index);
        let (mut names, mut heads) = (Vec::new(), Vec::new());
        for name in
            std::iter::once(&device.name).chain(&device.aliases).flat_map(|it| spellings(it))
        {
            let mut tokens = self.language.spelling.tokens(&name);
            tokens.retain(|token| !token.is_symbol());
            let words = name_words(self.language, &tokens);
            self.index_words(&words, index);
            let is_label = |at: usize| {
                tokens[at].text.len() == 1 || !cardinals(self.language, &tokens, at).is_empty()
            };
            heads.extend((0..tokens.len()).rfind(|&at| !is_label(at)).map(|at| tokens[at].key));
            if tokens.iter().any(|token| !self.language.is_content(token)) {
                self.odd_names.insert(tokens.iter().map(|token| token.key).collect(), keys(&words));
            }
            self.by_name.entry(key_of_all(keys(&words))).or_default().push(index);
            names.extend(Some(keys(&words)).filter(|name| !name.is_empty()));
        }
        let places = [(&device.area, true), (&device.floor, false)]
            .map(|(name, is_area)| self.add_to_place(name.as_deref()?, is_area, index));
        let device = Device { details: serde_json::Value::Null, ..device.clone() };
        self.entries.push(Entry {
            device,
            names,
            heads,
            places,
            members: Vec::new(),
            speaks_for_area: false,
        });
    }

    fn index_words(&mut self, words: &[(Key, &str)], index: DeviceIndex) {
        for &(key, text) in words {
            let (_, devices) = self.by_word.entry(key).or_insert_with(|| {
                self.beginnings
                    .extend((1..text.len()).filter_map(|end| text.get(..end)).map(key_of));
                (text.to_owned(), Vec::new())
            });
            if devices.last() != Some(&index) {
                devices.push(index);
            }
        }
    }

    fn add_to_place(&mut self, name: &str, is_area: bool, index: DeviceIndex) -> Option<usize> {
        let tokens = self.language.spelling.tokens(name);
        let words = Some(name_words(self.language, &tokens)).filter(|words| !words.is_empty())?;
        self.index_words(&words, index);
        let place = *self.place_names.entry(key_of_all(keys(&words))).or_insert(self.places.len());
        if place == self.places.len() {
            let name = name.to_owned();
            self.places.push(Place {
                name,
                aliases: Vec::new(),
                words: keys(&words),
                is_area,
                devices: Vec::new(),
            });
        }
        if self.places[place].devices.last() != Some(&index) {
            self.places[place].devices.push(index);
        }
        Some(place)
    }

    /// "The lounge" is the Living Room, and "the bedroom" the Main Bedroom, if no other could be.
    fn add_place_synonyms(&mut self) {
        for room in &self.language.rooms {
            let names: Vec<_> =
                room.iter().map(|name| keys(&name_words(self.language, name))).collect();
            let like =
                |place: &usize| names.iter().any(|name| self.places[*place].words.ends_with(name));
            if let [only] = (0..self.places.len()).filter(like).collect::<Vec<_>>()[..] {
                for name in names {
                    self.place_names.entry(key_of_all(name)).or_insert(only);
                }
            }
        }
    }

    fn place_named(&self, name: &str) -> Option<usize> {
        let tokens = self.language.spelling.tokens(name);
        self.place_names.get(&key_of_all(keys(&name_words(self.language, &tokens)))).copied()
    }

    pub(crate) fn device(&self, index: DeviceIndex) -> &Device {
        &self.entries[index].device
    }

    pub(crate) fn index_of(&self, id: &str) -> Option<DeviceIndex> {
        self.by_id.get(id).copied()
    }

    pub(crate) fn has_word(&self, word: Key) -> bool {
        self.by_word.contains_key(&word)
    }

    /// The area named at `at`, after any preposition. "Here" is the speaker's room.
    pub(crate) fn area_at(
        &self,
        clause: &Clause,
        at: usize,
        room: Option<&str>,
    ) -> Option<(usize, String)> {
        if let Some(end) = clause.after(Role::Here, at) {
            return Some((end, room?.to_owned()));
        }
        let at = clause.past_fillers(clause.after(Role::Preposition, at).unwrap_or(at));
        let mention = self.mention(clause, at)?;
        let Said::Term(term) = mention.said else { return None };
        let place = &self.places[term.place?];
        place.is_area.then(|| (mention.range.end, place.name.clone()))
    }

    /// The devices whose whole name starts at `at`.
    pub(crate) fn names_at(&self, clause: &Clause, at: usize) -> Vec<(usize, DeviceIndex)> {
        let odd = self.odd_names.at(&clause.tokens, at).map(|(end, words)| (end, words.clone()));
        let runs = self.runs(clause, at).into_iter().chain(odd);
        let named =
            runs.filter_map(|(end, words)| Some((end, self.by_name.get(&key_of_all(words))?)));
        named.flat_map(|(end, devices)| devices.iter().map(move |&device| (end, device))).collect()
    }

    /// The commonest word for what a device is.
    pub(crate) fn noun_for(&self, index: DeviceIndex) -> Option<&'static str> {
        let noun = self.language.nouns.iter().find(|noun| noun.covers(&self.entries[index], false));
        noun.map(|noun| noun.name.as_str())
    }

    /// A noun for "more devices like these".
    pub(crate) fn noun_like(&self, devices: &[DeviceIndex]) -> Noun {
        let devices = devices.iter().map(|&index| self.device(index));
        let mut kinds: Vec<_> =
            devices.map(|device| (device.domain.clone(), device.class.clone())).collect();
        kinds.sort();
        kinds.dedup();
        Noun { kinds, ..Noun::default() }
    }

    fn label_with_area(&self, index: DeviceIndex) -> String {
        let device = self.device(index);
        let Some(area) = &device.area else { return device.name.clone() };
        let message = &self.language.messages.device_in_area;
        fill(message, |gap| if gap == "area" { area } else { &device.name }.clone())
    }

    /// Names that tell these devices apart.
    pub(crate) fn labels(&self, devices: &[DeviceIndex]) -> Vec<String> {
        let label = |&index: &DeviceIndex| {
            let name = &self.device(index).name;
            let namesakes = self.entries[index]
                .names
                .first()
                .and_then(|name| self.by_name.get(&key_of_all(name.clone())));
            let shared = namesakes.is_some_and(|all| all.iter().any(|&other| other != index));
            if shared { self.label_with_area(index) } else { name.clone() }
        };
        devices.iter().map(label).collect()
    }

    /// The devices that [`Self::labels`] would call `label`.
    pub(crate) fn labelled(&self, label: &str) -> Vec<DeviceIndex> {
        let tokens = self.language.spelling.tokens(label);
        let words = keys(&name_words(self.language, &tokens));
        let lists = words.iter().filter_map(|word| self.by_word.get(word)).map(|(_, list)| list);
        let fewest = lists.min_by_key(|list| list.len()).into_iter().flatten().copied();
        fewest
            .filter(|&index| {
                self.device(index).name == label || self.label_with_area(index) == label
            })
            .collect()
    }

    /// Whether the device's whole name starts at `at`, and no other's name holds that one.
    pub(crate) fn is_only_name_at(&self, clause: &Clause, at: usize, device: DeviceIndex) -> bool {
        let is_in_another = |name: &Vec<Key>| {
            let others = self.by_word.get(&name[0]).into_iter().flat_map(|(_, devices)| devices);
            others
                .filter(|other| **other != device)
                .any(|other| self.entries[*other].is_called(name))
        };
        self.names_at(clause, at).iter().any(|(_, named)| *named == device)
            && !self.entries[device].names.iter().any(is_in_another)
    }

    pub(crate) fn names(&self) -> &Names {
        self.names.get_or_init(|| Names::new(self.language, self))
    }

    /// With their aliases.
    pub fn device_names(&self) -> impl Iterator<Item = &String> {
        let devices = self.entries.iter().map(|entry| &entry.device);
        devices.flat_map(|device| std::iter::once(&device.name).chain(&device.aliases))
    }

    pub fn place_names(&self) -> impl Iterator<Item = &String> {
        self.places.iter().flat_map(|place| std::iter::once(&place.name).chain(&place.aliases))
    }
}
