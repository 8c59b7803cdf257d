//! Reading passages of one recording or dictation.

use std::sync::Arc;
use std::time::Duration;

use jarvis_audio::{Clip, Passage, SPEECH_RATE};
use jarvis_speech::Transcriber;

use super::cues::{self, Cue};
use super::music;
use super::vocabulary::Vocabulary;
use crate::engines::{Speech, Urgency};
use crate::error::{Error, Result};
use crate::home::Home;
use crate::wording::HOME_LANGUAGE;

const DETECT: &str = "auto";
/// This much speech settles a detected language for all that follows.
const ENOUGH_TO_DETECT: Duration = Duration::from_secs(4);

/// Each overrides the `[dictation]` table.
#[derive(Debug, Clone, Default)]
pub struct ScribeOptions {
    pub language: Option<String>,
    pub model: Option<String>,
    /// Names and terms to favour, besides those of the user's vocabulary.
    pub hints: Vec<String>,
    /// Whether times will be shown, which makes it worth the work of telling music from speech.
    pub is_timed: bool,
    /// Whether timed cues get their words and scores, which takes another pass through the model.
    pub is_detailed: bool,
}

/// Reads passages in one language, with the user's vocabulary.
pub(super) struct Reader {
    speech: Arc<Speech>,
    /// `None` shares the model that hears commands.
    own_model: Option<Transcriber>,
    pub vocabulary: Vocabulary,
    favoured: Vec<String>,
    language: String,
    pub heard_language: &'static str,
    is_detailed: bool,
}

impl Reader {
    /// Fails now if the model or the language won't do, before anyone has spoken.
    pub fn new(home: &Home, speech: Arc<Speech>, options: &ScribeOptions) -> Result<Self> {
        let config = &home.config.dictation;
        let vocabulary = Vocabulary::load(&home.paths.vocabulary())?;
        let model = options.model.as_ref().or(config.model.as_ref());
        let language = options.language.as_ref().or(config.language.as_ref());
        let mut reader = Self {
            own_model: model.map(|model| speech.files.other_transcriber(model)).transpose()?,
            favoured: options.hints.iter().cloned().chain(vocabulary.terms()).collect(),
            vocabulary,
            language: language.map_or(DETECT.to_owned(), |code| code.trim().to_lowercase()),
            heard_language: "en",
            is_detailed: options.is_detailed,
            speech,
        };
        reader.read(&Clip::new(Vec::new(), SPEECH_RATE))?;
        Ok(reader)
    }

    fn with_model<T>(
        &mut self,
        language: &str,
        task: impl FnOnce(&mut Transcriber) -> Result<T>,
    ) -> Result<T> {
        let favoured = &self.favoured;
        let work = |transcriber: &mut Transcriber| {
            transcriber
                .set_language(language)
                .map_err(|error| Error::Invalid(error.to_string()))?;
            transcriber.set_vocabulary(favoured);
            let outcome = task(transcriber);
            transcriber.set_language(HOME_LANGUAGE)?;
            outcome
        };
        match &mut self.own_model {
            Some(transcriber) => {
                let _slot = self.speech.queue.enter(Urgency::File, None);
                work(transcriber)
            }
            None => self.speech.with_transcriber(Urgency::File, None, work),
        }
    }

    /// The words, and the language that they were read in.
    fn hear(&mut self, sound: &Clip, language: &str) -> Result<(String, &'static str)> {
        self.with_model(language, |transcriber| {
            Ok((transcriber.transcribe(sound)?.text, transcriber.last_language()))
        })
    }

    pub fn read(&mut self, sound: &Clip) -> Result<String> {
        let (text, heard_language) = self.hear(sound, &self.language.clone())?;
        if !text.is_empty() {
            self.heard_language = heard_language;
            if self.language == DETECT && sound.duration() >= ENOUGH_TO_DETECT {
                heard_language.clone_into(&mut self.language);
            }
        }
        Ok(text)
    }

    pub fn cues(&mut self, passage: &Passage, is_timed: bool) -> Result<Vec<Cue>> {
        let text = self.read(&passage.sound)?;
        let text = self.vocabulary.apply(&text);
        if !is_timed {
            return Ok(cues::timed(&text, &passage.speech));
        }
        let mut timed = music::timed(&text, passage, |sound| {
            let (words, _) = self.hear(sound, self.heard_language)?;
            Ok(self.vocabulary.apply(&words))
        })?;
        if self.is_detailed && !timed.is_empty() {
            let speech = cues::covered(&timed, &passage.speech, passage.start);
            let words: Vec<_> = timed.iter().flat_map(|cue| cue.text.split_whitespace()).collect();
            let alignment = self.with_model(self.heard_language, |transcriber| {
                Ok(transcriber.align(&passage.sound, &speech, &words)?)
            })?;
            cues::add_detail(&mut timed, alignment, passage.start);
        }
        Ok(timed)
    }
}
