use std::f32::consts::TAU;

use crate::{Clip, SPEECH_RATE};

const NOTES_HZ: [f32; 2] = [988.0, 1319.0];
const NOTE_SAMPLES: usize = SPEECH_RATE as usize * 7 / 100;

/// Two short rising notes that say "I'm listening".
pub fn chime() -> Clip {
    let note = |hertz: f32| {
        (0..NOTE_SAMPLES).map(move |at| {
            let progress = at as f32 / NOTE_SAMPLES as f32;
            let swell = (progress * 20.0).min(1.0) * (1.0 - progress).powi(2);
            0.3 * swell * (TAU * hertz * at as f32 / SPEECH_RATE as f32).sin()
        })
    };
    Clip::new(NOTES_HZ.into_iter().flat_map(note).collect(), SPEECH_RATE)
}
