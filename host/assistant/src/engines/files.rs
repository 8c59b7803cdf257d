//! Which file serves each role, and on how many threads.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use jarvis_models::{ModelError, Models, Role};
use jarvis_speech::{Transcriber, TranscriberOptions, Voice, VoiceOptions};

use crate::config::{Config, ModelChoices};
use crate::error::Result;
use crate::paths::Paths;

#[derive(Clone)]
pub(crate) struct ModelFiles {
    models: Models,
    choices: ModelChoices,
    pub threads: Option<usize>,
}

impl ModelFiles {
    pub fn new(paths: &Paths, config: &Config) -> Self {
        let threads = config.threads.map(NonZeroUsize::get);
        Self { models: config.model_folder(paths), choices: config.models.clone(), threads }
    }

    pub fn resolve(&self, role: Role) -> Result<PathBuf, ModelError> {
        self.models.resolve(role, self.choices.get(role))
    }

    /// The one that hears commands.
    pub fn transcriber(&self) -> Result<Transcriber> {
        let model = self.resolve(Role::Speech)?;
        let careful_model =
            self.models.resolve_careful(&model, self.choices.careful_speech.as_deref());
        let careful_model = careful_model.inspect_err(|error| log::warn!("{error}")).ok().flatten();
        let options = TranscriberOptions { threads: self.threads, language: None, careful_model };
        Ok(Transcriber::load(&model, &options)?)
    }

    pub fn other_transcriber(&self, model: &str) -> Result<Transcriber> {
        let options = TranscriberOptions { threads: self.threads, ..Default::default() };
        Ok(Transcriber::load(&self.models.resolve(Role::Speech, Some(model))?, &options)?)
    }

    pub fn voice(&self) -> Voice {
        let piper_voice = self.resolve(Role::Voice).inspect_err(warn_unless_absent).ok();
        Voice::new(&VoiceOptions { piper_voice, piper_program: self.models.piper() })
    }
}

/// Having no model is a choice; having a broken one is worth a word.
pub(super) fn warn_unless_absent(error: &ModelError) {
    if !error.is_not_installed() {
        log::warn!("{error}");
    }
}
