//! The sound of a ringing alarm.

use std::f32::consts::TAU;

use crate::{Clip, SPEECH_RATE};

/// Three rising notes, each dying away like a struck bell.
pub fn alarm_tone() -> Clip {
    const NOTES_HZ: [f32; 3] = [784.0, 988.0, 1175.0];
    const NOTE_SECONDS: f32 = 0.4;
    const ATTACK_SECONDS: f32 = 0.005;
    let rate = SPEECH_RATE as f32;
    let note = |hz: f32| {
        (0..(NOTE_SECONDS * rate) as usize).map(move |sample| {
            let time = sample as f32 / rate;
            let loudness = (time / ATTACK_SECONDS).min(1.0) * (1.0 - time / NOTE_SECONDS).powi(2);
            loudness * (0.6 * (TAU * hz * time).sin() + 0.15 * (TAU * 2.0 * hz * time).sin())
        })
    };
    Clip::new(NOTES_HZ.into_iter().flat_map(note).collect(), SPEECH_RATE)
}
