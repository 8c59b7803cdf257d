//! A plugin's examples, said by Jarvis's own voice through noise and heard again.

use std::path::Path;
use std::time::Duration;

use jarvis_assistant::Input;
use jarvis_audio::{Clip, SPEECH_RATE};
use jarvis_types::{Door, Origin};
use serde::Serialize;

use super::dialogues::{plain, shown_calls};
use super::scratch::Scratch;
use crate::failure::{Exit, Failure};

/// Each takes about a second.
const SENTENCES_EACH: usize = 20;
/// The voice is 10 dB above the noise, as across a kitchen with its fan on.
const NOISE_POWER: f32 = 0.1;
const LONGEST_NOISE: Duration = Duration::from_secs(1800);
const LEAD_IN: usize = SPEECH_RATE as usize / 3;

#[derive(Serialize)]
pub struct Spoken {
    pub command: String,
    pub said: usize,
    /// Those that gave another call than when typed.
    pub misses: Vec<String>,
}

pub fn try_examples(
    Scratch { assistant, package, .. }: &Scratch,
    noise: Option<&Path>,
) -> Result<Vec<Spoken>, Failure> {
    let noise = noise.map_or_else(|| Ok(fan()), recorded)?;
    let mut noise = noise.iter().copied().cycle();
    let plan =
        |input| assistant.turns.plan(&input, Origin::new(Door::Voice, None), None).map(|it| it.0);
    let mut results = Vec::new();
    for command in assistant.plugins.commands()?.into_iter().filter(|it| it.package == *package) {
        let step = command.examples.len().div_ceil(SENTENCES_EACH).max(1);
        let mut spoken = Spoken { command: command.spec.name, said: 0, misses: Vec::new() };
        for sentence in command.examples.iter().step_by(step) {
            let voice = assistant.speech.speak(sentence)?.resampled(SPEECH_RATE).samples;
            let (typed, heard) = (
                plan(Input::Text(sentence.clone()))?,
                plan(Input::Audio(mixed(&voice, &mut noise)))?,
            );
            let (wanted, got) = (shown_calls(&typed.calls), shown_calls(&heard.calls));
            spoken.said += 1;
            if plain(&wanted) != plain(&got) {
                spoken.misses.push(format!(
                    "\"{sentence}\" was heard as \"{}\", and called {got}",
                    heard.heard
                ));
            }
        }
        results.push(spoken);
    }
    Ok(results)
}

fn recorded(path: &Path) -> Result<Vec<f32>, Failure> {
    let samples = jarvis_audio::read_file(path, LONGEST_NOISE)?.samples;
    if power(&samples) > 0.0 {
        return Ok(samples);
    }
    Err(Failure::new(
        Exit::Failed,
        format!("{} is silent. Name a recording of noise.", path.display()),
    ))
}

/// A hiss with most of its power in the low notes.
fn fan() -> Vec<f32> {
    let (mut random, mut level) = (fastrand::Rng::with_seed(1), 0.0);
    let sample = |_| {
        level = 0.85 * level + random.f32() - 0.5;
        level
    };
    (0..10 * SPEECH_RATE).map(sample).collect()
}

fn mixed(voice: &[f32], noise: &mut impl Iterator<Item = f32>) -> Clip {
    let mut samples: Vec<f32> = noise.take(voice.len() + 2 * LEAD_IN).collect();
    let gain = (NOISE_POWER * power(voice) / power(&samples).max(f32::MIN_POSITIVE)).sqrt();
    samples.iter_mut().for_each(|sample| *sample *= gain);
    samples[LEAD_IN..].iter_mut().zip(voice).for_each(|(sample, voice)| *sample += voice);
    // At half the level, the sum cannot clip.
    Clip::new(samples.iter().map(|sample| sample / 2.0).collect(), SPEECH_RATE)
}

fn power(samples: &[f32]) -> f32 {
    samples.iter().map(|sample| sample * sample).sum::<f32>() / samples.len().max(1) as f32
}
