//! Getting a home to work: trying a package's settings, and fetching the models that it lacks.

use std::sync::Arc;

use jarvis_models::{Report, Role};
use jarvis_types::{Kind, Origin};
use schemars::JsonSchema;
use serde::Serialize;

use crate::devices::Devices;
use crate::engines::Speech;
use crate::error::{Error, Result};
use crate::home::Home;
use crate::runtime::RUNTIME;
use crate::settings::Settings;
use crate::turn::Turns;
use crate::wording::{self, say};

pub struct Setup {
    pub(crate) home: Arc<Home>,
    pub(crate) settings: Arc<Settings>,
    pub(crate) speech: Arc<Speech>,
    pub(crate) devices: Arc<Devices>,
    pub(crate) turns: Arc<Turns>,
}

/// What came of trying a package's settings.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[serde(tag = "status", rename_all = "kebab-case")]
pub enum Trying {
    Works {
        message: String,
    },
    Fails {
        message: String,
    },
    /// A required setting has no value yet.
    Incomplete {
        message: String,
    },
    /// The package has no way to try them.
    Untried,
}

#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct ModelStatus {
    pub name: String,
    /// `speech`, `embedding`, `llm` or `voice`.
    pub role: &'static str,
    pub bytes: u64,
}

impl Setup {
    /// The package's own check comes first. A driver that has none is scanned.
    pub fn try_settings(&self, origin: Origin, package: &str) -> Result<Trying> {
        let dispatcher = self.devices.dispatcher(origin)?;
        let (catalog, origin) = (&dispatcher.caller.catalog, &dispatcher.caller.origin);
        let Some(loaded) = catalog.plugin(package) else { return Ok(Trying::Untried) };
        let (manifest, language) = (&loaded.installed.manifest, &origin.language);
        let missing = self.settings.missing_for(manifest, origin)?;
        if !missing.is_empty() {
            let labels = wording::list(language, missing.iter().map(|it| it.label().to_owned()));
            let message = say!(language, "still-needs", settings = labels);
            return Ok(Trying::Incomplete { message });
        }
        let check = dispatcher.call_unattended(loaded, |all| loaded.plugin.check(all));
        let found = match RUNTIME.block_on(check) {
            Ok(Some(message)) => return Ok(Trying::Works { message }),
            Ok(None) if manifest.is(Kind::DeviceManager) => self.devices.scan_one(loaded)?,
            Ok(None) if manifest.is(Kind::DeviceProtocol) => {
                RUNTIME.block_on(dispatcher.discover(loaded, None)).map(|found| found.len())
            }
            Ok(None) => return Ok(Trying::Untried),
            Err(error) => Err(error),
        };
        Ok(match found {
            Ok(count) => Trying::Works { message: say!(language, "found-devices", count = count) },
            Err(error) => Trying::Fails { message: error.message },
        })
    }

    /// The default models that the home has a use for and lacks.
    pub fn lacking_models(&self) -> Vec<ModelStatus> {
        let (config, models) = (&self.home.config, self.home.config.model_folder(&self.home.paths));
        let careful = config.models.careful_speech.as_deref();
        let lacking = models.lacking(|role: Role| config.models.get(role), careful);
        let listed = models.list().into_iter().filter(|model| lacking.contains(&&*model.name));
        listed
            .map(|it| ModelStatus { name: it.name, role: it.role.as_str(), bytes: it.size })
            .collect()
    }

    /// Fetches one, and has it used from now on.
    pub fn fetch_model(&self, name: &str, report: Report) -> Result<()> {
        let outcomes = self.home.config.model_folder(&self.home.paths).pull(&[name], report);
        self.speech.load_afresh();
        outcomes.into_iter().try_for_each(|outcome| outcome.map(drop).map_err(Error::from))
    }

    /// The voice is there, but not the program that speaks with it.
    pub fn lacks_piper(&self) -> bool {
        let (config, models) = (&self.home.config, self.home.config.model_folder(&self.home.paths));
        models.resolve(Role::Voice, config.models.get(Role::Voice)).is_ok()
            && models.piper().is_none()
    }

    pub fn fetch_piper(&self, report: Report) {
        self.home.config.model_folder(&self.home.paths).try_to_install_piper(report);
        self.speech.load_afresh();
    }

    /// So that the first sentence after fetching is as quick as the rest.
    pub fn warm_up(&self) -> Result<()> {
        self.turns.warm_up(None)
    }
}
