//! Words for kinds of device: "lights", "blinds", "garage door".

use super::Entry;
use crate::words::Key;

#[derive(Debug, Clone, Default)]
pub struct Noun {
    pub name: String,
    pub words: Vec<Vec<Key>>,
    /// Domains, each with the class that it needs, if any.
    pub kinds: Vec<(String, Option<String>)>,
    /// Its singular means one device. Otherwise "the light" is every light in the room.
    pub single: bool,
    /// Any device of the domain will do when none has the class.
    pub loose: bool,
    /// It means the whole home unless a place is named.
    pub all: bool,
    /// It is also something that a room has, such as a temperature.
    pub measure: bool,
}

impl Noun {
    /// Reads `domain` or `domain:class`.
    pub fn kind(text: &str) -> (String, Option<String>) {
        let (domain, class) = text.split_once(':').unzip();
        (domain.unwrap_or(text).to_owned(), class.map(str::to_owned))
    }

    /// A device counts as of a class when it says so or its name does.
    pub fn covers(&self, entry: &Entry, loosely: bool) -> bool {
        self.kinds.iter().filter(|(domain, _)| *domain == entry.device.domain).any(|(_, class)| {
            class.is_none()
                || *class == entry.device.class
                || (loosely && self.loose)
                || self.words.iter().any(|word| entry.is_called(word))
        })
    }
}
