//! What goes into a turn, and what comes out.

use jarvis_audio::Clip;
use jarvis_language::Cancel;
use jarvis_router::Explanation;
use jarvis_types::hearing::Heard;
use jarvis_types::{Button, Call, Door, Origin, ResponseKind, Tier};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::error::Result;
use crate::wording::{HOME_LANGUAGE, say};

pub enum Input {
    Text(String),
    Audio(Clip),
    /// Speech that a listener has already read.
    Heard(Heard),
    /// The `action` of one of the last reply's buttons.
    Button(String),
    /// A command with its arguments, which are checked against its parameters.
    Call(Call),
    /// The name of a routine.
    Routine(String),
}

impl Input {
    /// For a person who has agreed to a question without words, as by ticking a box.
    pub fn yes() -> Self {
        Self::Text(say!(HOME_LANGUAGE, "yes"))
    }

    pub fn from_audio_file(path: &std::path::Path) -> Result<Self> {
        Ok(Self::Audio(jarvis_audio::read_file(path, jarvis_audio::MAX_UTTERANCE)?))
    }
}

pub struct Request {
    pub input: Input,
    pub origin: Origin,
    /// Turns with the same id continue one another. With `None`, nothing is carried over.
    pub conversation: Option<String>,
    pub certainty: Certainty,
    /// It surely comes from an owner of the home. A voice in a room may be anyone's.
    pub is_owner: bool,
    pub cancel: Cancel,
    /// Leaves no history, conversation or events of its own: for reads that fill a screen.
    pub quiet: bool,
}

impl Request {
    pub fn new(input: Input, origin: Origin, conversation: Option<String>) -> Self {
        let (certainty, cancel) = (Certainty::Words, Cancel::new());
        let is_owner = origin.door == Door::Terminal;
        Self { input, origin, conversation, certainty, is_owner, cancel, quiet: false }
    }
}

/// How surely a person wants what a request asks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// A plugin wrote the words, and may not let people in by itself.
    Relayed,
    /// As sure as its words are.
    Words,
    /// A person picked this very call, so its command need not ask whether it was meant.
    Chosen,
    /// That, and it may let people in.
    Confirmed,
}

/// Carries requests out, in this process or in the running host.
pub trait TurnTaker: Send + Sync {
    fn take(&self, request: Request) -> Result<Turn>;
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct Turn {
    pub heard: String,
    pub calls: Vec<Call>,
    pub reply: String,
    #[schemars(with = "String")]
    pub tier: Tier,
    pub ms: f64,
    /// One for each command that ran, or one for a question whose options are its buttons.
    pub answers: Vec<Answer>,
    /// The reply asks something, and the next sentence will be taken as the answer.
    pub awaits_answer: bool,
    #[serde(skip)]
    pub explanation: Explanation,
    #[serde(skip)]
    pub stages: Stages,
}

/// Milliseconds spent on each stage.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize, JsonSchema)]
pub struct Stages {
    pub load: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub speech: Option<f64>,
    pub understand: f64,
    pub act: f64,
}

impl Stages {
    pub fn in_order(self) -> impl Iterator<Item = (&'static str, f64)> {
        let speech = self.speech.map(|ms| ("speech", ms));
        let rest = [("understand", self.understand), ("act", self.act)];
        [("load", self.load)].into_iter().chain(speech).chain(rest)
    }
}

impl Turn {
    pub fn failed(&self) -> bool {
        self.answers.iter().any(|answer| answer.kind == ResponseKind::Error)
    }
}

/// What may be shown of a command's response.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct Answer {
    pub command: String,
    #[schemars(with = "String")]
    pub kind: ResponseKind,
    #[serde(default, skip_serializing_if = "Value::is_null")]
    pub data: Value,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub buttons: Vec<Button>,
}
