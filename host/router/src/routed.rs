//! What goes into routing beside the words, and what comes out.

use std::sync::Arc;

use jarvis_types::hearing::Clarity;
use jarvis_types::{Call, Tier};
use jiff::ZonedDateTime;
use serde::{Deserialize, Serialize};

use crate::ValueList;

/// The `ask` of a call that is complete but doubtful: it runs after a yes.
pub const CONFIRM: &str = "confirmation";

#[derive(Debug, Clone)]
pub struct Context {
    /// Where the speaker is.
    pub room: Option<String>,
    pub now: ZonedDateTime,
    /// The calls of the turn before, for "turn it off" and "what about tomorrow".
    pub previous: Vec<Call>,
    /// That turn invited a reply, so a bare "tomorrow" continues it.
    pub follow_up: bool,
    /// That turn can be undone, so "make that ten" may correct it.
    pub can_replace: bool,
    pub clarity: Clarity,
    pub lists: Vec<Arc<ValueList>>,
}

impl Context {
    pub fn new(room: Option<String>, now: ZonedDateTime) -> Self {
        Self {
            room,
            now,
            previous: Vec::new(),
            follow_up: false,
            can_replace: false,
            clarity: Clarity::Clear,
            lists: Vec::new(),
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Step {
    pub call: Call,
    /// One of the command's own templates matched, with nothing guessed.
    pub certain: bool,
    /// What to say when the call asks.
    pub question: Option<String>,
    pub options: Vec<String>,
    /// The question only says the words back, so a "yes" does not approve of what they would do.
    #[serde(default)]
    pub is_said_back: bool,
    /// What to say of words that the call makes no use of.
    #[serde(default)]
    pub left_out: Option<String>,
    /// The turn before is to be undone first.
    #[serde(default)]
    pub replaces: bool,
}

/// With no steps and no refusal, the words were noise or no command takes unclaimed talk.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Routed {
    pub steps: Vec<Step>,
    pub tier: Tier,
    /// What to say instead of doing anything.
    pub refusal: Option<String>,
    pub explanation: Explanation,
}

impl Routed {
    pub fn calls(&self) -> Vec<Call> {
        self.steps.iter().map(|step| step.call.clone()).collect()
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Explanation {
    /// The words, without case, punctuation and courtesies.
    pub understood: String,
    pub reason: String,
    pub candidates: Vec<Candidate>,
    pub timings: Vec<Timing>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Candidate {
    pub command: String,
    pub score: f32,
    /// The template that matched, or the nearest example.
    pub evidence: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Timing {
    pub tier: Tier,
    pub ms: f64,
}
