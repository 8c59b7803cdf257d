//! A turn in progress: the reply so far, and the conversation that it continues.

use std::sync::{Mutex, MutexGuard};

use super::conversation::Conversation;
use crate::assistant::lock;
use crate::plugins::Scene;
use crate::{Assistant, Event};

pub(crate) struct Dialogue {
    pub(super) id: Option<String>,
    assistant: Assistant,
    room: Option<String>,
    conversation: Mutex<Conversation>,
    parts: Mutex<Vec<String>>,
    /// What the language model has already said for the running command.
    streamed: Mutex<Option<String>>,
}

impl Dialogue {
    pub(super) fn new(scene: &Scene, id: Option<String>, conversation: Conversation) -> Self {
        Self {
            id,
            assistant: scene.assistant.clone(),
            room: scene.room.clone(),
            conversation: Mutex::new(conversation),
            parts: Mutex::default(),
            streamed: Mutex::default(),
        }
    }

    pub(super) fn conversation(&self) -> MutexGuard<'_, Conversation> {
        lock(&self.conversation)
    }

    /// Adds to the reply, and lets listeners speak it at once.
    pub(super) fn say(&self, text: &str) {
        let text = text.trim().to_owned();
        if text.is_empty() {
            return;
        }
        lock(&self.parts).push(text.clone());
        if let Some(conversation) = self.id.clone() {
            self.assistant.events.send(&Event::Reply {
                conversation,
                room: self.room.clone(),
                text,
            });
        }
    }

    pub(super) fn mark_streamed(&self, text: &str) {
        *lock(&self.streamed) = Some(text.trim().to_owned());
    }

    pub(super) fn take_streamed(&self) -> Option<String> {
        lock(&self.streamed).take()
    }

    pub(super) fn reply(&self) -> String {
        lock(&self.parts).join(" ")
    }
}
