//! Saying words and sounding alarms, on any kind of loudspeaker.

mod playback;
mod queue;

pub use self::playback::{Playback, SoundCard, WavFile};
pub use self::queue::Speaker;
