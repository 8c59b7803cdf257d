//! Choosing the sound to transcribe.

use std::ops::Range;

use jarvis_audio::{SPEECH_RATE, find_speech, quietest};

use crate::whisper::MAX_SAMPLES;

const MILLISECOND: usize = SPEECH_RATE as usize / 1000;
/// Kept on either side of speech, for soft consonants.
const MARGIN: usize = 300 * MILLISECOND;
/// A burst that begins and ends this early in a recording may be a key press or a chime.
const BURST_STARTS_BY: usize = 50 * MILLISECOND;
const BURST_ENDS_BY: usize = 500 * MILLISECOND;
/// Longer than the silence of a stop consonant, so that no word is cut in two.
const PAUSE_AFTER_BURST: usize = 130 * MILLISECOND;
/// How long a byte of text takes at a slow pace, and how much more sound can hide a sentence.
const SLOWEST_BYTE: usize = 80 * MILLISECOND;
const UNEXPLAINED: usize = 4_000 * MILLISECOND;
/// Whisper does worse on faint sound, so quieter peaks are raised to this.
const LOWEST_PEAK: f32 = 0.1;

/// Speech that fits in one window.
pub struct Piece {
    pub samples: Vec<f32>,
    /// Where the rest begins, if the piece opens with a burst that may not be a word.
    pub after_burst: Option<usize>,
}

impl Piece {
    /// `None` if so many bytes of text account for its sound.
    pub fn halves_unless_explained_by(&self, bytes: usize) -> Option<Vec<Self>> {
        let sounding: usize = find_speech(&self.samples).iter().map(Range::len).sum();
        let length = self.samples.len();
        (sounding > bytes * SLOWEST_BYTE + UNEXPLAINED).then(|| {
            let (first, second) =
                self.samples.split_at(quietest(&self.samples, length / 3..2 * length / 3));
            [first, second].into_iter().flat_map(pieces).collect()
        })
    }
}

/// The speech in 16 kHz sound, without the silence around it, cut at pauses where it is too long.
pub fn pieces(samples: &[f32]) -> Vec<Piece> {
    let speech = find_speech(samples);
    let mut spans: Vec<Range<usize>> = Vec::new();
    for stretch in &speech {
        let end = samples.len().min(stretch.end + MARGIN);
        match spans.last_mut() {
            Some(span) if end - span.start <= MAX_SAMPLES => span.end = end,
            previous => {
                let mut start = stretch.start.saturating_sub(MARGIN);
                if let Some(previous) = previous.filter(|previous| previous.end > start) {
                    // The margins overlap, so they share the pause.
                    start = (previous.end + start).div_ceil(2).min(stretch.start);
                    previous.end = start;
                }
                while end - start > MAX_SAMPLES {
                    let cut = quietest(samples, start + MAX_SAMPLES / 2..start + MAX_SAMPLES);
                    spans.push(start..cut);
                    start = cut;
                }
                spans.push(start..end);
            }
        }
    }
    let piece = |span: Range<usize>| {
        let after_burst = after_burst(&speech).filter(|rest| span.start == 0 && *rest < span.end);
        Piece { samples: audible(&samples[span]), after_burst }
    };
    spans.into_iter().map(piece).collect()
}

fn after_burst(speech: &[Range<usize>]) -> Option<usize> {
    let [burst, next, ..] = speech else { return None };
    let stands_apart = next.start - burst.end >= PAUSE_AFTER_BURST;
    (stands_apart && burst.start <= BURST_STARTS_BY && burst.end <= BURST_ENDS_BY)
        .then(|| burst.end.max(next.start.saturating_sub(MARGIN)))
}

/// Without a constant offset, and loud enough.
pub fn audible(samples: &[f32]) -> Vec<f32> {
    let offset = samples.iter().sum::<f32>() / samples.len() as f32;
    let peak = samples.iter().map(|sample| (sample - offset).abs()).fold(f32::EPSILON, f32::max);
    let gain = (LOWEST_PEAK / peak).max(1.0);
    samples.iter().map(|sample| (sample - offset) * gain).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A tone that swells and fades like syllables, over faint hiss.
    fn babble(milliseconds: usize, loudness: f32) -> impl Iterator<Item = f32> {
        (0..milliseconds * MILLISECOND).map(move |at| {
            let swell = (at as f32 / 900.0).sin().abs();
            loudness * swell * (at as f32 * 0.3).sin() + 1e-4 * (at.pow(2) % 1009) as f32 / 1009.0
        })
    }

    #[test]
    fn unbroken_speech_is_cut_into_windows_with_nothing_lost_or_doubled() {
        let samples: Vec<f32> = babble(59_000, 0.5).collect();
        let lengths: Vec<usize> =
            pieces(&samples).iter().map(|piece| piece.samples.len()).collect();
        assert!(lengths.iter().all(|length| *length <= MAX_SAMPLES), "{lengths:?}");
        assert_eq!(lengths.iter().sum::<usize>(), samples.len());
    }

    #[test]
    fn only_a_burst_that_stands_apart_may_be_dropped() {
        let with_pause = |pause| {
            let sound = babble(170, 0.5).chain(babble(pause, 0.0)).chain(babble(900, 0.5));
            pieces(&sound.chain(babble(500, 0.0)).collect::<Vec<_>>())[0].after_burst
        };
        assert!(with_pause(300).is_some());
        assert_eq!(with_pause(80), None);
    }
}
