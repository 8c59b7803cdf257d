//! What one turn leaves for the next. It is kept in the database, so that separate runs of
//! `jarvis ask` can be a conversation too.

use jarvis_router::Step;
use jarvis_store::{Store, now_ms};
use jarvis_types::{Button, Call, ChatMessage, CommandRequest, Origin, Previous, ResponseKind};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::undo::Changes;
use crate::devices::Approval;
use crate::error::Result;

const LIFETIME_MS: i64 = 10 * 60_000;
/// A "yes" that comes later than this is probably about something else.
const QUESTION_LIFETIME_MS: i64 = 2 * 60_000;
const MAX_MESSAGES: usize = 24;
const MAX_RECENT: usize = 3;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Conversation {
    /// With none, nothing is carried over, and nobody is there to answer a question.
    #[serde(skip)]
    pub id: Option<String>,
    pub held: Option<Held>,
    /// The last calls that ran, for "turn it off".
    pub calls: Vec<Call>,
    pub changes: Changes,
    pub last: Option<LastResponse>,
    pub last_reply: String,
    /// The user's latest sentences. No plugin wrote them, so a model that has tools may see them.
    pub sentences: Vec<String>,
    /// Exactly as the language model saw them, so that its cache of the prompt stays good.
    pub messages: Vec<ChatMessage>,
    /// What commands have answered since the model last spoke.
    pub notes: Vec<Note>,
}

/// What waits for the user's answer. Only this conversation can give it, and only for a while.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Held {
    pub steps: Vec<Step>,
    /// In place of steps.
    pub press: Option<Press>,
    /// The question is "are you sure?". Otherwise a step lacks an argument.
    pub to_confirm: bool,
    pub approval: Approval,
    /// What a "yes" would add to that.
    pub on_yes: Approval,
    pub asked_at: i64,
}

/// A button's action, for the command whose response had the button.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Press {
    pub response: LastResponse,
    pub action: String,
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
    pub fn load(store: &Store, id: Option<String>) -> Result<Self> {
        let saved = id.as_deref().map(|id| store.conversation(id)).transpose()?.flatten();
        let saved = saved.and_then(|state| serde_json::from_str(&state).ok());
        let mut conversation = Self { id, ..saved.unwrap_or_default() };
        conversation.held.take_if(|held| (now_ms() - held.asked_at).abs() > QUESTION_LIFETIME_MS);
        Ok(conversation)
    }

    pub fn save(&self, store: &Store, redact: &impl Fn(&str) -> String) -> Result<()> {
        let Some(id) = &self.id else { return Ok(()) };
        let mut state = serde_json::to_value(self).unwrap_or_default();
        redact_json(&mut state, redact);
        Ok(store.save_conversation(id, &state.to_string(), now_ms() + LIFETIME_MS)?)
    }

    pub fn hold(&mut self, held: Held) {
        self.held = Some(Held { asked_at: now_ms(), ..held });
    }

    /// What a package's command is told.
    pub fn request(
        &self,
        origin: &Origin,
        package: &str,
        text: &str,
        certain: bool,
    ) -> CommandRequest {
        let last = self.last.as_ref().filter(|last| last.package == package);
        CommandRequest {
            text: text.to_owned(),
            room: origin.room.clone(),
            conversation: self.id.clone().unwrap_or_default(),
            language: origin.language.clone(),
            certain,
            previous: last.map(|last| last.previous.clone()),
        }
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

pub(super) fn redact_json(value: &mut Value, redact: &impl Fn(&str) -> String) {
    match value {
        Value::String(text) => *text = redact(text),
        Value::Array(items) => items.iter_mut().for_each(|item| redact_json(item, redact)),
        Value::Object(members) => {
            members.values_mut().for_each(|member| redact_json(member, redact))
        }
        _ => {}
    }
}
