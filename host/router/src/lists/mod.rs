//! The values that packages give at run time, such as stops or albums.

mod index;
mod name;

use std::ops::Range;
use std::sync::OnceLock;

pub use index::Found;
use index::Index;
use jarvis_types::KnownValue;
use serde_json::Value;

use crate::clause::Clause;
use crate::draft::Draft;
use crate::language::Language;
use crate::tuning::{COST_AMBIGUOUS, COST_FREE_WORD, COST_NEAR_NAME};
use crate::turn::Turn;
use crate::words::Token;

/// One of a package's lists. It is read and indexed when a sentence first needs it.
pub struct ValueList {
    source: String,
    name: String,
    read: Box<dyn Fn() -> Vec<KnownValue> + Send + Sync>,
    index: OnceLock<Index>,
}

impl ValueList {
    pub fn new(
        source: &str,
        name: &str,
        read: impl Fn() -> Vec<KnownValue> + Send + Sync + 'static,
    ) -> Self {
        Self {
            source: source.into(),
            name: name.into(),
            read: Box::new(read),
            index: OnceLock::new(),
        }
    }

    /// Makes the index now, so that no sentence waits for it.
    pub fn prepare(&self) {
        self.index();
    }

    pub(crate) fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(Language::english(), (self.read)()))
    }

    pub(crate) fn has(&self, words: &[Token]) -> bool {
        matches!(self.find(words), Found::Exactly(_) | Found::Nearly(_))
    }

    /// What some words name. They may include the list's own name: "route 12".
    pub(crate) fn find(&self, words: &[Token]) -> Found<'_> {
        let found = self.index().find(words);
        let own = Language::english().spelling.keys(&self.name);
        let rest: Vec<Token> = words.iter().filter(|it| !own.contains(&it.key)).cloned().collect();
        match found {
            Found::Nothing if rest.len() < words.len() => self.index().find(&rest),
            found => found,
        }
    }
}

impl std::fmt::Debug for ValueList {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{} of {}", self.name, self.source)
    }
}

impl<'a> Turn<'a> {
    /// The position in the context of the list that serves a slot.
    pub fn list_position(&self, group: usize, slot: usize) -> Option<usize> {
        let (group, vocabulary) = (self.group(group), self.vocabulary);
        let slot = Some(&group.slots[slot]).filter(|slot| slot.kind.is_free())?;
        let owner = &vocabulary.sources[vocabulary.commands[group.command].source];
        self.context.lists.iter().position(|list| list.name == slot.list && list.source == *owner)
    }

    pub fn list(&self, group: usize, slot: usize) -> Option<&'a ValueList> {
        Some(&self.context.lists[self.list_position(group, slot)?])
    }

    /// The runs of words that are whole names in a slot's list.
    pub fn listed_runs(&self, clause: &Clause, group: usize, slot: usize) -> Vec<Range<usize>> {
        self.list(group, slot).map(|list| list.index().spot(&clause.tokens)).unwrap_or_default()
    }

    /// Puts the value that a slot's words name in their place. Words that name none stay as they
    /// are, since the plugin may know better than its list.
    pub fn settle_value(&self, draft: &mut Draft, slot: usize) {
        let Some(list) = self.list(draft.group, slot) else { return };
        let (is_item, texts) =
            match draft.arguments.get_mut(&self.group(draft.group).slots[slot].name) {
                Some(Value::Array(items)) => (true, &mut items[..]),
                Some(text) => (false, std::slice::from_mut(text)),
                None => return,
            };
        for text in texts {
            let words = self.vocabulary.language.spelling.tokens(text.as_str().unwrap_or_default());
            let cost = match list.find(&words) {
                Found::Exactly(value) => {
                    *text = value.into();
                    0
                }
                Found::Nearly(value) => {
                    (*text, draft.certain) = (value.into(), false);
                    COST_NEAR_NAME
                }
                Found::Perhaps(names) if !is_item => {
                    draft.offer = Some((slot, names.into_iter().map(str::to_owned).collect()));
                    COST_AMBIGUOUS
                }
                _ => {
                    draft.is_unlisted = true;
                    continue;
                }
            };
            draft.cost = draft.cost.saturating_sub(COST_FREE_WORD * words.len() as u32) + cost;
        }
        if draft.offer.as_ref().is_some_and(|(offered, _)| *offered == slot) {
            draft.arguments.remove(&self.group(draft.group).slots[slot].name);
        }
    }
}
