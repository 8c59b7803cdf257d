//! Where a verb's turns run: in `jarvis serve` if that is running, with its warm models and its
//! connections to devices, and otherwise in this process.

mod desk;
mod link;
mod report;
mod wire;

use jarvis_assistant::{Assistant, Background, Event, Speaker, Utterance};

pub use self::desk::Desk;
use self::link::Link;
pub use self::report::Report;
use crate::failure::Failure;

pub enum Host<'a> {
    Here(&'a Assistant),
    Served(Link),
}

impl<'a> Host<'a> {
    pub fn find(assistant: &'a Assistant) -> Self {
        Link::open(assistant.paths()).map_or(Self::Here(assistant), Self::Served)
    }

    pub fn is_here(&self) -> bool {
        matches!(self, Self::Here(_))
    }

    /// A served verb hears its own turns, and what is announced.
    pub fn listen(&self, listener: impl Fn(&Event) + Send + Sync + 'static) {
        match self {
            Self::Here(assistant) => assistant.listen(listener),
            Self::Served(link) => link.listen(Box::new(listener)),
        }
    }

    /// Has a speaker say replies, and with `everything` also what nobody asked for.
    pub fn speak_through(&self, speaker: Speaker, everything: bool) {
        self.listen(move |event| {
            if everything || matches!(event, Event::Reply { .. }) {
                speaker.perform(event);
            }
        });
    }

    /// Keeps timers ringing for as long as the result lives, unless the running host does that.
    pub fn attend(&self) -> Result<Option<Background>, Failure> {
        match self {
            Self::Here(assistant) => Ok(Some(assistant.start_background()?)),
            Self::Served(_) => Ok(None),
        }
    }

    pub fn turn(&self, utterance: Utterance) -> Result<Report, Failure> {
        match self {
            Self::Here(assistant) => Ok(assistant.turn(utterance)?.into()),
            Self::Served(link) => link.turn(utterance),
        }
    }
}
