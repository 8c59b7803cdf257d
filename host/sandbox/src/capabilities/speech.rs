//! Speaking outside a reply.

use jarvis_types::permissions::SPEAK;

use crate::bindings::{Answer, speech};
use crate::context::Context;
use crate::instance::HostState;
use crate::{Served, limits};

capability!(speech "speech" |_| Some(SPEAK));

pub trait Speech: Send + Sync {
    fn say(&self, text: &str, room: Option<&str>) -> Served<()>;
}

/// How many the call has spoken or submitted.
#[derive(Default)]
struct Sentences(usize);

/// Counts a sentence that is to be spoken or submitted, and hides what is sensitive in it.
pub(super) fn checked_sentence(
    context: &mut Context,
    text: &str,
    room: Option<&str>,
) -> Served<String> {
    let Sentences(count) = context.state();
    *count += 1;
    limits::check_count("sentences in one call", *count, limits::UTTERANCES)?;
    limits::check_size("A sentence", text.len(), limits::TEXT_BYTES)?;
    limits::check_room(room)?;
    Ok(context.sensitive.hide(text))
}

impl speech::Host for HostState {
    fn say(&mut self, text: String, room: Option<String>) -> Answer<()> {
        self.context.require(SPEAK)?;
        let text = checked_sentence(&mut self.context, &text, room.as_deref())?;
        Ok(self.context.services.get::<dyn Speech>()?.say(&text, room.as_deref())?)
    }
}
