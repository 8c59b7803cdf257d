//! The turn: wires speech, the router, the sandbox and the store together.
//!
//! Every method blocks. From async code, call them on a blocking thread.

mod agents;
mod alerts;
mod assistant;
mod background;
mod clock;
mod config;
mod devices;
mod doctor;
mod engines;
mod error;
mod events;
mod files;
mod hosting;
mod listening;
mod paths;
mod plugins;
mod routines;
mod scribe;
mod settings;
mod speaker;
mod turn;
mod wording;

pub use agents::AgentStatus;
pub use alerts::{RoomClaim, alarm_tone};
pub use assistant::Assistant;
pub use background::Background;
pub use config::Config;
pub use devices::{Household, ScanReport};
pub use doctor::{Check, Verdict, diagnose};
pub use error::Error;
pub use events::Event;
pub use files::read_named;
pub use jarvis_language::Cancel;
pub use jarvis_router::{Explanation, Report};
pub use jarvis_speech::Voice;
pub use jarvis_store::{ActiveAlert, Denial, DeviceEdit, KeyPlace, TurnRecord};
pub use listening::{
    Endpoint, HandsFree, Listener, ListeningConfig, RemoteSpeech, SatelliteConfig, Sound, Station,
    WyomingConfig, keep_capturing,
};
pub use paths::Paths;
pub use plugins::CommandSummary;
pub use routines::RoutineSummary;
pub use scribe::{
    Cue, Dictation, DictationConfig, Format, Insertion, ScribeOptions, Transcription,
};
pub use settings::{SettingStatus, passphrase_from_environment};
pub use speaker::{Output, Speaker};
pub use turn::{Answer, Input, Turn, Utterance};

pub type Result<T, E = Error> = std::result::Result<T, E>;
