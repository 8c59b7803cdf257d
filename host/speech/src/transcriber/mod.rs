//! Sound to text, for dictation and files.
//!
//! The sound is encoded once and read without a prompt. Unless Whisper is sure of every word, it is
//! read again, prompted with the vocabulary that sounds most like the first reading, and that one
//! is corrected. So noise never meets a prompt that it could echo, and there may be any number of
//! names.

mod alignment;
mod corrections;
mod model;
mod pieces;
mod sounds;
mod text;
mod vocabulary;

use std::path::{Path, PathBuf};

use jarvis_audio::{Clip, SPEECH_RATE};

pub use self::alignment::{AlignedWord, Alignment};
use self::model::SPARE_TOKENS;
pub(crate) use self::model::{Model, Preface, Purpose};
use self::pieces::Piece;
pub(crate) use self::pieces::pieces;
pub(crate) use self::sounds::likeness;
pub(crate) use self::text::{is_said_again, words};
use self::vocabulary::Vocabulary;
pub(crate) use self::vocabulary::prompt_of;
use crate::Error;
use crate::whisper::{Encoded, Reading, Token, Tokens};

/// A reading whose every word is this probable needs no second one.
const SURE: f32 = 0.8;
/// One less sure than this is left to the larger model.
const DOUBTFUL: f32 = 0.6;
/// Less sure words, in a half, are what Whisper makes up for music.
const NO_GUESS: f32 = 0.5;
/// More than two readings of the same words differ by.
const MISSED_BYTES: usize = 12;
const PROMPT_TOKENS: usize = 56;
const LIST_JOINERS: [&str; 2] = [",", " and"];

#[derive(Clone, Debug, Default)]
pub struct TranscriberOptions {
    /// By default, and at most, as many as there are cores.
    pub threads: Option<usize>,
    /// A code such as "de", or "auto" to detect it. English by default.
    pub language: Option<String>,
    /// A larger model, for English that the first is unsure of. It is loaded when first needed.
    pub careful_model: Option<PathBuf>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Transcript {
    /// Empty for silence and noise.
    pub text: String,
    /// How sure the first model was before anything helped it, from 0 to 1.
    pub confidence: f32,
}

/// A loaded Whisper model, with its buffers, ready for one utterance after another.
pub struct Transcriber {
    pub(crate) model: Model,
    pub(crate) careful: Option<Model>,
    careful_model: Option<PathBuf>,
    threads: usize,
    vocabulary: Vocabulary,
    /// The home's, for requests.
    pub(crate) names: Vocabulary,
}

impl Transcriber {
    pub fn load(model: &Path, options: &TranscriberOptions) -> Result<Self, Error> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads = options.threads.unwrap_or_else(jarvis_ggml::default_threads).clamp(1, cores);
        Ok(Self {
            model: Model::load(model, options.language.as_deref().unwrap_or("en"), threads)?,
            careful: None,
            careful_model: options.careful_model.clone(),
            threads,
            vocabulary: Vocabulary::default(),
            names: Vocabulary::default(),
        })
    }

    /// One that cannot be loaded is done without.
    pub(crate) fn load_careful(&mut self) -> Option<&mut Model> {
        if let Some(path) = self.careful_model.take() {
            let model = Model::load(&path, "en", self.threads);
            self.careful = model.inspect_err(|error| log::warn!("{error}")).ok();
        }
        self.careful.as_mut()
    }

    /// Sets the names, words and short phrases to favour, the most important first.
    pub fn set_vocabulary(&mut self, phrases: &[String]) {
        self.vocabulary.set(phrases);
    }

    /// Takes a code such as "de", or "auto" to detect it.
    pub fn set_language(&mut self, language: &str) -> Result<(), Error> {
        self.model.whisper.set_language(language)
    }

