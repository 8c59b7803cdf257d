//! One reading of a clause, before it becomes a call.

use jarvis_types::Arguments;

use crate::home::DeviceIndex;

/// How well a reading fits the home, best first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    #[default]
    Good,
    /// The home has no device for it.
    Lacking,
    /// It may not be about devices at all.
    Doubtful,
}

/// One reading of a clause.
#[derive(Debug, Clone, Default)]
pub struct Draft {
    pub group: usize,
    pub arguments: Arguments,
    pub fit: Fit,
    pub cost: u32,
    pub certain: bool,
    /// The kind of device went unsaid.
    pub assumed: bool,
    /// A parameter whose devices are unclear, with the candidates.
    pub unclear: Option<(usize, Vec<DeviceIndex>)>,
    /// A parameter whose words may be any of these names in its list.
    pub offer: Option<(usize, Vec<String>)>,
    /// The devices of a standing order, which a later "it" means.
    pub ordered: Vec<DeviceIndex>,
    /// A value is not in its parameter's list.
    pub is_unlisted: bool,
    /// What the home lacks.
    pub lack: Option<String>,
    /// Free text in it has an "and" that might instead start another command.
    pub splittable: bool,
    /// Its template has more than one word of its own: "turn on", not just "open".
    pub telling: bool,
    pub doubt: Option<Doubt>,
    /// What to say of words that it makes no use of.
    pub left_out: Option<String>,
    /// It takes the place of the turn before.
    pub replaces: bool,
    pub evidence: String,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Doubt {
    Meaning,
    /// It was asked for some other time, or on a condition, and can only be done now.
    Timing,
}

impl Draft {
    pub fn refusal(&self) -> Option<&String> {
        self.lack.as_ref().filter(|_| self.unclear.is_none())
    }
}
