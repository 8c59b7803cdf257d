//! What one turn leaves for the next. It is kept in the database, so that separate runs of
//! `jarvis ask` can be a conversation too.

use jarvis_router::Step;
use jarvis_store::{Store, now_ms};
use jarvis_types::{Button, Call, ChatMessage, Previous, ResponseKind};
use serde::{Deserialize, Serialize};

use super::remember::redact_json;
use crate::Result;

const LIFETIME_MS: i64 = 10 * 60_000;
/// A "yes" that comes later than this is probably about something else.
const QUESTION_LIFETIME_MS: i64 = 2 * 60_000;
const MAX_MESSAGES: usize = 24;
const MAX_RECENT: usize = 3;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Conversation {
    pub held: Option<Held>,
    /// The last calls that ran, for "turn it off".
    pub calls: Vec<Call>,
    pub last: Option<LastResponse>,
    pub last_reply: String,
    /// The user's latest sentences. No plugin wrote them, so a model that has tools may see them.
    pub sentences: Vec<String>,
    /// Exactly as the language model saw them, so that its cache of the prompt stays good.
    pub messages: Vec<ChatMessage>,
    /// What commands have answered since the model last spoke.
    pub notes: Vec<Note>,
}

/// Steps that wait for the user's answer.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Held {
    pub steps: Vec<Step>,
    /// The first step's command asked "are you sure?". Otherwise a step lacks an argument.
    pub to_confirm: bool,
    asked_at: i64,
}

impl Held {
    pub fn new(steps: Vec<Step>, to_confirm: bool) -> Self {
        Self { steps, to_confirm, asked_at: now_ms() }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct LastResponse {
    pub package: String,
    pub kind: ResponseKind,
    pub buttons: Vec<Button>,
    pub previous: Previous,
}

/// A command's reply and data, but never its metadata.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Note {
    pub package: String,
    pub text: String,
}

impl Conversation {
    pub fn load(store: &Store, id: &str) -> Result<Self> {
        let saved = store.conversation(id)?.and_then(|state| serde_json::from_str(&state).ok());
        let mut conversation: Self = saved.unwrap_or_default();
        conversation.held.take_if(|held| (now_ms() - held.asked_at).abs() > QUESTION_LIFETIME_MS);
        Ok(conversation)
    }

    pub fn save(&self, store: &Store, id: &str, redact: &impl Fn(&str) -> String) -> Result<()> {
        let mut state = serde_json::to_value(self).unwrap_or_default();
        redact_json(&mut state, redact);
        Ok(store.save_conversation(id, &state.to_string(), now_ms() + LIFETIME_MS)?)
    }

    pub fn end_turn(&mut self, heard: &str, reply: &str) {
        if !heard.is_empty() {
            reply.clone_into(&mut self.last_reply);
        }
        keep_last(&mut self.sentences, MAX_RECENT);
        keep_last(&mut self.notes, MAX_RECENT);
        // Dropping old messages spoils the model's cache, so it is done seldom and in bulk.
        if self.messages.len() > MAX_MESSAGES {
            keep_last(&mut self.messages, MAX_MESSAGES / 2);
        }
    }
}

fn keep_last<T>(items: &mut Vec<T>, count: usize) {
    items.drain(..items.len().saturating_sub(count));
}
