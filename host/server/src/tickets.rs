//! Questions that are waiting for a person's "yes", and changes that they may still undo.

use std::collections::HashMap;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use axum::http::StatusCode;
use jarvis_types::lock;
use serde_json::Value;

use crate::crypto;
use crate::error::ApiError;

/// A "yes" that comes later than this may no longer be meant.
pub const LIFETIME: Duration = Duration::from_secs(120);

#[derive(Default)]
pub struct Tickets(Mutex<HashMap<String, (Value, Instant)>>);

impl Tickets {
    /// Makes a secret `ticket` good for one answer, about this subject alone.
    pub fn open(&self, ticket: &str, subject: Value) {
        let mut open = lock(&self.0);
        open.retain(|_, (_, since)| since.elapsed() < LIFETIME);
        open.insert(ticket.to_owned(), (subject, Instant::now()));
    }

    /// Uses the ticket up, and says whether it was open for this subject.
    pub fn redeem(&self, ticket: &str, subject: &Value) -> bool {
        self.take(ticket).is_some_and(|asked| asked == *subject)
    }

    /// Uses the ticket up, and gives its subject if it was open.
    pub fn take(&self, ticket: &str) -> Option<Value> {
        let (subject, since) = lock(&self.0).remove(ticket)?;
        (since.elapsed() < LIFETIME).then_some(subject)
    }

    /// A new ticket.
    pub fn issue(&self, subject: Value) -> String {
        let ticket = crypto::secret();
        self.open(&ticket, subject);
        ticket
    }

    /// The refusal that puts a question to a person.
    pub fn ask(&self, question: String, subject: Value) -> ApiError {
        let mut error = ApiError::new(StatusCode::CONFLICT, "unconfirmed", question);
        error.body.error.ticket = Some(self.issue(subject));
        error
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ticket_answers_its_own_question_once_and_in_time() {
        let (tickets, door) = (Tickets::default(), Value::from("door"));
        ["a", "b", "c"].iter().for_each(|ticket| tickets.open(ticket, door.clone()));
        lock(&tickets.0).get_mut("c").unwrap().1 -= LIFETIME;
        assert!(tickets.redeem("a", &door) && !tickets.redeem("a", &door));
        assert!(!tickets.redeem("b", &"gate".into()) && !tickets.redeem("c", &door));
    }
}
