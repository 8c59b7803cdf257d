//! Sound to text.
//!
//! The sound is encoded once and read without a prompt. Unless Whisper is sure of every word, it is
//! read again, prompted with the vocabulary that sounds most like the first reading. So noise never
//! meets a prompt that it could echo, and a home may have any number of names.

mod pieces;
mod text;
mod tokens;
mod vocabulary;
mod whisper;
mod window;

use std::path::Path;

use jarvis_audio::{Clip, SPEECH_RATE};

use crate::Error;
use pieces::Piece;
use tokens::{Token, Tokens};
use vocabulary::Vocabulary;
use whisper::{Encoded, Reading, Whisper};
use window::Window;

/// A reading whose every word is this probable needs no second one.
const SURE: f32 = 0.8;
/// An opening burst was not a word if the first word and the whole reading fall below these.
const DOUBTFUL_WORD: f32 = 0.3;
const DOUBTFUL_READING: f32 = 0.6;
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
    /// The geometric mean of the words' probabilities; 0 without words.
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

    pub fn transcribe(&mut self, clip: &Clip) -> Result<Transcript, Error> {
        let (mut texts, mut probabilities) = (Vec::new(), Vec::new());
        for piece in pieces::pieces(&clip.resampled(SPEECH_RATE).samples) {
            let reading = self.transcribe_piece(&piece)?;
            let text = self.text(&reading);
            if !text.is_empty() {
                texts.push(text);
                probabilities.extend(reading.probabilities);
            }
        }
        Ok(Transcript { text: texts.join(" "), confidence: geometric_mean(&probabilities) })
    }

    fn transcribe_piece(&mut self, piece: &Piece) -> Result<Reading, Error> {
        let (mut encoded, mut reading) = self.read_plainly(&piece.samples)?;
        if let Some(rest) = piece.after_burst
            && reading.probabilities.first().is_none_or(|first| *first < DOUBTFUL_WORD)
            && geometric_mean(&reading.probabilities) < DOUBTFUL_READING
        {
            (encoded, reading) = self.read_plainly(&piece.samples[rest..])?;
        }
        let heard = self.text(&reading);
        let confidence = geometric_mean(&reading.probabilities);
        log::debug!("first reading {heard:?}: {confidence:.2}, no speech {:.2}", encoded.no_speech);
        if heard.is_empty() || encoded.no_speech > NO_SPEECH.max(confidence) {
            return Ok(Reading::default());
        }
        if reading.probabilities.iter().all(|probability| *probability >= SURE) {
            return Ok(reading);
        }
        let biased = self.read_with_vocabulary(&encoded, &heard, reading.tokens.len())?;
        // A prompt that makes Whisper far less sure has only confused it.
        let has_helped =
            |biased: &Reading| geometric_mean(&biased.probabilities) > confidence / 2.0;
        Ok(biased.filter(has_helped).unwrap_or(reading))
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

    /// None if there is no vocabulary, or the reading strays too far from what was `heard` without.
    fn read_with_vocabulary(
        &mut self,
        encoded: &Encoded,
        heard: &str,
        heard_tokens: usize,
    ) -> Result<Option<Reading>, Error> {
        let Some(prompt) = self.prompt(heard, encoded.is_english) else { return Ok(None) };
        let limit = heard_tokens * 3 / 2 + SPARE_TOKENS;
        // A list tempts Whisper to go on listing: word by word, or the utterance over again.
        let banned = LIST_JOINERS.iter().filter(|joiner| !heard.contains(*joiner));
        let banned: Vec<_> =
            banned.filter_map(|joiner| self.whisper.tokens.spelled(joiner)).collect();
        let starts_over =
            |tokens: &Tokens, so_far: &[Token]| text::starts_over(&tokens.decode(so_far), heard);
        let mut reading = self.whisper.read(encoded, &prompt, &banned, |tokens, so_far| {
            so_far.len() >= limit || starts_over(tokens, so_far)
        })?;
        if starts_over(&self.whisper.tokens, &reading.tokens) {
            let begins_word =
                |token: &Token| self.whisper.tokens.spelling(*token).starts_with(b" ");
            reading.tokens.truncate(reading.tokens.iter().rposition(begins_word).unwrap_or(0));
            reading.is_complete = true;
        }
        let (now, before) = (text::words(&self.text(&reading)).len(), text::words(heard).len());
        // Splitting and joining words is expected; dropping a clause or reciting the list is not.
        let is_alike = now > 0 && now.abs_diff(before) <= 2 + before / 5;
        Ok((reading.is_complete && is_alike).then_some(reading))
    }

    fn prompt(&self, heard: &str, is_english: bool) -> Option<Vec<Token>> {
        let tokens = &self.whisper.tokens;
        let mut length = 0;
        let fits = |phrase: &&str| {
            length += tokens.encode(phrase).len() + 1;
            length <= PROMPT_TOKENS
        };
        let phrases: Vec<&str> =
            self.vocabulary.nearest(heard).into_iter().take_while(fits).collect();
        let list = phrases.join(", ");
        // The frame says that the list is over and that a sentence follows.
        let prompt =
            if is_english { format!("Words: {list}. He said:") } else { format!("{list}.") };
        (!phrases.is_empty()).then(|| tokens.encode(&prompt))
    }

    fn text(&self, reading: &Reading) -> String {
        text::spoken_words(&self.whisper.tokens.decode(&reading.tokens))
    }
}

fn geometric_mean(probabilities: &[f32]) -> f32 {
    if probabilities.is_empty() {
        return 0.0;
    }
    let logs = probabilities.iter().map(|probability| probability.ln());
    (logs.sum::<f32>() / probabilities.len() as f32).exp()
}
