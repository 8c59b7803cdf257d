//! The installed packages at one moment.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::sync::Arc;

use jarvis_messages::Messages;
use jarvis_types::{CommandSpec, Manifest, Permissions, text};
use semver::Version;

use super::state::{Edition, Record};
use super::{Pantry, Source};
use crate::package::layout::{self, COMMANDS, COMPONENT, MANIFEST};
use crate::package::{Files, commands, component, messages, sha256};
use crate::{Error, Package, Result, disk};

#[derive(Debug, Clone)]
pub struct Snapshot {
    /// In order of name, disabled ones included.
    pub packages: Vec<Installed>,
    pub damaged: Vec<Damaged>,
    path: PathBuf,
    stamp: Option<Stamp>,
    /// While this is open, no later state file can be given its inode number.
    _file: Option<Arc<File>>,
}

/// A package that is installed but cannot be used.
#[derive(Debug, Clone, serde::Serialize, schemars::JsonSchema)]
pub struct Damaged {
    pub name: String,
    pub cause: String,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Stamp {
    inode: u64,
    changed: (i64, i64),
}

impl Stamp {
    fn of(metadata: fs::Metadata) -> Self {
        Self { inode: metadata.ino(), changed: (metadata.mtime(), metadata.mtime_nsec()) }
    }
}

impl Snapshot {
    /// Whether anything has changed since. It costs one `stat`.
    pub fn is_stale(&self) -> bool {
        fs::metadata(&self.path).ok().map(Stamp::of) != self.stamp
    }

    pub fn get(&self, name: &str) -> Option<&Installed> {
        self.packages.iter().find(|package| package.name() == name)
    }

    pub fn enabled(&self) -> impl Iterator<Item = &Installed> {
        self.packages.iter().filter(|package| package.enabled)
    }
}

#[derive(Debug, Clone)]
pub struct Installed {
    pub manifest: Manifest,
    /// It never changes, and stays for an hour after the package is replaced or removed.
    pub folder: PathBuf,
    pub digest: String,
    pub component_digest: Option<String>,
    pub enabled: bool,
    pub pinned: bool,
    /// What the manifest asks for, less what the user has revoked.
    pub granted: Permissions,
    pub revoked: Vec<String>,
    pub source: Source,
    /// The version that a rollback would bring back.
    pub previous: Option<Version>,
    files: StoredFiles,
}

impl Installed {
    pub fn name(&self) -> &str {
        &self.manifest.package.name
    }

    pub fn commands(&self) -> Result<Vec<CommandSpec>> {
        let Some(bytes) = self.files.read(COMMANDS)? else { return Ok(Vec::new()) };
        commands::parse(&bytes).map_err(Error::within(self.folder.join(COMMANDS)))
    }

    pub fn sentences(&self, language: &str) -> Result<Option<Vec<u8>>> {
        self.files.read(&layout::sentences_path(language))
    }

    /// Its wording, in every language that it has. Each call reads and parses the files.
    pub fn messages(&self) -> Result<Messages> {
        let mut files = BTreeMap::new();
        for path in
            self.files.hashes.keys().filter(|path| layout::messages_language_of(path).is_some())
        {
            files.extend(self.files.read(path)?.map(|bytes| (path.clone(), bytes)));
        }
        messages::parse(&files, &self.folder)
    }

    /// Each routine's name and file.
    pub fn routines(&self) -> impl Iterator<Item = (&str, Result<Vec<u8>>)> {
        self.files.hashes.keys().filter_map(|path| {
            Some((layout::routine_of(path)?, self.files.read(path).transpose()?))
        })
    }

    pub fn component(&self) -> Result<Option<Vec<u8>>> {
        self.files.read(COMPONENT)
    }

