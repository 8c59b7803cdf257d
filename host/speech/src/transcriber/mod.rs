//! Sound to text.
//!
//! The sound is encoded once and read without a prompt. Unless Whisper is sure of every word, it is
//! read again, prompted with the vocabulary that sounds most like the first reading, and that one
//! is corrected. So noise never meets a prompt that it could echo, and a home may have any number
//! of names.

mod corrections;
mod overhear;
mod pieces;
mod sounds;
mod text;
mod tokens;
mod vocabulary;
mod whisper;
mod window;

use std::path::Path;

use jarvis_audio::{Clip, SPEECH_RATE};

use crate::Error;
pub use overhear::{Expectation, Overheard};
use pieces::Piece;
use tokens::{Token, Tokens};
use vocabulary::Vocabulary;
use whisper::{Encoded, Reading, Whisper};
use window::Window;

/// A reading whose every word is this probable needs no second one.
const SURE: f32 = 0.8;
/// An opening burst was not a word if Whisper's guess at it is less probable than this.
const DOUBTFUL: f32 = 0.3;
/// Sound is noise when "no speech" is more probable than this, and than the words that were read.
const NO_SPEECH: f32 = 0.4;
const PROMPT_TOKENS: usize = 56;
const LIST_JOINERS: [&str; 2] = [",", " and"];
/// Well above fast speech, in languages that take several tokens a word too.
const TOKENS_PER_SECOND: usize = 12;
const SPARE_TOKENS: usize = 8;

#[derive(Clone, Debug, Default)]
pub struct TranscriberOptions {
    /// By default, and at most, as many as there are cores.
    pub threads: Option<usize>,
    /// A code such as "de", or "auto" to detect it. English by default.
    pub language: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Transcript {
    /// Empty for silence and noise.
    pub text: String,
    /// How sure Whisper was before the vocabulary helped it, from 0 to 1.
    pub confidence: f32,
}

/// A loaded Whisper model, with its buffers, ready for one utterance after another.
pub struct Transcriber {
    whisper: Whisper,
    vocabulary: Vocabulary,
}

impl Transcriber {
    pub fn load(model: &Path, options: &TranscriberOptions) -> Result<Self, Error> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads = options.threads.unwrap_or_else(jarvis_ggml::default_threads).clamp(1, cores);
        let whisper = Whisper::load(model, options.language.as_deref().unwrap_or("en"), threads)?;
        Ok(Self { whisper, vocabulary: Vocabulary::default() })
    }

    /// Sets the names, words and short phrases to favour, the most important first.
    pub fn set_vocabulary(&mut self, phrases: &[String]) {
        self.vocabulary.set(phrases);
    }

    /// Takes a code such as "de", or "auto" to detect it.
    pub fn set_language(&mut self, language: &str) -> Result<(), Error> {
        self.whisper.set_language(language)
    }

