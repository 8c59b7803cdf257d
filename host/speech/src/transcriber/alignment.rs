//! When each word of a known text is said.
//!
//! Whisper is led through the text, and after each word says how likely a timestamp would be at
//! each moment. It is often vague in the middle of a sentence. So all the times are chosen together,
//! keeping the words in order, out of the pauses, and near their usual length.

use std::ops::Range;

use jarvis_audio::Clip;

use super::Transcriber;
use super::pieces::audible;
use crate::Error;
use crate::whisper::{MAX_SAMPLES, POSITION_SAMPLES, Token, Window};

/// Each is against Whisper's logits: for the squared logarithm of a word's length over its usual
/// one, and for each position of pause inside it.
const LENGTH_COST: f32 = 4.0;
const PAUSE_COST: f32 = 0.2;
/// A digit takes as long to say as this many letters.
const DIGIT_BYTES: usize = 5;
/// Whisper is told that the speech begins no later than this position.
const LATEST_START: usize = 13;

#[derive(Debug, Default)]
pub struct Alignment {
    /// The probability that the sound holds no speech.
    pub no_speech: f32,
    pub words: Vec<AlignedWord>,
}

#[derive(Debug)]
pub struct AlignedWord {
    /// In samples.
    pub span: Range<usize>,
    pub tokens: Vec<Token>,
    /// The natural logarithm of the probability of all its tokens.
    pub score: f32,
}

impl Transcriber {
    /// Places `words` within the `speech` of 16 kHz sound, of which one window is heard.
    pub fn align(
        &mut self,
        sound: &Clip,
        speech: &[Range<usize>],
        words: &[&str],
    ) -> Result<Alignment, Error> {
        let samples = audible(&sound.samples[..sound.samples.len().min(MAX_SAMPLES)]);
        let positions = samples.len() / POSITION_SAMPLES;
        let is_spoken = |at: &usize| speech.iter().any(|it| it.contains(&(at * POSITION_SAMPLES)));
        let mut spoken: Vec<usize> = (0..positions).filter(is_spoken).collect();
        if spoken.is_empty() {
            spoken.extend(0..positions.max(1));
        }

        let whisper = &mut self.model.whisper;
        let no_speech = whisper.encode(&samples, Window::fitting(samples.len()))?.no_speech;
        let tokens: Vec<_> = words.iter().map(|word| whisper.tokens.encode(word)).collect();
        // After a round first time, Whisper rounds the others to whole seconds.
        let start = spoken[0].min(LATEST_START) | 1;
        let (scores, mut endings): (Vec<f32>, Vec<Vec<f32>>) =
            whisper.recite(start, &tokens)?.into_iter().unzip();
        // A time that it favours after every word says nothing about any.
        endings.iter_mut().for_each(|logits| logits.resize(positions + 2, 0.0));
        for at in 0..positions + 2 {
            let mean = endings.iter().map(|logits| logits[at]).sum::<f32>() / words.len() as f32;
            endings.iter_mut().for_each(|logits| logits[at] -= mean);
        }

        let spans = likeliest_spans(words, &endings, &spoken).into_iter();
        let spans = spans.map(|it| it.start * POSITION_SAMPLES..it.end * POSITION_SAMPLES);
        let words = spans.zip(tokens).zip(scores);
        let words = words.map(|((span, tokens), score)| AlignedWord { span, tokens, score });
        Ok(Alignment { no_speech, words: words.collect() })
    }
}

/// Divides the `spoken` positions among the words. `endings` scores each word's end at each one.
fn likeliest_spans(words: &[&str], endings: &[Vec<f32>], spoken: &[usize]) -> Vec<Range<usize>> {
    // Cut `n` follows `n` spoken positions. It is a whole pause, or else one instant.
    let count = spoken.len();
    let opens = |cut: usize| if cut == 0 { spoken[0] } else { spoken[cut - 1] + 1 };
    let closes = |cut: usize| spoken.get(cut).copied().unwrap_or_else(|| opens(cut));
    let size =
        |word: &str| 1 + word.len() + (DIGIT_BYTES - 1) * word.matches(char::is_numeric).count();
    let pace = count as f32 / words.iter().copied().map(size).sum::<usize>() as f32;

    // For each cut: the best score of the words so far if they end there, and where the last began.
    let mut best = vec![f32::NEG_INFINITY; count + 1];
    best[0] = 0.0;
    let mut beginnings: Vec<Vec<usize>> = Vec::new();
    for (word, ending) in words.iter().copied().zip(endings) {
        let usual = size(word) as f32 * pace + 1.0;
        let cost = |length: usize| LENGTH_COST * ((length + 1) as f32 / usual).ln().powi(2);
        let costs: Vec<f32> = (0..=count).map(cost).collect();
        let ending_at = |to: usize| {
            let scored = |from: usize| {
                let pause = opens(to).saturating_sub(closes(from) + to - from);
                (best[from] - costs[to - from] - PAUSE_COST * pause as f32, from)
            };
            let better = |a: (f32, usize), b: (f32, usize)| if b.0 > a.0 { b } else { a };
            let (score, from) = (0..to).map(scored).fold(scored(to), better);
            (score + ending[opens(to)..=closes(to)].iter().copied().fold(f32::MIN, f32::max), from)
        };
        let (scores, from): (Vec<f32>, Vec<usize>) = (0..=count).map(ending_at).unzip();
        best = scores;
        beginnings.push(from);
    }

    let (mut spans, mut to) = (Vec::new(), count);
    for from in beginnings.iter().rev() {
        let start = closes(from[to]);
        spans.push(start..opens(to).max(start));
        to = from[to];
    }
    spans.reverse();
    spans
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whisper_overrules_the_usual_length_of_a_word() {
        let spoken: Vec<usize> = (10..70).chain(90..120).collect();
        let mut endings = vec![vec![0.0; 121]; 3];
        let spans = |endings: &[Vec<f32>]| likeliest_spans(&["one"; 3], endings, &spoken);
        assert_eq!(spans(&endings), [10..40, 40..70, 90..120]);
        endings[0][25] = 5.0;
        assert_eq!(spans(&endings), [10..25, 25..70, 90..120]);
    }

    #[test]
    fn more_words_than_there_is_sound_for_stay_in_order() {
        let spans = likeliest_spans(&["word"; 5], &vec![vec![0.0; 10]; 5], &[3, 8]);
        assert_eq!(spans.len(), 5);
        assert!(spans.windows(2).all(|pair| pair[0].end <= pair[1].start), "{spans:?}");
    }
}
