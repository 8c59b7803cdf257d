//! Voice activity in a stream: where someone starts to talk, how loudly, and how long they pause.

use std::collections::VecDeque;

use crate::activity::{
    BAND_CENTRES_HZ, BandFilter, DIGITAL_SILENCE_DB, FRAME, QUIETEST_SPEECH_DB, SMOOTHING,
    percentile,
};

/// The length of the frames that [`Phrases`] takes.
pub const FRAME_MS: u32 = 10;
pub const FRAME_SAMPLES: usize = FRAME;

/// The room's level is that of the quietest tenth of this many frames.
const ROOM_FRAMES: usize = 300;
const ABOVE_ROOM_DB: f32 = 7.5;
/// Shorter sounds are clicks.
const VOICE_FRAMES: usize = 5;
/// Loudness is what is held for this many frames.
const HELD_FRAMES: usize = 7;
/// Kept from before a phrase, for soft consonants.
const LEAD_MS: u32 = 400;
/// Sound this far below the speaker's voice is breath and reverberation.
const TRAILING_DB: f32 = 28.0;
/// Talk this far below the speaker's voice is someone else's.
pub const BACKGROUND_DB: f32 = 14.0;
/// A voice that gets this much louder within `RISE_FRAMES` is a new and nearer one.
const NEARER_DB: f32 = 9.0;
const RISE_FRAMES: usize = 25;
const SETTLED_MS: u32 = 800;

/// The phrase that is being said.
#[derive(Clone, Copy, Debug)]
pub struct Phrase {
    pub length_ms: u32,
    /// Since the last sound of speech.
    pub pause_ms: u32,
    /// Since the last sound that was nearly as loud as the speaker.
    pub faint_ms: u32,
    pub loudness_db: f32,
    /// A much louder voice has just begun.
    pub is_outdone: bool,
}

/// Follows 16 kHz sound a frame at a time. It holds the current phrase, and otherwise only the
/// last moment.
pub struct Phrases {
    bands: [Band; 4],
    sound: Vec<f32>,
    phrase: Option<Phrase>,
    voiced_frames: usize,
    levels: VecDeque<f32>,
    earlier_loudness: VecDeque<f32>,
}

struct Band {
    filter: BandFilter,
    energies: [f32; SMOOTHING],
    levels: VecDeque<f32>,
    threshold: f32,
    frames: usize,
}

impl Default for Phrases {
    fn default() -> Self {
        Self {
            bands: BAND_CENTRES_HZ.map(Band::new),
            sound: Vec::new(),
            phrase: None,
            voiced_frames: 0,
            levels: VecDeque::new(),
            earlier_loudness: VecDeque::new(),
        }
    }
}

impl Phrases {
    /// Takes [`FRAME_SAMPLES`] samples. Sound that `is_own` says nothing of the speaker's loudness.
    pub fn push(&mut self, frame: &[f32], is_own: bool) -> Option<Phrase> {
        let (mut level, mut is_voiced) = (f32::MIN, false);
        for band in &mut self.bands {
            let band_level = band.measure(frame);
            level = level.max(band_level);
            is_voiced |= band_level > band.threshold;
        }
        remember(&mut self.levels, level, HELD_FRAMES);
        let held = self.levels.iter().copied().fold(f32::MAX, f32::min);
        is_voiced &= self.phrase.is_none_or(|phrase| level > phrase.loudness_db - TRAILING_DB);
        self.voiced_frames = if is_voiced { self.voiced_frames + 1 } else { 0 };
        let is_speech = self.voiced_frames >= VOICE_FRAMES;

        self.sound.extend(frame);
        let Some(phrase) = &mut self.phrase else {
            self.keep_last(LEAD_MS);
            if is_speech {
                self.begin_again();
            }
            return self.phrase;
        };
        if !is_own {
            phrase.loudness_db = phrase.loudness_db.max(held);
        }
        remember(&mut self.earlier_loudness, phrase.loudness_db, RISE_FRAMES);
        let is_near = is_speech && level > phrase.loudness_db - BACKGROUND_DB;
        phrase.length_ms += FRAME_MS;
        phrase.pause_ms = if is_speech { 0 } else { phrase.pause_ms + FRAME_MS };
        phrase.faint_ms = if is_near { 0 } else { phrase.faint_ms + FRAME_MS };
        phrase.is_outdone = phrase.length_ms > SETTLED_MS
            && self.earlier_loudness[0] > DIGITAL_SILENCE_DB
            && phrase.loudness_db > self.earlier_loudness[0] + NEARER_DB;
        self.phrase
    }

    /// The phrase so far, and a moment before it.
    pub fn sound(&self) -> &[f32] {
        &self.sound
    }

    /// Forgets the older sound of a phrase that goes on.
    pub fn keep_last(&mut self, ms: u32) {
        self.sound.drain(..self.sound.len().saturating_sub(samples_in(ms)));
        if let Some(phrase) = &mut self.phrase {
            phrase.length_ms = phrase.length_ms.min(ms);
        }
    }

    pub fn drop_last(&mut self, ms: u32) {
        self.sound.truncate(self.sound.len().saturating_sub(samples_in(ms)));
    }

    /// Takes the last moment as the start of a new phrase.
    pub fn begin_again(&mut self) {
        self.keep_last(LEAD_MS);
        self.earlier_loudness.clear();
        self.phrase = Some(Phrase {
            length_ms: 0,
            pause_ms: 0,
            faint_ms: 0,
            loudness_db: DIGITAL_SILENCE_DB,
            is_outdone: false,
        });
    }

    /// Measures the speaker afresh, when what was loudest so far was something else.
    pub fn forget_loudness(&mut self) {
        if let Some(phrase) = &mut self.phrase {
            (phrase.loudness_db, phrase.faint_ms) = (DIGITAL_SILENCE_DB, 0);
        }
    }

    pub fn end(&mut self) {
        self.phrase = None;
        self.keep_last(LEAD_MS / 4);
    }
}

impl Band {
    fn new(centre: f32) -> Self {
        Self {
            filter: BandFilter::new(centre),
            energies: [0.0; SMOOTHING],
            levels: VecDeque::new(),
            threshold: QUIETEST_SPEECH_DB,
            frames: 0,
        }
    }

    /// The frame's level in decibels.
    fn measure(&mut self, frame: &[f32]) -> f32 {
        self.frames = (self.frames + 1) % ROOM_FRAMES;
        self.energies[self.frames % SMOOTHING] = self.filter.energy(frame);
        let power = self.energies.iter().sum::<f32>() / (SMOOTHING * FRAME) as f32;
        let level = 10.0 * power.log10();
        remember(&mut self.levels, level, ROOM_FRAMES);
        if self.frames.is_multiple_of(VOICE_FRAMES) {
            let live: Vec<f32> =
                self.levels.iter().copied().filter(|db| *db > DIGITAL_SILENCE_DB).collect();
            self.threshold = (percentile(&live, 10) + ABOVE_ROOM_DB).max(QUIETEST_SPEECH_DB);
        }
        level
    }
}

fn remember(latest: &mut VecDeque<f32>, value: f32, count: usize) {
    if latest.len() == count {
        latest.pop_front();
    }
    latest.push_back(value);
}

fn samples_in(ms: u32) -> usize {
    (ms / FRAME_MS) as usize * FRAME
}
