//! Saying words and sounding alarms, on any kind of loudspeaker.

mod playback;
mod queue;

pub use self::playback::{Playback, SoundCard, WavFile};
pub(crate) use self::queue::Handover;
pub use self::queue::Speaker;
