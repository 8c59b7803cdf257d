//! Which language model gets a request.

use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use jarvis_language::{
    Cancel, Embedded, EmbeddedSettings, Options, Provider, Remote, RemoteSettings,
};
use jarvis_models::Role;
use jarvis_types::{ChatMessage, PluginError, lock};

use super::files::ModelFiles;
use crate::config::Provider as Choice;
use crate::error::{Error, Result};
use crate::home::Home;
use crate::settings::Settings;
use crate::wording::{HOME_LANGUAGE, say};

pub(crate) struct Llm {
    home: Arc<Home>,
    settings: Arc<Settings>,
    files: ModelFiles,
    embedded: Mutex<Option<Arc<dyn Provider>>>,
    server: Mutex<Option<(RemoteSettings, Arc<Remote>)>>,
}

impl Llm {
    pub fn new(home: Arc<Home>, settings: Arc<Settings>, files: ModelFiles) -> Self {
        Self { home, settings, files, embedded: Mutex::default(), server: Mutex::default() }
    }

    /// No prompt may hold a sensitive value.
    pub fn redactor(&self) -> impl Fn(&str) -> String + use<> {
        self.settings.redactor()
    }

    /// A prompt that stands alone.
    pub fn complete(
        &self,
        mut messages: Vec<ChatMessage>,
        options: &Options,
        cancel: &Cancel,
    ) -> Result<String> {
        let redact = self.redactor();
        messages.iter_mut().for_each(|message| message.content = redact(&message.content));
        self.with_model(|llm| Ok(llm.chat(&messages, options, &mut |_| {}, cancel)?.text))
    }

    /// Does `work` with the configured model. A server is used only if the user has chosen it.
    pub fn with_model<T>(&self, mut work: impl FnMut(&dyn Provider) -> Result<T>) -> Result<T> {
        match self.home.config.llm.provider.unwrap_or_default() {
            Choice::None => {
                Err(PluginError::new("needs-setup", say!(HOME_LANGUAGE, "llm-off")).into())
            }
            Choice::Embedded => work(&*self.embedded()?),
            Choice::Server => work(&*self.server()?),
            Choice::Handoff => {
                let capable = self.embedded().ok().filter(|llm| llm.info().is_fit_for_tools());
                match capable.map(|llm| work(&*llm)) {
                    Some(
                        done @ (Ok(_) | Err(Error::Language(jarvis_language::Error::Cancelled))),
                    ) => done,
                    _ => work(&*self.server()?),
                }
            }
        }
    }

    /// As [`Self::with_model`], but None if there is no model, or it is not fit for tools.
    pub fn with_capable_model<T>(
        &self,
        mut work: impl FnMut(&dyn Provider) -> Result<T>,
    ) -> Result<Option<T>> {
        let is_unfit = || match self.files.resolve(Role::Llm) {
            Ok(path) => Embedded::is_too_small_for_tools(&path),
            Err(error) => error.is_not_installed(),
        };
        if self.home.config.llm.is_embedded() && lock(&self.embedded).is_none() && is_unfit() {
            return Ok(None);
        }
        self.with_model(|llm| llm.info().is_fit_for_tools().then(|| work(llm)).transpose())
    }

    fn embedded(&self) -> Result<Arc<dyn Provider>> {
        let mut slot = lock(&self.embedded);
        if let Some(llm) = slot.as_ref() {
            return Ok(llm.clone());
        }
        let (files, config) = (&self.files, &self.home.config.llm);
        let settings = EmbeddedSettings {
            context_tokens: config.context_tokens.map(NonZeroUsize::get),
            threads: files.threads,
            // With a handoff, `family` describes the server's model.
            family: config.family.filter(|_| config.provider != Some(Choice::Handoff)),
        };
        let llm = Embedded::load(&files.resolve(Role::Llm)?, &settings)?;
        Ok(slot.insert(Arc::new(llm)).clone())
    }

    /// Kept while its settings stand, since it learns which requests the server refuses.
    pub fn server(&self) -> Result<Arc<Remote>> {
        let config = &self.home.config.llm;
        let (Some(url), Some(model)) = (&config.url, &config.model) else {
            let cure = say!(HOME_LANGUAGE, "llm-server-unnamed");
            return Err(PluginError::new("needs-setup", cure).into());
        };
        let usual = RemoteSettings::new(url, model);
        let settings = RemoteSettings {
            api_key: self.settings.llm_api_key()?,
            family: config.family,
            tool_calls: config.tool_calls.unwrap_or(usual.tool_calls),
            timeout: config.timeout_seconds.map_or(usual.timeout, Duration::from_secs),
            reach: self.home.config.network.reach,
            ..usual
        };
        match &mut *lock(&self.server) {
            Some((kept, llm)) if *kept == settings => Ok(llm.clone()),
            slot => {
                let llm = Arc::new(Remote::new(settings.clone())?);
                *slot = Some((settings, llm.clone()));
                Ok(llm)
            }
        }
    }
}
