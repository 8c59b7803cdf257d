//! Splitting a passage's text into pieces fit for subtitles, and timing each.

use std::ops::Range;

use jarvis_audio::SPEECH_RATE;
use jarvis_speech::Alignment;
use serde::Serialize;

/// Two lines of a subtitle.
const MAX_CHARS: usize = 84;
/// A sentence shorter than this shares a cue with the next.
const MIN_CHARS: usize = 16;
/// A cue's edge that is estimated this near a pause is moved to it.
const SNAP: usize = SPEECH_RATE as usize * 6 / 10;
pub(super) const STOPS: [char; 4] = ['.', '?', '!', '。'];
const PUNCTUATION: [char; 9] = ['.', '?', '!', '。', ',', ';', ':', '¿', '¡'];

/// Times are in seconds.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Cue {
    pub start: f64,
    pub end: f64,
    pub text: String,
    /// Empty unless it was asked for.
    #[serde(skip)]
    pub detail: Detail,
}

/// What the model makes of a cue's text.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Detail {
    pub words: Vec<Word>,
    pub tokens: Vec<i32>,
    /// The natural logarithm of the probability of all the tokens.
    pub score: f32,
    /// Where its passage begins, and the probability that the passage holds no speech.
    pub passage_start: f64,
    pub no_speech: f32,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Word {
    pub start: f64,
    pub end: f64,
    pub text: String,
}

impl Cue {
    pub(super) fn new(start: f64, end: f64, text: String) -> Self {
        Self { start, end, text, detail: Detail::default() }
    }
}

pub(super) fn seconds(samples: usize) -> f64 {
    (samples as f64 * 1000.0 / f64::from(SPEECH_RATE)).round() / 1000.0
}

/// Shares the stretches of `speech` among the pieces of `text`, by their length.
pub(super) fn timed(text: &str, speech: &[Range<usize>]) -> Vec<Cue> {
    let (Some(first), Some(last)) = (speech.first(), speech.last()) else { return Vec::new() };
    let pieces = pieces(text);
    let all_chars: usize = pieces.iter().map(|piece| piece.chars().count()).sum();
    let all_speech: usize = speech.iter().map(ExactSizeIterator::len).sum();
    let (mut cues, mut chars, mut start) = (Vec::new(), 0, first.start);
    for text in pieces {
        chars += text.chars().count();
        let gap = match chars == all_chars {
            true => last.end..last.end,
            false => gap_after(all_speech * chars / all_chars, start, speech),
        };
        cues.push(Cue::new(seconds(start), seconds(gap.start), text));
        start = gap.end;
    }
    cues
}

/// The `speech` that the cues cover, which leaves out music, in samples after `origin`.
pub(super) fn covered(cues: &[Cue], speech: &[Range<usize>], origin: usize) -> Vec<Range<usize>> {
    let sample = |seconds: f64| (seconds * f64::from(SPEECH_RATE)).round() as usize;
    let mut covered = Vec::new();
    for cue in cues {
        covered.extend(speech.iter().map(|stretch| {
            let start = stretch.start.max(sample(cue.start)).saturating_sub(origin);
            start..stretch.end.min(sample(cue.end)).saturating_sub(origin)
        }));
    }
    covered
}

/// Gives each cue its words, whose times replace its estimated ones.
pub(super) fn add_detail(cues: &mut [Cue], alignment: Alignment, origin: usize) {
    let mut aligned = alignment.words.into_iter();
    for Cue { start, end, text, detail } in cues {
        (detail.passage_start, detail.no_speech) = (seconds(origin), alignment.no_speech);
        for (text, word) in text.split_whitespace().zip(&mut aligned) {
            let [start, end] = [word.span.start, word.span.end].map(|at| seconds(origin + at));
            let text = text.trim_matches(PUNCTUATION).to_owned();
            detail.words.extend((!text.is_empty()).then_some(Word { start, end, text }));
            detail.tokens.extend(word.tokens);
            detail.score += word.score;
        }
        if let (Some(first), Some(last)) = (detail.words.first(), detail.words.last()) {
            (*start, *end) = (first.start, last.end);
        }
    }
}

/// The pause, or else the instant, at which `spoken` samples of speech have gone by.
fn gap_after(mut spoken: usize, earliest: usize, speech: &[Range<usize>]) -> Range<usize> {
    let mut instant = earliest;
    for stretch in speech {
        instant = stretch.start + spoken.min(stretch.len());
        if spoken <= stretch.len() {
            break;
        }
        spoken -= stretch.len();
    }
    let instant = instant.max(earliest);
    let distance = |pause: &Range<usize>| {
        pause.start.saturating_sub(instant) + instant.saturating_sub(pause.end)
    };
    let pauses = speech.windows(2).map(|pair| pair[0].end..pair[1].start);
    let near = pauses.filter(|pause| pause.start > earliest && distance(pause) <= SNAP);
    near.max_by_key(ExactSizeIterator::len).unwrap_or(instant..instant)
}

/// Sentences, with long ones cut into parts of about equal length.
fn pieces(text: &str) -> Vec<String> {
    let mut sentences: Vec<Vec<&str>> = vec![Vec::new()];
    for word in text.split_whitespace() {
        let Some(sentence) = sentences.last_mut() else { continue };
        sentence.push(word);
        if word.ends_with(STOPS) && length(sentence) >= MIN_CHARS {
            sentences.push(Vec::new());
        }
    }
    let sentences = sentences.iter().filter(|words| !words.is_empty());
    let parts = sentences
        .flat_map(|words| words.chunks(words.len().div_ceil(length(words).div_ceil(MAX_CHARS))));
    parts.map(|words| words.join(" ")).collect()
}

fn length(words: &[&str]) -> usize {
    words.iter().map(|word| word.chars().count() + 1).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    const SECOND: usize = SPEECH_RATE as usize;

    #[test]
    fn sentences_meet_at_the_pause_between_them() {
        let speech = [10 * SECOND..12 * SECOND, 13 * SECOND..16 * SECOND];
        let cues = timed("The kettle has boiled. Shall we have some tea now?", &speech);
        let times: Vec<_> = cues.iter().map(|cue| (cue.start, cue.end)).collect();
        assert_eq!(times, [(10.0, 12.0), (13.0, 16.0)]);
    }

    #[test]
    fn a_long_sentence_is_cut_without_losing_a_word_or_going_back_in_time() {
        let text = ["onwards"; 40].join(" ");
        let cues = timed(&text, &[0..SECOND, 2 * SECOND..12 * SECOND]);
        assert!(cues.iter().all(|cue| cue.text.len() <= MAX_CHARS && cue.start < cue.end));
        assert!(cues.windows(2).all(|pair| pair[0].end <= pair[1].start));
        assert_eq!(cues.iter().map(|cue| &*cue.text).collect::<Vec<_>>().join(" "), text);
    }
}
