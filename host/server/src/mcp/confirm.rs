//! Putting a command's "are you sure?" to a person, through the client's elicitation.
//!
//! The answer never travels in a tool's arguments, which the client's model writes.

use std::collections::HashMap;
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use jarvis_assistant::Cancel;
use jarvis_types::Call;
use serde_json::{Value, json};

use crate::lock;

/// A "yes" that comes later than this may no longer be meant.
const PATIENCE: Duration = Duration::from_secs(120);
const POLL: Duration = Duration::from_millis(20);
const FIELD: &str = "confirm";

#[derive(Default)]
pub(super) struct Confirmations(Mutex<State>);

#[derive(Default)]
struct State {
    open: HashMap<String, Question>,
    asked: u64,
    is_closed: bool,
}

struct Question {
    call: Call,
    since: Instant,
    answer: Option<Value>,
}

impl Confirmations {
    /// Returns a ticket that is good for one answer, about this call alone.
    pub fn open(&self, call: &Call) -> String {
        let mut state = lock(&self.0);
        state.open.retain(|_, question| question.since.elapsed() < PATIENCE);
        state.asked += 1;
        let ticket = format!("confirm-{}-{}", std::process::id(), state.asked);
        let question = Question { call: call.clone(), since: Instant::now(), answer: None };
        state.open.insert(ticket.clone(), question);
        ticket
    }

    /// Uses the ticket up, and says whether it was open for this call.
    pub fn redeem(&self, ticket: &str, call: &Call) -> bool {
        let question = lock(&self.0).open.remove(ticket);
        question
            .is_some_and(|question| question.call == *call && question.since.elapsed() < PATIENCE)
    }

    /// Takes the client's response to an `elicitation/create` whose id was a ticket.
    pub fn hear(&self, id: &Value, result: Value) {
        if let Some(question) = lock(&self.0).open.get_mut(id.as_str().unwrap_or_default()) {
            question.answer = Some(result);
        }
    }

    /// The client's input has ended, so no answer will come.
    pub fn close(&self) {
        lock(&self.0).is_closed = true;
    }

    /// Null if there was no answer in time.
    pub fn wait(&self, ticket: &str, cancel: &Cancel) -> Value {
        loop {
            let mut state = lock(&self.0);
            let is_awaited =
                |one: &Question| one.answer.is_none() && one.since.elapsed() < PATIENCE;
            if state.is_closed
                || cancel.is_cancelled()
                || !state.open.get(ticket).is_some_and(is_awaited)
            {
                return state.open.remove(ticket).and_then(|one| one.answer).unwrap_or_default();
            }
            drop(state);
            thread::sleep(POLL);
        }
    }
}

pub(super) fn request(question: &str) -> Value {
    let field = json!({"type": "boolean", "title": "Yes, go ahead", "default": false});
    let form = json!({"type": "object", "properties": {FIELD: field}, "required": [FIELD]});
    json!({"method": "elicitation/create", "params": {"message": question, "requestedSchema": form}})
}

pub(super) fn is_yes(result: &Value) -> bool {
    result["action"] == "accept" && result["content"][FIELD] == true
}
