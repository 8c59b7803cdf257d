//! The model: loading, encoding sound, and greedy decoding a token at a time.

use std::fs::File;
use std::path::{Path, PathBuf};

use jarvis_ggml::Weights;
use whisper_rs::{
    FullParams, SamplingStrategy, WhisperContext, WhisperContextParameters, WhisperState,
};

use super::tokens::{Token, Tokens};
use super::window::{self, Window};
use crate::Error;

const MAGIC: &[u8] = b"lmgg";
/// Tokens whose logit is this far below the best add nothing to a probability.
const NEGLIGIBLE: f32 = 12.0;

pub struct Whisper {
    model: WhisperContext,
    state: WhisperState,
    path: PathBuf,
    threads: usize,
    /// None to detect it.
    language: Option<Token>,
    /// That of the sound last encoded.
    last_language: Token,
    /// The tokens that the decoder has already taken in, for the sound last encoded.
    decoded: Vec<Token>,
    pub tokens: Tokens,
}

/// What Whisper makes of some sound before it writes any words.
pub struct Encoded {
    pub no_speech: f32,
    pub is_english: bool,
    /// What follows the start token: the language and the task.
    task: Vec<Token>,
}

/// One decoding of the encoded sound.
#[derive(Default)]
pub struct Reading {
    pub tokens: Vec<Token>,
    /// The probability of each token that has letters or digits, whatever their case.
    pub probabilities: Vec<f32>,
    /// Whether the model ended it, rather than the caller.
    pub is_complete: bool,
}

impl Reading {
    /// The geometric mean of the probabilities; 0 without any.
    pub fn confidence(&self) -> f32 {
        if self.probabilities.is_empty() {
            return 0.0;
        }
        let logs = self.probabilities.iter().map(|probability| probability.ln());
        (logs.sum::<f32>() / self.probabilities.len() as f32).exp()
    }
}

impl Whisper {
    pub fn load(path: &Path, language: &str, threads: usize) -> Result<Self, Error> {
        jarvis_ggml::init()?;
        let model = load_model(path)?;
        let language = language_token(&model, path, language)?;
        let (state, tokens) = (model.create_state()?, Tokens::of(&model)?);
        let (path, last_language) = (path.to_owned(), model.token_lang(0));
        Ok(Self {
            model,
            state,
            path,
            threads,
            language,
            last_language,
            decoded: Vec::new(),
            tokens,
        })
    }

    pub fn set_language(&mut self, language: &str) -> Result<(), Error> {
        self.language = language_token(&self.model, &self.path, language)?;
        Ok(())
    }

    /// The code of the language in which the last sound was read.
    pub fn last_language(&self) -> &'static str {
        whisper_rs::get_lang_str(self.last_language - self.model.token_lang(0)).unwrap_or("en")
    }

    pub fn encode(&mut self, samples: &[f32], window: Window) -> Result<Encoded, Error> {
        let mut sound = window::lead_in();
        sound.extend(samples);
        // `full` is the only way to set the window. Asked for just 100 ms, it sets it, computes
        // the spectrogram of all the sound, and returns before encoding.
        let mut settings = FullParams::new(SamplingStrategy::Greedy { best_of: 1 });
        settings.set_n_threads(self.threads as i32);
        settings.set_audio_ctx(window.0 as i32);
        settings.set_duration_ms(100);
        self.state.full(settings, &sound)?;
        self.state.encode(0, self.threads)?;

        self.decoded.clear();
        self.decode(&[self.model.token_sot()])?;
        let logits = self.state.get_logits()?;
        let no_speech = probability(logits, |token| token == self.model.token_nosp());
        let english = self.model.token_lang(0);
        let language = self.language.unwrap_or_else(|| {
            english + best(&logits[english as usize..self.model.token_translate() as usize])
        });
        self.last_language = language;
        let mut task = vec![self.model.token_not()];
        if self.model.is_multilingual() {
            task.splice(..0, [language, self.model.token_transcribe()]);
        }
        Ok(Encoded { no_speech, is_english: language == english, task })
    }

    /// Decodes the sound that was last encoded, as if `prompt` had been said just before it, until
    /// the model ends or `should_stop` says so. The `banned` tokens are never chosen.
    pub fn read(
        &mut self,
        encoded: &Encoded,
        prompt: &[Token],
        banned: &[Token],
        should_stop: impl Fn(&Tokens, &[Token]) -> bool,
    ) -> Result<Reading, Error> {
        let previous = (!prompt.is_empty()).then(|| self.model.token_prev());
        let mut context: Vec<Token> = previous.into_iter().collect();
        context.extend(prompt.iter().chain(&[self.model.token_sot()]).chain(&encoded.task));

        let end = self.model.token_eot();
        let mut reading = Reading::default();
        while context.len() <= self.model.n_text_ctx() as usize
            && !should_stop(&self.tokens, &reading.tokens)
        {
            self.decode(&context)?;
            let mut logits = self.state.get_logits()?[..=end as usize].to_vec();
            banned.iter().for_each(|token| logits[*token as usize] = f32::MIN);
            let token = best(&logits);
            if token == end {
                reading.is_complete = true;
                break;
            }
            context.push(token);
            reading.tokens.push(token);
            let spelling = self.tokens.spelling(token);
            if spelling.iter().any(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii()) {
                let is_same = |other| self.tokens.spelling(other).eq_ignore_ascii_case(spelling);
                reading.probabilities.push(probability(&logits, is_same));
            }
        }
        Ok(reading)
    }

    /// The probability that the sound last encoded has the tokens `wanted` after those `before`.
    pub fn likelihood(
        &mut self,
        encoded: &Encoded,
        before: &[Token],
        wanted: &[Token],
    ) -> Result<f32, Error> {
        let text = [&[self.model.token_sot()], &encoded.task[..], before, wanted].concat();
        let mut likelihood = 1.0;
        for position in text.len() - wanted.len()..text.len() {
            self.decode(&text[..position])?;
            let logits = &self.state.get_logits()?[..=self.model.token_eot() as usize];
            likelihood *= probability(logits, |token| token == text[position]);
        }
        Ok(likelihood)
    }

    /// Leaves the logits of the token that would follow `context`. The part of it that was decoded
    /// last time is not decoded again.
    fn decode(&mut self, context: &[Token]) -> Result<(), Error> {
        let before_last = &context[..context.len() - 1];
        let known =
            self.decoded.iter().zip(before_last).take_while(|(old, new)| old == new).count();
        self.decoded.truncate(known);
        self.state.decode(&context[known..], known, self.threads)?;
        self.decoded.extend(&context[known..]);
        Ok(())
    }
}

