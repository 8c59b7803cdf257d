//! Asking the assistant for something, as a user would.

use crate::bindings::{Answer, assistant};
use crate::instance::HostState;
use crate::permission::COMMANDS;

impl assistant::Host for HostState {
    fn submit(&mut self, sentence: String, room: Option<String>) -> Answer<()> {
        self.context.require(COMMANDS)?;
        let sentence = self.context.utterance(&sentence, room.as_deref())?;
        Ok(self.context.services.submit(&sentence, room.as_deref())?)
    }
}
