//! A turn in progress: the reply so far, and the conversation that it continues.

use std::sync::{Arc, Mutex, MutexGuard};

use jarvis_types::lock;

use super::conversation::Conversation;
use crate::events::Event;
use crate::home::Home;

pub(super) struct Dialogue {
    pub id: Option<String>,
    home: Arc<Home>,
    room: Option<String>,
    conversation: Mutex<Conversation>,
    parts: Mutex<Vec<String>>,
    /// What the language model has already said for the running command.
    streamed: Mutex<Option<String>>,
}

impl Dialogue {
    pub fn new(home: Arc<Home>, room: Option<String>, conversation: Conversation) -> Self {
        Self {
            id: conversation.id.clone(),
            home,
            room,
            conversation: Mutex::new(conversation),
            parts: Mutex::default(),
            streamed: Mutex::default(),
        }
    }

    pub fn conversation(&self) -> MutexGuard<'_, Conversation> {
        lock(&self.conversation)
    }

    /// Adds to the reply, and lets listeners speak it at once.
    pub fn say(&self, text: &str) {
        let text = text.trim().to_owned();
        if text.is_empty() {
            return;
        }
        lock(&self.parts).push(text.clone());
        if let Some(conversation) = self.id.clone() {
            self.home.events.send(&Event::Reply { conversation, room: self.room.clone(), text });
        }
    }

    pub fn mark_streamed(&self, text: &str) {
        *lock(&self.streamed) = Some(text.trim().to_owned());
    }

    pub fn take_streamed(&self) -> Option<String> {
        lock(&self.streamed).take()
    }

    pub fn reply(&self) -> String {
        lock(&self.parts).join(" ")
    }
}
