//! Reading sound that may not be meant for Jarvis. None of its words are logged.

use super::whisper::Encoded;
use super::{NO_SPEECH, SURE, Transcriber, pieces};
use crate::wake_word::{Mention, words_from};
use crate::{Error, WakeWord};

/// A like-sounding word is the name if Whisper gives the name this probability in its place.
const PLAUSIBLE: f32 = 0.004;
const MAX_DOUBTFUL_CALLS: usize = 2;

/// What is already known of the sound.
#[derive(Clone, Copy, Debug, Default)]
pub struct Expectation {
    /// An earlier reading has found the name in it.
    pub has_name: bool,
    /// It is a command even without the name.
    pub is_invited: bool,
    /// The speaker has paused, so a command is worth reading again with the vocabulary.
    pub is_whole: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Overheard {
    pub text: String,
    /// What follows the wake word, if that was said.
    pub after_name: Option<String>,
    pub confidence: f32,
}

impl Transcriber {
    /// Reads one phrase of 16 kHz sound, and looks for the wake word in it.
    pub fn overhear(
        &mut self,
        samples: &[f32],
        name: &WakeWord,
        expected: Expectation,
    ) -> Result<Overheard, Error> {
        let Some(piece) = pieces::pieces(samples).pop() else { return Ok(Overheard::default()) };
        let (encoded, reading) = self.read_plainly(&piece.samples)?;
        let (plain, confidence) = (self.text(&reading), reading.confidence());
        let call = self.find_call(&encoded, &plain, name)?;
        let call = call.or_else(|| name.likeliest(&plain).filter(|_| expected.has_name));
        if call.is_none() && encoded.no_speech > NO_SPEECH.max(confidence) {
            return Ok(Overheard::default());
        }
        let after_name = call.map(|call| words_from(&plain, call.words.end));
        let is_command = after_name.as_ref().map_or(expected.is_invited, |rest| !rest.is_empty());
        let is_sure = reading.probabilities.iter().all(|probability| *probability >= SURE);
        if !is_command || !expected.is_whole || is_sure {
            return Ok(Overheard { text: plain, after_name, confidence });
        }
        let text = self.read_with_vocabulary(&encoded, &reading, false)?;
        let after_name = after_name.map(|uncorrected| name.after(&text).unwrap_or(uncorrected));
        Ok(Overheard { text, after_name, confidence })
    }

    fn find_call(
        &mut self,
        encoded: &Encoded,
        text: &str,
        name: &WakeWord,
    ) -> Result<Option<Mention>, Error> {
        for call in name.calls(text).into_iter().take(MAX_DOUBTFUL_CALLS) {
            if call.is_certain() {
                return Ok(Some(call));
            }
            let before: Vec<&str> = text.split_whitespace().take(call.words.start).collect();
            let tokens = &self.whisper.tokens;
            let (before, wanted) = (tokens.encode(&before.join(" ")), tokens.encode(name.as_str()));
            if self.whisper.likelihood(encoded, &before, &wanted)? >= PLAUSIBLE {
                return Ok(Some(call));
            }
        }
        Ok(None)
    }
}
