//! Starting a dictation or a transcription.

use std::sync::Arc;
use std::time::Duration;

use jarvis_audio::Soundtrack;
use jarvis_language::Cancel;

use super::dictation::Dictation;
use super::formats::Transcription;
use super::reader::{Reader, ScribeOptions};
use super::recordings;
use super::vocabulary::Vocabulary;
use crate::engines::{Llm, Speech};
use crate::error::Result;
use crate::home::Home;
use crate::settings::Settings;
use crate::turn::Turns;
use crate::wording::HOME_LANGUAGE;

pub struct Scribe {
    pub(crate) home: Arc<Home>,
    pub(crate) settings: Arc<Settings>,
    pub(crate) speech: Arc<Speech>,
    pub(crate) llm: Arc<Llm>,
    pub(crate) turns: Arc<Turns>,
}

impl Scribe {
    pub fn start_dictation(&self, options: &ScribeOptions) -> Result<Dictation> {
        let (home, settings, llm) = (self.home.clone(), self.settings.clone(), self.llm.clone());
        Ok(Dictation::new(home, settings, llm, self.reader(options)?))
    }

    /// Speech for the assistant.
    pub fn start_dictated_request(&self) -> Result<Dictation> {
        let language = Some(HOME_LANGUAGE.to_owned());
        let dictation = self.start_dictation(&ScribeOptions { language, ..Default::default() })?;
        Ok(dictation.into_request_to(self.turns.clone()))
    }

    /// Transcribes a recording's tracks in turn, telling `progress` how much sound has been read.
    /// What was read before a failure stays in `transcription`.
    pub fn transcribe(
        &self,
        sound: &mut Soundtrack,
        options: &ScribeOptions,
        cancel: &Cancel,
        transcription: &mut Transcription,
        progress: impl FnMut(Duration),
    ) -> Result<()> {
        let reader = || self.reader(options);
        recordings::transcribe(sound, reader, options.is_timed, cancel, transcription, progress)
    }

    /// How many terms and replacements the user's vocabulary has.
    pub(crate) fn check_vocabulary(&self) -> Result<usize> {
        Ok(Vocabulary::load(&self.home.paths.vocabulary())?.terms().count())
    }

    fn reader(&self, options: &ScribeOptions) -> Result<Reader> {
        Reader::new(&self.home, self.speech.clone(), options)
    }
}
