//! The enabled packages at one moment. A turn keeps its catalog, so an update cannot disturb it.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;

use jarvis_registry::{Installed, Snapshot};
use jarvis_router::{MAX_FILE_BYTES, SentenceFile, Source, Vocabulary};
use jarvis_sandbox::{Code, Plugin};
use jarvis_types::{CommandSpec, Kind};
use serde::Serialize;
use tokio::sync::Notify;

use crate::assistant::lock;
use crate::paths::PHRASES;
use crate::wording::LANGUAGE;
use crate::{Assistant, Error, Result, files};

pub(crate) struct Catalog {
    pub vocabulary: Vocabulary,
    /// Packages and files that were left out, and why.
    pub problems: Vec<String>,
    plugins: BTreeMap<String, Loaded>,
    snapshot: Snapshot,
    phrases_stamp: Option<(SystemTime, u64)>,
}

/// A package that has code.
#[derive(Clone)]
pub(crate) struct Loaded {
    pub plugin: Plugin,
    pub installed: Arc<Installed>,
    /// Signalled when someone is waiting for one of its devices to act.
    pub wanted: Arc<Notify>,
    /// Held while `initialize` runs.
    pub initializing: Arc<tokio::sync::Mutex<()>>,
}

impl Loaded {
    pub fn name(&self) -> &str {
        self.installed.name()
    }
}

#[derive(Debug, Clone, Serialize)]
pub struct CommandSummary {
    pub package: String,
    #[serde(flatten)]
    pub spec: CommandSpec,
    pub examples: Vec<String>,
}

impl Catalog {
    pub fn plugin(&self, package: &str) -> Option<&Loaded> {
        self.plugins.get(package)
    }

    pub fn plugins(&self) -> impl Iterator<Item = &Loaded> {
        self.plugins.values()
    }

    /// Every enabled package, with code or without.
    pub fn packages(&self) -> impl Iterator<Item = &Installed> {
        self.snapshot.enabled()
    }

    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Loaded> {
        self.plugins().filter(move |loaded| loaded.installed.manifest.is(kind))
    }

    /// The managers and protocols.
    pub fn drivers(&self) -> impl Iterator<Item = &Loaded> {
        self.plugins().filter(|loaded| {
            let manifest = &loaded.installed.manifest;
            manifest.is(Kind::DeviceManager) || manifest.is(Kind::DeviceProtocol)
        })
    }

    pub fn owner(&self, command: &str) -> Option<&Loaded> {
        self.plugin(self.vocabulary.owner(command)?)
    }
}

impl Assistant {
    /// The current catalog, read again if a package or the user's phrases have changed.
    pub(crate) fn catalog(&self) -> Result<Arc<Catalog>> {
        let phrases_stamp = self.paths.existing(PHRASES).as_deref().and_then(stamp);
        let mut current = lock(&self.catalog);
        if let Some(catalog) = current.as_ref()
            && !catalog.snapshot.is_stale()
            && catalog.phrases_stamp == phrases_stamp
        {
            return Ok(catalog.clone());
        }
        let snapshot = self.pantry.snapshot()?;
        let (sources, mut problems) = self.sources(&snapshot);
        let vocabulary = Vocabulary::new(sources);
        problems.extend(vocabulary.problems().iter().map(ToString::to_string));
        problems.iter().for_each(|problem| log::warn!("{problem}"));
        let plugins = snapshot
            .enabled()
            .filter_map(|installed| self.load(installed, current.as_deref()))
            .map(|loaded| (loaded.name().to_owned(), loaded))
            .collect();
        let catalog = Catalog { vocabulary, problems, plugins, snapshot, phrases_stamp };
        Ok(current.insert(Arc::new(catalog)).clone())
    }

    /// What each enabled package and the user have to say, and what could not be read.
    pub(super) fn sources(&self, snapshot: &Snapshot) -> (Vec<Source>, Vec<String>) {
        let damaged = snapshot.damaged.iter();
        let mut problems: Vec<_> = damaged
            .map(|package| format!("{} is left out: {}", package.name, package.cause))
            .collect();
        let mut sources = Vec::new();
        for installed in snapshot.enabled() {
            match package_source(installed) {
                Ok(source) => sources.push(source),
                Err(error) => problems.push(format!("{} is left out: {error}", installed.name())),
            }
        }
        match phrases_source(&self.paths.phrases()) {
            Ok(source) => sources.extend(source),
            Err(error) => problems.push(error.to_string()),
        }
        (sources, problems)
    }

    /// An unchanged package keeps its handle, and with it a driver's connections.
    fn load(&self, installed: &Installed, earlier: Option<&Catalog>) -> Option<Loaded> {
        let digest = installed.component_digest.as_deref()?;
        if let Some(loaded) = earlier.and_then(|catalog| catalog.plugin(installed.name()))
            && loaded.installed.digest == installed.digest
            && loaded.installed.granted == installed.granted
        {
            return Some(loaded.clone());
        }
        let installed = Arc::new(installed.clone());
        let package = installed.clone();
        let code = Code::Lazy(Arc::new(move || {
            package.component().map(Option::unwrap_or_default).map_err(|error| error.to_string())
        }));
        let plugin = self.sandbox.plugin(
            installed.manifest.clone(),
            installed.granted.clone(),
            code,
            digest,
        );
        Some(Loaded { plugin, installed, wanted: Arc::default(), initializing: Arc::default() })
    }

    /// Where an installed package signs in, even while it is disabled. On a server that the user
    /// has yet to name, the addresses are still paths.
    pub fn oauth_spec(&self, package: &str) -> Result<Option<jarvis_types::OAuthSpec>> {
        let spec = self.catalog()?.snapshot.get(package).and_then(|it| it.manifest.oauth.clone());
        let Some(key) = spec.as_ref().and_then(|spec| spec.server_setting.as_deref()) else {
            return Ok(spec);
        };
        let server = self.vault().get(jarvis_store::SettingId { package, key, room: None })?;
        Ok(spec.map(|spec| spec.at(&server.unwrap_or_default())))
    }

    /// Every command that can be asked for.
    pub fn commands(&self) -> Result<Vec<CommandSummary>> {
        let catalog = self.catalog()?;
        let mut summaries = Vec::new();
        for loaded in catalog.plugins() {
            for spec in loaded.installed.commands().unwrap_or_default() {
                let examples = catalog.vocabulary.examples(&spec.name);
                summaries.push(CommandSummary {
                    package: loaded.name().to_owned(),
                    spec,
                    examples,
                });
            }
        }
        Ok(summaries)
    }
}

fn package_source(installed: &Installed) -> Result<Source> {
    let sentences = match installed.sentences(LANGUAGE)? {
        Some(bytes) => SentenceFile::parse(&bytes)
            .map_err(|error| Error::Invalid(format!("sentences/{LANGUAGE}.toml: {error}")))?,
        None => SentenceFile::default(),
    };
    Ok(Source { name: installed.name().to_owned(), commands: installed.commands()?, sentences })
}

fn phrases_source(path: &Path) -> Result<Option<Source>> {
    let Some(bytes) = files::read_up_to(path, MAX_FILE_BYTES)? else { return Ok(None) };
    let sentences = SentenceFile::parse(&bytes).map_err(|error| Error::file(path, error))?;
    Ok(Some(Source { name: path.display().to_string(), commands: Vec::new(), sentences }))
}

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
