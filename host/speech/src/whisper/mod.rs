//! The model: loading it, encoding sound, and asking what may follow any number of texts at once.

mod greedy;
mod spectrogram;
mod step;
mod tokens;
mod window;

use std::collections::HashMap;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};

use jarvis_ggml::{Cell, Weights, WhisperRunner};
use whisper_rs::{WhisperContext, WhisperContextParameters};

use self::greedy::MOST_TOKENS;
pub use self::greedy::Reading;
use self::spectrogram::Spectrogram;
pub use self::step::{Step, add_scores};
pub use self::tokens::{Token, Tokens};
pub use self::window::{MAX_SAMPLES, POSITION_SAMPLES, Window};
use crate::Error;

const MAGIC: &[u8] = b"lmgg";
/// Added to English's logit. A word or two could be any language, while a sentence is plainly one.
const ENGLISH_FAVOUR: f32 = 3.0;

pub struct Whisper {
    model: WhisperContext,
    runner: WhisperRunner,
    spectrogram: Spectrogram,
    path: PathBuf,
    /// None to detect it.
    language: Option<Token>,
    /// That of the sound last encoded.
    last_language: Token,
    /// A step that someone still holds is not decoded again.
    known: HashMap<(Cell, Token), Weak<Step>>,
    pub tokens: Arc<Tokens>,
}

/// What Whisper makes of some sound before it writes any words.
pub struct Encoded {
    pub no_speech: f32,
    pub is_english: bool,
    /// Where every reading begins.
    pub start: Arc<Step>,
}

impl Whisper {
    pub fn load(path: &Path, language: &str, threads: usize) -> Result<Self, Error> {
        jarvis_ggml::init()?;
        let (model, spectrogram) = load_model(path)?;
        Ok(Self {
            language: language_token(&model, path, language)?,
            runner: WhisperRunner::new(&model, threads)?,
            tokens: Tokens::of(&model)?.into(),
            path: path.to_owned(),
            last_language: model.token_lang(0),
            known: HashMap::new(),
            spectrogram,
            model,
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

    /// The steps of earlier sound are of no use after this.
    pub fn encode(&mut self, samples: &[f32], window: Window) -> Result<Encoded, Error> {
        let spectrogram = self.spectrogram.of(samples, 2 * window::MOVED_POSITIONS, 2 * window.0);
        self.runner.encode(&spectrogram)?;
        self.known.clear();

        let (cell, logits) = self.runner.follow(None, &[self.model.token_sot()], 1)?.remove(0);
        let english = self.model.token_lang(0);
        let languages = english..self.model.token_translate();
        let favour = |token| if token == english { ENGLISH_FAVOUR } else { 0.0 };
        let logit = |token: &Token| logits[*token as usize] + favour(*token);
        let likeliest = || languages.max_by(|a, b| logit(a).total_cmp(&logit(b)));
        self.last_language = self.language.or_else(likeliest).unwrap_or(english);
        let no_speech = Step::new(cell, logits).score(self.model.token_nosp()).exp();
        let start = self.follow(Some(cell), &self.task())?;
        Ok(Encoded { no_speech, is_english: self.last_language == english, start })
    }

    /// Where a reading begins if `prompt` was said just before the sound. It takes the place of
    /// all earlier steps.
    pub fn prompted(&mut self, prompt: &[Token]) -> Result<Arc<Step>, Error> {
        self.runner.forget_tokens();
        self.known.clear();
        let (previous, start) = (self.model.token_prev(), self.model.token_sot());
        self.follow(None, &[&[previous], prompt, &[start], &self.task()].concat())
    }

    /// Makes room by forgetting the steps that were decoded after this one.
    pub fn forget_after(&mut self, step: &Step) {
        self.runner.forget_after(step.cell);
        self.known.retain(|_, known| known.upgrade().is_some_and(|known| known.cell <= step.cell));
    }

    /// How many more steps there is room for.
    pub fn room(&self) -> usize {
        self.runner.free_cells()
    }

    /// The step after each token, all in one pass through the model.
    pub fn branch(&mut self, wanted: &[(&Step, Token)]) -> Result<Vec<Arc<Step>>, Error> {
        let wanted: Vec<_> = wanted.iter().map(|(step, token)| (step.cell, *token)).collect();
        let mut steps: Vec<_> = wanted.iter().map(|key| self.known.get(key)?.upgrade()).collect();
        let new: Vec<usize> = (0..steps.len()).filter(|at| steps[*at].is_none()).collect();
        let decoded = self.runner.branch(&new.iter().map(|at| wanted[*at]).collect::<Vec<_>>())?;
        for (at, (cell, logits)) in new.into_iter().zip(decoded) {
            let step = self.text_step(cell, logits);
            self.known.insert(wanted[at], Arc::downgrade(&step));
            steps[at] = Some(step);
        }
        Ok(steps.into_iter().flatten().collect())
    }

    /// The step after these tokens, of which there is at least one.
    pub fn follow(&mut self, after: Option<Cell>, tokens: &[Token]) -> Result<Arc<Step>, Error> {
        let (cell, logits) = self.runner.follow(after, tokens, 1)?.remove(0);
        Ok(self.text_step(cell, logits))
    }

    /// Follows these words as a text with timestamps that begins at position `start`. Gives each
    /// word's score, and the logits of its ending at each position. Too late a word gets neither.
    pub fn recite(
        &mut self,
        start: usize,
        words: &[Vec<Token>],
    ) -> Result<Vec<(f32, Vec<f32>)>, Error> {
        let first_time = self.model.token_beg();
        let mut opening = [vec![self.model.token_sot()], self.task()].concat();
        // The task's last token is the one that asks for no timestamps.
        opening.pop();
        opening.push(first_time + start as Token);
        let mut step = self.follow(None, &opening)?;
        let (mut recited, mut count) = (Vec::new(), 0);
        for word in words {
            count += word.len();
            let (mut score, mut times) = (0.0, Vec::new());
            if count <= MOST_TOKENS {
                let decoded = self.runner.follow(Some(step.cell), word, word.len())?;
                for (token, (cell, logits)) in word.iter().zip(decoded) {
                    score += step.score_by_sound(*token, &self.tokens);
                    times = logits.get(first_time as usize..).unwrap_or_default().to_vec();
                    step = self.text_step(cell, logits);
                }
            }
            recited.push((score, times));
        }
        Ok(recited)
    }

    fn text_step(&self, cell: Cell, mut logits: Vec<f32>) -> Arc<Step> {
        logits.truncate(self.tokens.end as usize + 1);
        Step::new(cell, logits).into()
    }

    /// What follows the start token.
    fn task(&self) -> Vec<Token> {
        let plain = self.model.token_not();
        match self.model.is_multilingual() {
            true => vec![self.last_language, self.model.token_transcribe(), plain],
            false => vec![plain],
        }
    }
}

fn load_model(path: &Path) -> Result<(WhisperContext, Spectrogram), Error> {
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
    let model =
        jarvis_ggml::in_eight_bits(Weights::LayersAndTokens, load).map_err(|_| damaged())?;
    let fits = |spectrogram: &Spectrogram| spectrogram.bands() == model.model_n_mels() as usize;
    let spectrogram = Spectrogram::of_model(&bytes).filter(fits).ok_or_else(damaged)?;
    Ok((model, spectrogram))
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
