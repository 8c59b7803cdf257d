//! Finds where a passage's words are, when music or noise passes for speech around them.
//!
//! Only Whisper can tell the two apart, so it hears the passage again in short pieces. Those that
//! give none of the passage's words are music.

use std::ops::Range;

use jarvis_audio::{Clip, Passage, SPEECH_RATE};

use super::cues::{self, Cue};
use super::likeness::share;
use crate::error::Result;

const SECOND: usize = SPEECH_RATE as usize;
/// How long a byte of text takes to say at an easy pace. Bytes even out the scripts.
const PACE: usize = SECOND / 15;
/// Less unexplained sound than this is not worth the search.
const SPARE: usize = SECOND;
const PIECE: usize = 2 * SECOND;
/// What Whisper makes up for music has less than this in common with the words.
const ALIKE: f32 = 0.2;
/// The text is divided at the end of a sentence if one is within this many bytes of the estimate.
const SENTENCE_REACH: usize = 16;

/// Some sound, and how many bytes of text were heard in it.
struct Heard {
    span: Range<usize>,
    bytes: usize,
}

/// Like [`cues::timed`], with the music left out. `read` gives the words in some sound.
pub(super) fn timed(
    text: &str,
    passage: &Passage,
    mut read: impl FnMut(&Clip) -> Result<String>,
) -> Result<Vec<Cue>> {
    let sounding: usize = passage.speech.iter().map(ExactSizeIterator::len).sum();
    if text.is_empty() || sounding <= text.len() * PACE + SPARE {
        return Ok(cues::timed(text, &passage.speech));
    }
    let samples = &passage.sound.samples;
    let length = samples.len().div_ceil(samples.len().div_ceil(PIECE));
    let mut pieces = Vec::new();
    for (start, sound) in (passage.start..).step_by(length).zip(samples.chunks(length)) {
        let words = read(&Clip::new(sound.to_vec(), SPEECH_RATE))?;
        log::debug!("{} s: {words:?}", cues::seconds(start));
        let bytes = if share(&words, text) >= ALIKE { words.len() } else { 0 };
        pieces.push(Heard { span: start..start + sound.len(), bytes });
    }
    Ok(shared_out(text, &talk(&pieces), &passage.speech))
}

/// Each run of pieces with words, less the part of its end pieces that their words don't need.
fn talk(pieces: &[Heard]) -> Vec<Heard> {
    let runs = pieces.chunk_by(|a, b| a.bytes > 0 && b.bytes > 0).filter(|run| run[0].bytes > 0);
    let unused = |piece: &Heard| piece.span.len().saturating_sub(piece.bytes * PACE + SPARE / 3);
    let joined = |run: &[Heard]| {
        let span = match run {
            [first, .., last] => first.span.start + unused(first)..last.span.end - unused(last),
            _ => run[0].span.clone(),
        };
        Heard { span, bytes: run.iter().map(|piece| piece.bytes).sum() }
    };
    runs.map(joined).collect()
}

/// Gives each run of talk its part of the text.
fn shared_out(text: &str, talk: &[Heard], speech: &[Range<usize>]) -> Vec<Cue> {
    let within = |run: &Heard| {
        let clipped = |all: &Range<usize>| all.start.max(run.span.start)..all.end.min(run.span.end);
        let speech: Vec<_> = speech.iter().map(clipped).filter(|it| !it.is_empty()).collect();
        (!speech.is_empty()).then_some((run.bytes, speech))
    };
    let runs: Vec<_> = talk.iter().filter_map(within).collect();
    if runs.is_empty() {
        return cues::timed(text, speech);
    }
    let mut bytes_left: usize = runs.iter().map(|(bytes, _)| bytes).sum();
    let (mut cues, mut rest) = (Vec::new(), text);
    for (bytes, speech) in runs {
        let (own, later) = rest.split_at(break_near(rest, rest.len() * bytes / bytes_left));
        cues.extend(cues::timed(own, &speech));
        (rest, bytes_left) = (later, bytes_left - bytes);
    }
    cues
}

fn break_near(text: &str, estimate: usize) -> usize {
    let breaks = text.match_indices([' ', '。']).map(|(at, mark)| at + mark.len());
    let cost = |at: &usize| {
        let ends_sentence = *at == text.len() || text[..*at].trim_end().ends_with(cues::STOPS);
        at.abs_diff(estimate) + if ends_sentence { 0 } else { SENTENCE_REACH }
    };
    breaks.chain([text.len()]).min_by_key(cost).unwrap_or(text.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The cues of unbroken sound, whose pieces are read as `readings`.
    fn cues_of(text: &str, readings: &[&str]) -> Vec<(f64, f64, String)> {
        let sound = Clip::new(vec![0.0; readings.len() * PIECE], SPEECH_RATE);
        let speech = std::iter::once(0..sound.samples.len()).collect();
        let mut readings = readings.iter();
        let read = |_: &Clip| Ok(readings.next().unwrap().to_string());
        let cues = timed(text, &Passage { start: 0, sound, speech }, read).unwrap();
        cues.into_iter().map(|cue| (cue.start.round(), cue.end.round(), cue.text)).collect()
    }

    #[test]
    fn words_on_either_side_of_music_get_their_own_cues() {
        let readings =
            ["", "Hello", "Thanks for watching!", "", "The kettle has boiled, so", "come."];
        assert_eq!(
            cues_of("Hello. The kettle has boiled, so come.", &readings),
            [(2.0, 4.0, "Hello.".into()), (8.0, 11.0, "The kettle has boiled, so come.".into())]
        );
    }

    #[test]
    fn a_piece_that_is_half_misheard_still_counts() {
        let text = "Forward his back with his long left hind foot.";
        let readings = ["", "", "Forward his back with his long.", "left fine foot.", ""];
        assert_eq!(cues_of(text, &readings), [(4.0, 7.0, text.into())]);
    }

    #[test]
    fn words_that_no_piece_gives_are_kept() {
        assert_eq!(cues_of("Slowly now.", &["", "you", ""]), [(0.0, 6.0, "Slowly now.".into())]);
    }
}
