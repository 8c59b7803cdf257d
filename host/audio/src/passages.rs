//! Cuts endless sound into passages of speech at its pauses, keeping only a few seconds at a time.

use std::ops::Range;

use crate::{Clip, SPEECH_RATE, find_speech};

const SECOND: usize = SPEECH_RATE as usize;
/// With its margins this fits a Whisper window of 768 positions.
const LONGEST: usize = 13 * SECOND;
/// A pause this long always ends a passage. Shorter ones leave Whisper its context.
const BREAK: usize = 3 * SECOND / 2;
/// Kept on either side of speech, for soft consonants.
const MARGIN: usize = 3 * SECOND / 10;
/// Sound is searched for speech when this much more has come.
const STEP: usize = SECOND;

pub struct Passage {
    /// In samples from the start of all the sound, as is `speech`.
    pub start: usize,
    pub sound: Clip,
    /// The stretches between its pauses.
    pub speech: Vec<Range<usize>>,
}

#[derive(Default)]
pub struct Passages {
    samples: Vec<f32>,
    /// How many samples came before `samples`.
    offset: usize,
    unsearched: usize,
}

impl Passages {
    /// Takes 16 kHz sound, and returns the passages that it completes.
    pub fn push(&mut self, samples: &[f32]) -> Vec<Passage> {
        let mut passages = Vec::new();
        for part in samples.chunks(STEP) {
            self.samples.extend_from_slice(part);
            self.unsearched += part.len();
            if self.unsearched >= STEP {
                self.unsearched = 0;
                passages.extend(std::iter::from_fn(|| self.next(false)));
            }
        }
        passages
    }

    /// The passages that are left when the sound ends.
    pub fn finish(&mut self) -> Vec<Passage> {
        std::iter::from_fn(|| self.next(true)).collect()
    }

    /// The sound that is in no passage yet.
    pub fn pending(&self) -> Clip {
        Clip::new(self.samples.clone(), SPEECH_RATE)
    }

    /// How many samples there have been.
    pub fn position(&self) -> usize {
        self.offset + self.samples.len()
    }

    fn next(&mut self, has_ended: bool) -> Option<Passage> {
        let (length, mut speech) = (self.samples.len(), find_speech(&self.samples));
        let Some(first) = speech.first().map(|stretch| stretch.start) else {
            // Some silence stays, as the level that the next speech must rise above.
            self.drop_before(length.saturating_sub(BREAK));
            return None;
        };
        let followers = speech.iter().skip(1).map(|stretch| stretch.start).chain([length]);
        let pauses = speech.iter().zip(followers).map(|(stretch, next)| stretch.end..next);
        let pauses: Vec<_> = pauses.filter(|pause| pause.start - first <= LONGEST).collect();
        let cut = match pauses.iter().find(|pause| pause.len() >= BREAK) {
            Some(pause) => within(pause),
            None if length - first > LONGEST => {
                let late = pauses.iter().filter(|pause| pause.start - first >= LONGEST / 3);
                let longest = late.max_by_key(|pause| pause.len()).map(within);
                longest.unwrap_or_else(|| {
                    quietest(&self.samples, first + LONGEST / 2..first + LONGEST)
                })
            }
            None if has_ended => length,
            None => return None,
        };
        let start = first.saturating_sub(MARGIN);
        speech.retain(|stretch| stretch.start < cut);
        let place =
            |stretch: Range<usize>| self.offset + stretch.start..self.offset + stretch.end.min(cut);
        let passage = Passage {
            start: self.offset + start,
            sound: Clip::new(self.samples[start..cut].to_vec(), SPEECH_RATE),
            speech: speech.into_iter().map(place).collect(),
        };
        self.drop_before(cut);
        Some(passage)
    }

    fn drop_before(&mut self, position: usize) {
        self.samples.drain(..position);
        self.offset += position;
    }
}

/// Where to cut in a pause.
fn within(pause: &Range<usize>) -> usize {
    pause.start + MARGIN.min(pause.len() / 2)
}

/// The middle of the quietest tenth of a second.
pub fn quietest(samples: &[f32], within: Range<usize>) -> usize {
    let length = SECOND / 10;
    let energy = |sound: &[f32]| sound.iter().map(|sample| sample * sample).sum::<f32>();
    let energies = samples[within.clone()].chunks_exact(length).map(energy).enumerate();
    let index = energies.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index);
    within.start + index * length + length / 2
}
