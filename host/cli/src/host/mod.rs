//! Where a verb's work is done: in `jarvis serve` if that is running, with its warm models and its
//! connections to devices, and otherwise in this process.

mod desk;
mod errand;
mod link;
mod relay;
mod report;
pub mod socket;
mod wire;

use jarvis_assistant::{Assistant, Background, Event, ScanReport, Speaker, Utterance};
use jarvis_types::{Outcome, Pairing};
use serde::de::DeserializeOwned;

pub use self::desk::Desk;
use self::errand::Errand;
pub use self::link::Link;
pub use self::relay::Relay;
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

    pub fn into_link(self) -> Option<Link> {
        match self {
            Self::Here(_) => None,
            Self::Served(link) => Some(link),
        }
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

    pub fn device_states(&self, devices: Vec<String>) -> Result<Vec<Outcome>, Failure> {
        self.errand(Errand::States { devices })
    }

    pub fn scan(&self, at: Option<String>) -> Result<Vec<ScanReport>, Failure> {
        self.errand(Errand::Scan { at })
    }

    pub fn pair(
        &self,
        package: &str,
        address: &str,
        code: Option<String>,
    ) -> Result<Pairing, Failure> {
        self.errand(Errand::Pair { package: package.to_owned(), address: address.to_owned(), code })
    }

    /// Returns the context that the agent leaves.
    pub fn run_agent(&self, package: &str, agent: &str) -> Result<Option<String>, Failure> {
        self.errand(Errand::Agent { package: package.to_owned(), agent: agent.to_owned() })
    }

    fn errand<T: DeserializeOwned>(&self, errand: Errand) -> Result<T, Failure> {
        Ok(serde_json::from_value(match self {
            Self::Here(assistant) => errand.run(assistant),
            Self::Served(link) => link.errand(errand),
        }?)?)
    }
}
