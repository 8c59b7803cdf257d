//! The roles that small words play.

use serde::Deserialize;

/// `languages/en/grammar.toml` explains each.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    Filler,
    Address,
    Request,
    Inquiry,
    Closing,
    Noise,
    Dangling,
    Opener,
    Function,
    Placeholder,
    Question,
    Suggestion,
    Negation,
    NotNegation,
    Reverser,
    Remark,
    Condition,
    Subject,
    And,
    Then,
    Reason,
    Comment,
    Correction,
    Hesitation,
    Continuation,
    Replacement,
    Retraction,
    Substitute,
    Companion,
    Creation,
    Preposition,
    All,
    Both,
    Except,
    Untouched,
    Here,
    Everywhere,
    Pronoun,
    One,
    Last,
    AlsoVerb,
    FirstVerb,
    Numbered,
    Article,
    Of,
    From,
    By,
    Minus,
    Point,
    NumberLink,
    Percent,
    Degrees,
    OrdinalSuffix,
    Extra,
    TimeLink,
    ClockLink,
    Within,
    During,
    FromNow,
    Ago,
    Past,
    To,
    OClock,
    Oh,
    Am,
    Pm,
    Next,
    Previous,
    Every,
    Alternate,
    Through,
    Color,
    Shade,
}

impl Role {
    pub const COUNT: usize = Self::Shade as usize + 1;
}

/// A set of roles.
#[derive(Debug, Clone, Copy, Default)]
pub struct Roles(u128);

impl Roles {
    pub fn with(self, role: Role) -> Self {
        Self(self.0 | 1 << role as u32)
    }

    pub fn has(self, role: Role) -> bool {
        self.0 >> role as u32 & 1 != 0
    }
}
