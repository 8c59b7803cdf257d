//! Everything that the router knows about a human language, read from `languages/`.

mod load;
mod messages;
mod role;

pub use load::{ENGLISH_FILES, items};
pub use messages::{Messages, fill, say};
pub use role::{Role, Roles};

use crate::Reply;
use crate::home::Noun;
use crate::slots::{Holiday, Stretch};
use crate::words::{KeySet, Phrases, Sounds, Spelling, Token};

pub struct Language {
    pub spelling: Spelling,
    pub sounds: Sounds,
    roles: Vec<Phrases<()>>,
    /// The same phrases in one table.
    any_role: Phrases<Role>,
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
    /// Each as the `FREQ` of a recurrence rule.
    pub repeat_units: Phrases<String>,
    pub frequencies: Phrases<String>,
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
    /// The words that can start a number, and those that can start a date or a time.
    number_starts: KeySet,
    moment_starts: KeySet,
}

impl Language {
    pub fn may_start_number(&self, tokens: &[Token], at: usize) -> bool {
        tokens
            .get(at)
            .is_some_and(|word| word.is_digits() || self.number_starts.contains(&word.key))
    }

    pub fn may_start_moment(&self, tokens: &[Token], at: usize) -> bool {
        tokens
            .get(at)
            .is_some_and(|word| word.is_digits() || self.moment_starts.contains(&word.key))
    }

    /// The roles of all the phrases that start at `at`.
    pub fn roles_at(&self, tokens: &[Token], at: usize) -> Roles {
        self.any_role
            .all_at(tokens, at)
            .fold(Roles::default(), |roles, (_, &role)| roles.with(role))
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
