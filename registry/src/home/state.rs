//! `state.json`: the one file that says what a home has. Replacing it is the commit of a change.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::PathBuf;

use jarvis_types::SettingSpec;
use semver::{Version, VersionReq};
use serde::{Deserialize, Serialize};

use crate::disk::Stored;
use crate::package::component;
use crate::{Error, Package, PublicKey, Result};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct State {
    pub format: u32,
    #[serde(default)]
    pub bundle: BundleState,
    pub packages: BTreeMap<String, Record>,
    #[serde(default)]
    pub heritage: BTreeMap<String, Heritage>,
    #[serde(default)]
    pub registries: BTreeMap<String, Subscription>,
}

impl Stored for State {
    fn format(&self) -> u32 {
        self.format
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct BundleState {
    /// Of the binary whose packages were last installed.
    pub fingerprint: Option<String>,
    /// Names that the user removed, which a new binary must not bring back.
    pub declined: BTreeSet<String>,
    /// Packages of that binary that could not be installed, with the cause.
    pub faults: BTreeMap<String, String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Record {
    pub current: Edition,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub previous: Option<Edition>,
    #[serde(flatten)]
    pub choices: Choices,
}

impl Record {
    pub fn editions(&self) -> impl Iterator<Item = &Edition> {
        self.previous.iter().chain([&self.current])
    }
}

/// What the user has decided about a package. It outlasts updates.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Choices {
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub disabled: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub pinned: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub revoked: Vec<String>,
}

/// One version of a package in the store, with enough of it to check the set without reading it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Edition {
    pub version: Version,
    pub digest: String,
    pub source: Source,
    /// Each file's SHA-256.
    pub files: BTreeMap<String, String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub commands: Vec<String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub dependencies: BTreeMap<String, VersionReq>,
    /// Its component has only the `unlock` permission that it asks for. Jarvis 0.1.0 never says so.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub knows_unlock: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Source {
    Bundled,
    Local { folder: PathBuf },
    Registry { name: String, publisher: PublicKey },
}

impl Source {
    /// Whether this is the named registry or, with no name, the bundle.
    pub(crate) fn is_shelf(&self, registry: Option<&str>) -> bool {
        match self {
            Self::Bundled => registry.is_none(),
            Self::Local { .. } => false,
            Self::Registry { name, .. } => registry == Some(name),
        }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Bundled => f.write_str("Jarvis itself"),
            Self::Local { folder } => write!(f, "the folder {}", folder.display()),
            Self::Registry { name, .. } => write!(f, "the registry {name}"),
        }
    }
}

/// What is remembered about a name until it is purged. Data and secrets are kept by name, so
/// whatever is installed under it next inherits them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Heritage {
    /// The registry and key, or the bundle, that the name first came from. Never a folder.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub origin: Option<Source>,
    pub last: Source,
    /// Who owned the origin's registry, once that has been removed from the home.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub owner: Option<PublicKey>,
    /// Secrets as last declared, so that one cannot be dropped and brought back less guarded.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub secrets: Vec<SettingSpec>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Subscription {
    pub url: String,
    pub owner: PublicKey,
}

impl State {
    pub fn record(&self, name: &str) -> Result<&Record> {
        self.packages.get(name).ok_or_else(|| Error::NotInstalled(name.to_owned()))
    }

    pub fn choices(&mut self, name: &str) -> Result<&mut Choices> {
        let record = self.packages.get_mut(name).map(|record| &mut record.choices);
        record.ok_or_else(|| Error::NotInstalled(name.to_owned()))
    }

    pub fn origin(&self, name: &str) -> Option<&Source> {
        self.heritage.get(name)?.origin.as_ref()
    }

    /// Makes this the package's current edition. Its files must be in the store.
    pub fn enter(&mut self, package: &Package, source: &Source) {
        let name = package.name();
        let current = Edition {
            version: package.version().clone(),
            digest: package.digest().to_owned(),
            source: source.clone(),
            files: package.hashes().clone(),
            commands: package.command_names(),
            dependencies: package.manifest().dependencies.clone(),
            knows_unlock: package.component().is_some_and(component::knows_unlock),
        };
        let (previous, choices) = match self.packages.remove(name) {
            Some(old) if old.current.digest == current.digest => (old.previous, old.choices),
            Some(old) => (Some(old.current), old.choices),
            None => Default::default(),
        };
        self.packages.insert(name.to_owned(), Record { current, previous, choices });
        self.bundle.declined.remove(name);
        self.bundle.faults.remove(name);

        let fresh =
            Heritage { origin: None, owner: None, last: source.clone(), secrets: Vec::new() };
        let heritage = self.heritage.entry(name.to_owned()).or_insert(fresh);
        heritage.last = source.clone();
        if !matches!(source, Source::Local { .. }) {
            heritage.origin.get_or_insert_with(|| source.clone());
        }
        let manifest = package.manifest();
        heritage.secrets.retain(|old| manifest.setting(&old.key).is_none());
        heritage.secrets.extend(manifest.settings.iter().filter(|new| new.is_sensitive()).cloned());
    }

    pub fn leave(&mut self, name: &str) {
        self.packages.remove(name);
        self.bundle.faults.remove(name);
        self.bundle.declined.insert(name.to_owned());
    }

    pub fn digests(&self) -> BTreeSet<String> {
        let editions = self.packages.values().flat_map(Record::editions);
        editions.map(|edition| edition.digest.clone()).collect()
    }
}
