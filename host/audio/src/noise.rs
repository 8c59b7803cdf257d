//! Turns down steady noise, such as a fan's, with WebRTC's suppressor.

use sonora_ns::config::{NS_FRAME_SIZE, SuppressionLevel};
use sonora_ns::noise_suppressor;

use crate::FULL_SCALE;

pub struct NoiseSuppressor {
    suppressor: noise_suppressor::NoiseSuppressor,
    /// Less than a frame.
    leftover: Vec<f32>,
}

impl Default for NoiseSuppressor {
    fn default() -> Self {
        let suppressor = noise_suppressor::NoiseSuppressor::with_level(SuppressionLevel::K12dB);
        Self { suppressor, leftover: Vec::new() }
    }
}

impl NoiseSuppressor {
    /// Takes 16 kHz sound, and gives back as much of it as fills whole frames.
    pub fn push(&mut self, samples: &[f32]) -> Vec<f32> {
        let mut sound = std::mem::take(&mut self.leftover);
        sound.extend(samples.iter().map(|sample| sample * FULL_SCALE));
        self.leftover = sound.split_off(sound.len() - sound.len() % NS_FRAME_SIZE);
        for frame in sound.as_chunks_mut().0 {
            self.suppressor.analyze(frame);
            self.suppressor.process(frame);
        }
        sound.iter().map(|sample| sample / FULL_SCALE).collect()
    }
}