    /// The code of the language in which the last speech was read.
    pub fn last_language(&self) -> &'static str {
        self.whisper.last_language()
    }

    pub fn transcribe(&mut self, clip: &Clip) -> Result<Transcript, Error> {
        let mut parts = Vec::new();
        for piece in pieces::pieces(&clip.resampled(SPEECH_RATE).samples) {
            parts.extend(self.transcribe_piece(&piece)?);
        }
        let confidence = parts.iter().map(|part| part.confidence).reduce(f32::min).unwrap_or(0.0);
        let texts: Vec<String> = parts.into_iter().map(|part| part.text).collect();
        Ok(Transcript { text: texts.join(" "), confidence })
    }

    /// None for noise.
    fn transcribe_piece(&mut self, piece: &Piece) -> Result<Option<Transcript>, Error> {
        let (mut encoded, mut reading) = self.read_plainly(&piece.samples)?;
        if let Some(rest) = piece.after_burst
            && reading.probabilities.first().is_none_or(|first| *first < DOUBTFUL)
        {
            (encoded, reading) = self.read_plainly(&piece.samples[rest..])?;
        }
        let (mut text, confidence) = (self.text(&reading), reading.confidence());
        log::debug!("first reading {text:?}: {confidence:.2}, no speech {:.2}", encoded.no_speech);
        if text.is_empty() || encoded.no_speech > NO_SPEECH.max(confidence) {
            return Ok(None);
        }
        if reading.probabilities.iter().any(|probability| *probability < SURE) {
            text = self.read_with_vocabulary(&encoded, &reading, true)?;
        }
        Ok(Some(Transcript { text, confidence }))
    }

    /// Reads without a prompt, and once more in a wider window if Whisper repeats itself.
    fn read_plainly(&mut self, samples: &[f32]) -> Result<(Encoded, Reading), Error> {
        let limit = SPARE_TOKENS + samples.len() * TOKENS_PER_SECOND / SPEECH_RATE as usize;
        let runs_on = |_: &Tokens, so_far: &[Token]| {
            so_far.len() >= limit || text::length_without_loop(so_far).is_some()
        };
        let window = Window::fitting(samples.len());
        let mut encoded = self.whisper.encode(samples, window)?;
        let mut reading = self.whisper.read(&encoded, &[], &[], runs_on)?;
        if (!reading.is_complete || text::is_said_again(&self.text(&reading)))
            && let Some(wider) = window.wider()
        {
            log::debug!("Whisper repeated itself; trying {wider:?}");
            encoded = self.whisper.encode(samples, wider)?;
            reading = self.whisper.read(&encoded, &[], &[], runs_on)?;
        }
        if let Some(length) = text::length_without_loop(&reading.tokens) {
            reading.tokens.truncate(length);
        }
        Ok((encoded, reading))
    }

    /// The text of the `plain` reading, corrected by a second one with the vocabulary as a prompt.
    fn read_with_vocabulary(
        &mut self,
        encoded: &Encoded,
        plain: &Reading,
        may_log: bool,
    ) -> Result<String, Error> {
        let (heard, tokens) = (self.text(plain), &self.whisper.tokens);
        let mut length = 0;
        let fits = |phrase: &&str| {
            length += tokens.encode(phrase).len() + 1;
            length <= PROMPT_TOKENS
        };
        let phrases: Vec<&str> = self.vocabulary.nearest(&heard).take_while(fits).collect();
        if phrases.is_empty() {
            return Ok(heard);
        }
        // The frame says that the list is over and that a sentence follows.
        let (opening, closing) = if encoded.is_english { ("Words:", "He said:") } else { ("", "") };
        let prompt = tokens.encode(&format!("{opening} {}. {closing}", phrases.join(", ")));

        // A list still tempts Whisper to go on listing: word by word, or the utterance over again.
        let joiners = LIST_JOINERS.iter().filter(|joiner| !heard.contains(*joiner));
        let banned: Vec<Token> = joiners.filter_map(|joiner| tokens.spelled(joiner)).collect();
        let limit = plain.tokens.len() * 3 / 2 + SPARE_TOKENS;
        let starts_over =
            |tokens: &Tokens, so_far: &[Token]| text::starts_over(&tokens.decode(so_far), &heard);
        let mut reading = self.whisper.read(encoded, &prompt, &banned, |tokens, so_far| {
            so_far.len() >= limit || starts_over(tokens, so_far)
        })?;
        let tokens = &self.whisper.tokens;
        if starts_over(tokens, &reading.tokens) {
            let begins_word = |token: &Token| tokens.spelling(*token).starts_with(b" ");
            reading.tokens.truncate(reading.tokens.iter().rposition(begins_word).unwrap_or(0));
        }
        let prompted = self.text(&reading);
        if may_log {
            log::debug!("second reading {prompted:?}, prompted with {phrases:?}");
        }
        // A prompt that makes Whisper far less sure has only confused it.
        let has_helped = reading.confidence() > plain.confidence() / 2.0;
        Ok(if has_helped {
            corrections::corrected(&heard, &prompted, &phrases, &self.vocabulary)
        } else {
            heard
        })
    }

    fn text(&self, reading: &Reading) -> String {
        text::spoken_words(&self.whisper.tokens.decode(&reading.tokens))
    }
}
