//! Asking the assistant for something, as a user would.

use jarvis_types::permissions::COMMANDS;

use super::speech::checked_sentence;
use crate::Served;
use crate::bindings::{Answer, assistant};
use crate::instance::HostState;

capability!(assistant "assistant" |_| Some(COMMANDS));

pub trait Assistant: Send + Sync {
    fn submit(&self, sentence: &str, room: Option<&str>) -> Served<()>;
}

impl assistant::Host for HostState {
    fn submit(&mut self, sentence: String, room: Option<String>) -> Answer<()> {
        self.context.require(COMMANDS)?;
        let sentence = checked_sentence(&mut self.context, &sentence, room.as_deref())?;
        Ok(self.context.services.get::<dyn Assistant>()?.submit(&sentence, room.as_deref())?)
    }
}