    pub fn package(&self) -> Result<Package> {
        self.files.package()
    }
}

/// An edition's files, each checked against its hash as it is read.
#[derive(Debug, Clone)]
pub(crate) struct StoredFiles {
    name: String,
    folder: PathBuf,
    version: Version,
    source: Source,
    hashes: BTreeMap<String, String>,
    knows_unlock: bool,
}

impl StoredFiles {
    fn read(&self, path: &str) -> Result<Option<Vec<u8>>> {
        let Some(hash) = self.hashes.get(path) else { return Ok(None) };
        match disk::read(&self.folder.join(path), layout::size_limit(path)) {
            Ok(bytes) if sha256(&bytes) == *hash => Ok(Some(bytes)),
            Err(Error::Io { cause, .. }) => Err(self.damaged(format!("{path}: {cause}"))),
            _ => Err(self.damaged(format!("{path} has changed since it was installed"))),
        }
    }

    pub fn manifest(&self) -> Result<Manifest> {
        let bytes = self.read(MANIFEST)?.unwrap_or_default();
        let manifest = text::from_toml::<Manifest>(&bytes);
        let mut manifest =
            manifest.map_err(|error| self.damaged(format!("{MANIFEST}: {error}")))?;
        if self.hashes.contains_key(COMPONENT) && !self.knows_unlock {
            manifest.permissions.imply_unlock();
        }
        Ok(manifest)
    }

    pub fn package(&self) -> Result<Package> {
        let mut files = Files::default();
        for path in self.hashes.keys() {
            files.add(path, self.read(path)?.unwrap_or_default())?;
        }
        Package::new(files, &self.folder)
    }

    fn damaged(&self, cause: String) -> Error {
        let cure = match &self.source {
            Source::Local { folder } => {
                format!("jarvis pantry install --local {}", folder.display())
            }
            Source::Registry { .. } => {
                format!("jarvis pantry install {}@{}", self.name, self.version)
            }
            Source::Bundled => format!("jarvis pantry install {}", self.name),
        };
        Error::Damaged { name: self.name.clone(), cause, cure }
    }
}

impl Pantry {
    pub fn snapshot(&self) -> Result<Snapshot> {
        let (state, file) = self.read_state()?;
        let mut snapshot = Snapshot {
            packages: Vec::new(),
            damaged: Vec::new(),
            path: self.state_path(),
            stamp: file.as_ref().and_then(|file| file.metadata().ok()).map(Stamp::of),
            _file: file.map(Arc::new),
        };
        for (name, record) in state.packages {
            match self.installed(&name, record) {
                Ok(installed) => snapshot.packages.push(installed),
                Err(error) => snapshot.damaged.push(Damaged { name, cause: error.to_string() }),
            }
        }
        let faults = state.bundle.faults.into_iter();
        snapshot.damaged.extend(faults.map(|(name, cause)| Damaged { name, cause }));
        Ok(snapshot)
    }

    pub(crate) fn stored(&self, name: &str, edition: &Edition) -> StoredFiles {
        StoredFiles {
            name: name.to_owned(),
            folder: self.store().folder(&edition.digest),
            version: edition.version.clone(),
            source: edition.source.clone(),
            hashes: edition.files.clone(),
            knows_unlock: edition.knows_unlock,
        }
    }

    fn installed(&self, name: &str, record: Record) -> Result<Installed> {
        let Record { current, previous, choices } = record;
        let files = self.stored(name, &current);
        let manifest = files.manifest()?;
        if let Some(needs) = component::incompatibility(manifest.package.jarvis.as_ref(), None) {
            let version = current.version;
            return Err(Error::Incompatible { name: name.to_owned(), version, needs });
        }
        Ok(Installed {
            granted: manifest.permissions.without(&choices.revoked),
            manifest,
            folder: files.folder.clone(),
            component_digest: current.files.get(COMPONENT).cloned(),
            digest: current.digest,
            enabled: !choices.disabled,
            pinned: choices.pinned,
            revoked: choices.revoked,
            source: current.source,
            previous: previous.map(|edition| edition.version),
            files,
        })
    }
}
