//! Speaking outside a reply.

use crate::bindings::{Answer, speech};
use crate::instance::HostState;
use crate::permission::SPEAK;

impl speech::Host for HostState {
    fn say(&mut self, text: String, room: Option<String>) -> Answer<()> {
        self.context.require(SPEAK)?;
        let text = self.context.utterance(&text, room.as_deref())?;
        Ok(self.context.services.say(&text, room.as_deref())?)
    }
}
