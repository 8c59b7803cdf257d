//! How a microphone and a loudspeaker become a room.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::SyncSender;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use jarvis_audio::SPEECH_RATE;
use jarvis_types::lock;

use super::cleaner::Cleaner;
use crate::events::Event;
use crate::speaker::{Playback, Speaker};

/// One block can hold minutes of sound. It waits in pieces, so that the queue's size is bounded.
const MAX_BLOCK_SAMPLES: usize = SPEECH_RATE as usize;

/// A kind of satellite. It carries sound, and knows nothing of listening.
pub trait Transport: Playback {
    /// Feeds the room for as long as the inlet is open, on a thread of its own.
    fn run(&self, inlet: &Inlet);

    /// Is told how its room's listening is going. It must not keep its caller waiting.
    fn notice(&self, _event: &Event) {}

    /// Whether it may send sound only while someone talks, so that a gap counts as silence.
    fn skips_silence(&self) -> bool {
        false
    }

    /// Whether its microphone is open while it plays.
    fn hears_itself(&self) -> bool {
        true
    }

    /// Whether it also plays what is meant for a room that has no speaker.
    fn stands_in(&self) -> bool {
        false
    }
}

pub enum Signal {
    Connected,
    Disconnected,
    /// The satellite has heard its own wake word, or its button was pressed.
    Summons,
    /// The speaker has finished, as by letting go of its button.
    StreamEnded,
    /// The command or its reply was stopped at the satellite itself.
    CalledOff,
    /// The stream is cut for a moment, which says nothing of the speaker.
    StreamPaused,
}

pub(super) enum Arrival {
    Sound(Sound),
    Signal(Signal),
}

/// A moment of 16 kHz sound, with what was true when it was captured, since a busy machine gets
/// to it later.
pub(super) struct Sound {
    pub samples: Vec<f32>,
    pub at: Instant,
    pub has_own_voice: bool,
}

impl Sound {
    pub fn new(samples: Vec<f32>, has_own_voice: bool) -> Self {
        Self { samples, at: Instant::now(), has_own_voice }
    }
}

pub struct Inlet {
    pub(super) arrivals: SyncSender<Arrival>,
    pub(super) speaker: Speaker,
    pub(super) cleaner: Arc<Mutex<Cleaner>>,
    pub(super) hears_itself: bool,
    pub(super) is_open: Arc<AtomicBool>,
}

impl Inlet {
    pub fn is_open(&self) -> bool {
        self.is_open.load(Ordering::Relaxed)
    }

    /// Takes 16 kHz sound. It waits while the room is far behind.
    pub fn hear(&self, samples: &[f32]) {
        for block in samples.chunks(MAX_BLOCK_SAMPLES) {
            // Asked under the lock, so that no sound can be handed over in between.
            let mut cleaner = lock(&self.cleaner);
            let is_speaking = self.hears_itself && self.speaker.is_speaking();
            let sound = Sound::new(cleaner.clean(block, is_speaking), is_speaking);
            drop(cleaner);
            self.send(Arrival::Sound(sound));
        }
    }

    pub fn signal(&self, signal: Signal) {
        if matches!(signal, Signal::Connected) {
            self.speaker.warm_up();
        }
        self.send(Arrival::Signal(signal));
    }

    fn send(&self, arrival: Arrival) {
        if self.arrivals.send(arrival).is_err() {
            self.is_open.store(false, Ordering::Relaxed);
        }
    }
}