fn load_model(path: &Path) -> Result<WhisperContext, Error> {
    let unreadable = |cause| Error::ModelUnreadable { path: path.to_owned(), cause };
    let file = File::open(path).map_err(unreadable)?;
    // SAFETY: the map is private and lasts only while loading, and Jarvis replaces model files by
    // renaming, never in place.
    let mut bytes = unsafe { memmap2::MmapOptions::new().map_copy(&file) }.map_err(unreadable)?;
    if !bytes.starts_with(MAGIC) {
        return Err(Error::NotWhisper(path.to_owned()));
    }
    let damaged = || Error::ModelDamaged(path.to_owned());
    window::move_end_to_front(&mut bytes).ok_or_else(damaged)?;
    let mut parameters = WhisperContextParameters::default();
    parameters.use_gpu(jarvis_ggml::GPU.is_some()).flash_attn(true);
    let load = || WhisperContext::new_from_buffer_with_params(&bytes, parameters);
    jarvis_ggml::in_eight_bits(Weights::LayersAndTokens, load).map_err(|_| damaged())
}

fn language_token(model: &WhisperContext, path: &Path, name: &str) -> Result<Option<Token>, Error> {
    let lowered = name.trim().to_lowercase();
    // "en-GB" is English.
    let code = lowered.split(['-', '_', '\0']).next().unwrap_or_default();
    if code == "auto" {
        return Ok((!model.is_multilingual()).then(|| model.token_lang(0)));
    }
    match whisper_rs::get_lang_id(code) {
        None => Err(Error::UnknownLanguage(name.to_owned())),
        Some(1..) if !model.is_multilingual() => {
            Err(Error::EnglishOnly { path: path.to_owned(), language: name.to_owned() })
        }
        Some(id) => Ok(Some(model.token_lang(id))),
    }
}

fn highest(logits: &[f32]) -> f32 {
    logits.iter().copied().fold(f32::MIN, f32::max)
}

fn best(logits: &[f32]) -> Token {
    let highest = highest(logits);
    logits.iter().position(|logit| *logit == highest).unwrap_or_default() as Token
}

/// The probability that the next token is one that `counts`.
fn probability(logits: &[f32], counts: impl Fn(Token) -> bool) -> f32 {
    let highest = highest(logits);
    let (mut counted, mut total) = (0.0, 0.0);
    for (token, logit) in logits.iter().enumerate() {
        if *logit > highest - NEGLIGIBLE {
            let weight = (logit - highest).exp();
            total += weight;
            if counts(token as Token) {
                counted += weight;
            }
        }
    }
    counted / total
}
