//! What passes between speech and the router: which words may come next, and how sure a reading is.

use std::rc::Rc;
use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// How far the words of a spoken request can be trusted.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
pub enum Clarity {
    /// Typed, or heard beyond doubt.
    #[default]
    Clear,
    /// Good enough to act on, but not to skip a command's own "are you sure?".
    Likely,
    /// Something else may well have been said, so nothing is changed unasked.
    Doubtful,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Heard {
    /// Empty for silence, noise and talk that could not be made out.
    pub text: String,
    pub clarity: Clarity,
}

impl Heard {
    pub fn clearly(text: String) -> Self {
        Self { text, clarity: Clarity::Clear }
    }
}

/// A point in the sentences that a [`Guide`] knows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place(pub usize);

/// One way of writing a word, or a few words such as "what's".
#[derive(Debug, PartialEq)]
pub struct Word {
    /// As a recogniser may write it: "12".
    pub written: String,
    /// As the router should be given it: "twelve".
    pub meant: String,
    /// The guide's own names for its parts.
    pub keys: Vec<u64>,
}

/// A word that may come next.
#[derive(Debug)]
pub struct Choice {
    pub forms: Vec<Arc<Word>>,
    pub prior: f32,
    /// It may stand anywhere, like "the", so its prior says little.
    pub is_filler: bool,
}

/// What may come after a [`Place`]. A prior is the natural logarithm of how likely a thing is to
/// be said there, whatever the sound.
#[derive(Debug, Default)]
pub struct Next {
    pub choices: Vec<Choice>,
    /// Where a number in digits leads, and its prior.
    pub numeral: Option<(Place, f32)>,
    /// Where a word of free text leads, and its prior.
    pub any: Option<(Place, f32)>,
    /// The prior of ending here.
    pub end: Option<f32>,
}

/// What a whole sentence asks for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Meaning {
    /// Equal for sentences that would do the same.
    pub id: u64,
    /// People say it less often than a plain command: it lacks something, or ignores a question.
    pub is_odd: bool,
    /// It changes nothing.
    pub is_harmless: bool,
}

/// The sentences that are worth listening for, a word at a time. They may be more than are
/// understood, so [`Guide::meaning`] has the last word.
pub trait Guide {
    fn start(&self) -> Place;
    /// The start of the sentences of the one command that a garbled `text` is about, and its prior.
    fn start_near(&self, text: &str) -> Option<(Place, f32)>;
    /// Gives a free reading, from which the guide picks the names to expect out of long lists.
    fn attend(&self, text: &str);
    /// Those of the home's devices and places, and those that were picked.
    fn names(&self) -> Vec<String>;
    fn next(&self, place: Place) -> Rc<Next>;
    /// With the prior of the word's parts after the first. `None` if they do not fit.
    fn after(&self, place: Place, word: &Word) -> Option<(Place, f32)>;
    /// `None` for a paraphrase, and for plain talk.
    fn meaning(&self, text: &str) -> Option<Meaning>;
    /// Whether `text` leaves out a word of `rival` that would turn it around, such as "don't".
    fn contradicts(&self, text: &str, rival: &str) -> bool;
}
