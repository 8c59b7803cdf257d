//! Saving a finished turn to its conversation and to history, without sensitive values.

use jarvis_store::{TurnRecord, now_ms};
use serde_json::Value;

use super::{Dialogue, Turn};
use crate::plugins::Scene;
use crate::{Assistant, Result};

impl Assistant {
    pub(super) fn remember(&self, scene: &Scene, dialogue: &Dialogue, turn: &Turn) -> Result<()> {
        let redact = self.settings.redactor();
        if let Some(id) = &dialogue.id {
            let mut conversation = dialogue.conversation();
            conversation.end_turn(&turn.heard, &turn.reply);
            conversation.save(&self.store, id, &redact)?;
        }
        if self.config.history.keep_days > 0 {
            let mut calls = turn.calls.clone();
            calls
                .iter_mut()
                .flat_map(|call| call.arguments.values_mut())
                .for_each(|value| redact_json(value, &redact));
            self.store.save_turn(&TurnRecord {
                id: 0,
                at: now_ms(),
                room: scene.room.clone(),
                heard: redact(&turn.heard),
                reply: redact(&turn.reply),
                tier: turn.tier.as_str().to_owned(),
                calls,
                reason: redact(&turn.explanation.reason),
                ms: turn.ms,
            })?;
        }
        self.forget_old_turns()
    }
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
