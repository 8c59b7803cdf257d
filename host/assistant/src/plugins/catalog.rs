//! The enabled packages at one moment. A turn keeps its catalog, so an update cannot disturb it.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use jarvis_messages::Messages;
use jarvis_registry::{Installed, Snapshot};
use jarvis_router::{MAX_FILE_BYTES, SentenceFile, Source, Vocabulary};
use jarvis_sandbox::capabilities::packages::{Packages, Summary};
use jarvis_sandbox::{Code, Plugin, Sandbox};
use jarvis_types::{CommandSpec, Kind, PluginError};
use schemars::JsonSchema;
use serde::Serialize;
use tokio::sync::Notify;

use crate::error::{Error, Result, for_plugin};
use crate::files;
use crate::paths::{PHRASES, Paths};
use crate::wording::HOME_LANGUAGE;

pub(crate) struct Catalog {
    pub vocabulary: Vocabulary,
    /// Packages and files that were left out, and why.
    pub problems: Vec<String>,
    plugins: BTreeMap<String, Loaded>,
    pub snapshot: Snapshot,
    /// What the packages that are off or not installed would understand.
    pub(super) dormant: OnceLock<Vocabulary>,
    phrases_stamp: Option<(SystemTime, u64)>,
}

/// A package that has code.
#[derive(Clone)]
pub(crate) struct Loaded {
    pub plugin: Plugin,
    pub installed: Arc<Installed>,
    /// Signalled when someone is waiting for one of its devices to act.
    pub wanted: Arc<Notify>,
    /// Held during a scan that was owed. It has the revision of the settings that were last tried.
    pub owed_scan: Arc<std::sync::Mutex<Option<i64>>>,
    /// Held while `initialize` runs.
    pub initializing: Arc<tokio::sync::Mutex<()>>,
    messages: Arc<OnceLock<Result<Messages, PluginError>>>,
}

impl Loaded {
    /// An unchanged package keeps its handle, and with it a driver's connections.
    fn new(installed: &Installed, sandbox: &Sandbox, earlier: Option<&Catalog>) -> Option<Self> {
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
        let (manifest, granted) = (installed.manifest.clone(), installed.granted.clone());
        let plugin = sandbox.plugin(manifest, granted, code, digest);
        let (wanted, owed_scan, initializing, messages) = Default::default();
        Some(Self { plugin, installed, wanted, owed_scan, initializing, messages })
    }

    pub fn messages(&self) -> Result<&Messages, PluginError> {
        let read = || self.installed.messages().map_err(for_plugin);
        self.messages.get_or_init(read).as_ref().map_err(Clone::clone)
    }

    pub fn name(&self) -> &str {
        self.installed.name()
    }
}

#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct CommandSummary {
    pub package: String,
    #[serde(flatten)]
    pub spec: CommandSpec,
    pub examples: Vec<String>,
    /// Its package may use the network.
    #[serde(skip)]
    pub is_online: bool,
}

impl Catalog {
    pub(super) fn read(
        snapshot: Snapshot,
        paths: &Paths,
        sandbox: &Sandbox,
        earlier: Option<&Self>,
    ) -> Self {
        let phrases_stamp = phrases_stamp(paths);
        let (sources, mut problems) = sources(&snapshot, paths);
        let vocabulary = Vocabulary::new(sources);
        problems.extend(vocabulary.problems().iter().map(ToString::to_string));
        problems.iter().for_each(|problem| log::warn!("{problem}"));
        let plugins = snapshot
            .enabled()
            .filter_map(|installed| Loaded::new(installed, sandbox, earlier))
            .map(|loaded| (loaded.name().to_owned(), loaded))
            .collect();
        Self { vocabulary, problems, plugins, snapshot, dormant: OnceLock::new(), phrases_stamp }
    }

    /// Whether a package or the user's phrases have changed.
    pub(super) fn is_stale(&self, paths: &Paths) -> bool {
        self.snapshot.is_stale() || self.phrases_stamp != phrases_stamp(paths)
    }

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

    pub fn commands(&self) -> Vec<CommandSummary> {
        let of_package = |loaded: &Loaded| {
            let package = loaded.name().to_owned();
            let is_online = !loaded.installed.granted.network.is_empty();
            loaded.installed.commands().unwrap_or_default().into_iter().map(move |spec| {
                let examples = self.vocabulary.examples(&spec.name);
                CommandSummary { package: package.clone(), spec, examples, is_online }
            })
        };
        self.plugins().flat_map(of_package).collect()
    }
}

impl Packages for Catalog {
    fn enabled(&self) -> Vec<Summary> {
        let summary = |installed: &Installed| {
            let commands = installed.commands().unwrap_or_default().into_iter();
            let example =
                |spec: CommandSpec| self.vocabulary.examples(&spec.name).into_iter().next();
            Summary {
                name: installed.name().to_owned(),
                description: installed.manifest.package.description.clone(),
                examples: commands.filter_map(example).collect(),
            }
        };
        self.packages().map(summary).collect()
    }
}

/// What each enabled package and the user have to say, and what could not be read.
pub(crate) fn sources(snapshot: &Snapshot, paths: &Paths) -> (Vec<Source>, Vec<String>) {
    let damaged = snapshot.damaged.iter();
    let mut problems: Vec<_> =
        damaged.map(|package| format!("{} is left out: {}", package.name, package.cause)).collect();
    let mut sources = Vec::new();
    for installed in snapshot.enabled() {
        match package_source(installed) {
            Ok(source) => sources.push(source),
            Err(error) => problems.push(format!("{} is left out: {error}", installed.name())),
        }
    }
    match phrases_source(&paths.phrases()) {
        Ok(source) => sources.extend(source),
        Err(error) => problems.push(error.to_string()),
    }
    (sources, problems)
}

pub(super) fn package_source(installed: &Installed) -> Result<Source> {
    let sentences = match installed.sentences(HOME_LANGUAGE)? {
        Some(bytes) => SentenceFile::parse(&bytes)
            .map_err(|error| Error::Invalid(format!("sentences/{HOME_LANGUAGE}.toml: {error}")))?,
        None => SentenceFile::default(),
    };
    Ok(Source { name: installed.name().to_owned(), commands: installed.commands()?, sentences })
}

fn phrases_source(path: &Path) -> Result<Option<Source>> {
    let Some(bytes) = files::read_up_to(path, MAX_FILE_BYTES)? else { return Ok(None) };
    let sentences = SentenceFile::parse(&bytes).map_err(|error| Error::file(path, error))?;
    Ok(Some(Source { name: path.display().to_string(), commands: Vec::new(), sentences }))
}

fn phrases_stamp(paths: &Paths) -> Option<(SystemTime, u64)> {
    let metadata = fs::metadata(paths.existing(PHRASES)?).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
