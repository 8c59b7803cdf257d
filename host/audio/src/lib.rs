//! Microphones, speakers, audio files, resampling and voice activity.

mod activity;
mod clip;
mod device;
mod error;
mod file;
mod player;
mod recorder;

use std::time::Duration;

pub use activity::find_speech;
pub use clip::Clip;
pub use device::{DeviceInfo, microphones, speakers};
pub use error::{Error, FileProblem};
pub use file::{read_file, read_file_unresampled};
pub use player::Player;
pub use recorder::Recorder;

/// The sample rate that speech recognition works at.
pub const SPEECH_RATE: u32 = 16_000;

/// The longest thing that may be said in one turn.
pub const MAX_UTTERANCE: Duration = Duration::from_secs(60);