    /// The code of the language in which the last speech was read.
    pub fn last_language(&self) -> &'static str {
        self.model.whisper.last_language()
    }

    pub fn transcribe(&mut self, clip: &Clip) -> Result<Transcript, Error> {
        let mut parts = Vec::new();
        for piece in pieces(&clip.resampled(SPEECH_RATE).samples) {
            parts.extend(self.transcribe_all_of(&piece)?);
        }
        let confidence = parts.iter().map(|part| part.confidence).reduce(f32::min).unwrap_or(0.0);
        let texts: Vec<String> = parts.into_iter().map(|part| part.text).collect();
        Ok(Transcript { text: texts.join(" "), confidence })
    }

    /// Whisper may stop for good at music or a long noise. So a piece with few words for its sound
    /// is read in halves too, which stand if they hold clearly more.
    fn transcribe_all_of(&mut self, piece: &Piece) -> Result<Vec<Transcript>, Error> {
        let whole = Vec::from_iter(self.transcribe_piece(piece)?);
        let bytes = |parts: &[Transcript]| parts.iter().map(|part| part.text.len()).sum::<usize>();
        let Some(halves) = piece.halves_unless_explained_by(bytes(&whole)) else {
            return Ok(whole);
        };
        let mut parts = Vec::new();
        for half in &halves {
            parts.extend(self.transcribe_all_of(half)?);
        }
        parts.retain(|part| part.confidence >= NO_GUESS);
        Ok(if bytes(&parts) > bytes(&whole) + MISSED_BYTES { parts } else { whole })
    }

    /// None for noise.
    fn transcribe_piece(&mut self, piece: &Piece) -> Result<Option<Transcript>, Error> {
        let (_, mut encoded, mut reading) = self.model.read_piece(piece, Purpose::Text)?;
        if self.model.is_noise(&encoded, &reading, Purpose::Text) {
            return Ok(None);
        }
        let confidence = reading.confidence();
        let is_doubtful = encoded.is_english && confidence < DOUBTFUL;
        if is_doubtful {
            self.load_careful();
        }
        let mut model = &mut self.model;
        if let Some(careful) = self.careful.as_mut().filter(|_| is_doubtful) {
            let (_, again, second) = careful.read_piece(piece, Purpose::Text)?;
            if second.confidence() > confidence && !careful.is_noise(&again, &second, Purpose::Text)
            {
                (model, encoded, reading) = (careful, again, second);
            }
        }
        let text = match reading.least_probability() {
            SURE.. => model.text(&reading),
            _ => model.read_with(&self.vocabulary, &encoded, &reading)?,
        };
        Ok(Some(Transcript { text, confidence }))
    }
}

impl Model {
    /// The text of the `plain` reading, corrected by a second one with the vocabulary as a prompt.
    fn read_with(
        &mut self,
        vocabulary: &Vocabulary,
        encoded: &Encoded,
        plain: &Reading,
    ) -> Result<String, Error> {
        let (heard, tokens) = (self.text(plain), &self.whisper.tokens);
        let mut length = 0;
        let fits = |phrase: &&str| {
            length += tokens.encode(phrase).len() + 1;
            length <= PROMPT_TOKENS
        };
        let phrases: Vec<&str> = vocabulary.nearest(&heard).take_while(fits).collect();
        if phrases.is_empty() {
            return Ok(heard);
        }
        let prompt = tokens.encode(&prompt_of(&phrases, encoded.is_english));

        // A list still tempts Whisper to go on listing: word by word, or the utterance over again.
        let joiners = LIST_JOINERS.iter().filter(|joiner| !heard.contains(*joiner));
        let banned: Vec<Token> = joiners.filter_map(|joiner| tokens.spelled(joiner)).collect();
        let limit = plain.tokens.len() * 3 / 2 + SPARE_TOKENS;
        let starts_over =
            |tokens: &Tokens, so_far: &[Token]| text::starts_over(&tokens.decode(so_far), &heard);
        let start = self.whisper.prompted(&prompt)?;
        let may_follow = |_: &Tokens, _: &[Token], token| !banned.contains(&token);
        let mut reading = self.whisper.read(&start, may_follow, |tokens, so_far| {
            so_far.len() >= limit || starts_over(tokens, so_far)
        })?;
        let tokens = &self.whisper.tokens;
        if starts_over(tokens, &reading.tokens) {
            let begins_word = |token: &Token| tokens.begins_word(*token);
            reading.tokens.truncate(reading.tokens.iter().rposition(begins_word).unwrap_or(0));
        }
        let prompted = self.text(&reading);
        log::debug!("read {heard:?}, and {prompted:?} when prompted with {phrases:?}");
        // A prompt that makes Whisper far less sure has only confused it.
        let has_helped = reading.confidence() > plain.confidence() / 2.0;
        Ok(if has_helped {
            corrections::corrected(&heard, &prompted, &phrases, vocabulary)
        } else {
            heard
        })
    }
}
