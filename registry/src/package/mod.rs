//! A package in memory: a set of files that has been checked, and is named by their hash.

mod archive;
pub(crate) mod commands;
pub(crate) mod component;
mod examples;
pub(crate) mod folder;
#[cfg(test)]
mod fuzz;
pub(crate) mod layout;
mod manifest;
pub(crate) mod messages;

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use jarvis_messages::Messages;
use jarvis_types::{CommandSpec, Kind, Manifest, text};
use layout::{COMMANDS, COMPONENT, EXPECTED, MANIFEST, MAX_FILES, MAX_PACKAGE_BYTES};
pub use manifest::{check_name, parse_manifest, read_manifest};
use semver::Version;
use sha2::{Digest, Sha256};

use crate::{Error, Result, disk};

pub(crate) fn sha256(bytes: &[u8]) -> String {
    hex::encode(Sha256::digest(bytes))
}

/// Files that fit the layout and its limits.
#[derive(Default)]
pub(crate) struct Files {
    by_path: BTreeMap<String, Vec<u8>>,
    size: u64,
}

impl Files {
    /// Where a file of this size would be kept, if there is room for it.
    pub fn admit(&self, path: &str, size: u64) -> Result<String> {
        let canonical = layout::canonical(path).ok_or_else(|| Error::file(path, EXPECTED))?;
        let limit = layout::size_limit(&canonical);
        if size > limit {
            return Err(disk::too_large(path, limit));
        }
        if self.by_path.contains_key(&canonical) {
            return Err(Error::file(path, "the package has two files of this name; remove one"));
        }
        if self.by_path.len() == MAX_FILES || self.size + size > MAX_PACKAGE_BYTES {
            let mebibytes = MAX_PACKAGE_BYTES >> 20;
            let cause = format!("a package holds at most {MAX_FILES} files and {mebibytes} MiB");
            return Err(Error::file(path, cause));
        }
        Ok(canonical)
    }

    pub fn add(&mut self, path: &str, bytes: Vec<u8>) -> Result<()> {
        let canonical = self.admit(path, bytes.len() as u64)?;
        self.size += bytes.len() as u64;
        self.by_path.insert(canonical, bytes);
        Ok(())
    }
}

#[derive(Clone)]
pub struct Package(Arc<Contents>);

struct Contents {
    files: BTreeMap<String, Vec<u8>>,
    hashes: BTreeMap<String, String>,
    digest: String,
    manifest: Manifest,
    commands: Vec<CommandSpec>,
}

impl Package {
    /// Takes the files that belong to a package from a folder, and nothing else.
    pub fn from_folder(folder: &Path) -> Result<Self> {
        Self::new(folder::read(folder)?, folder)
    }

    pub fn from_files(given: &[(&str, &[u8])]) -> Result<Self> {
        let mut files = Files::default();
        for (path, bytes) in given {
            files.add(path, bytes.to_vec())?;
        }
        Self::new(files, Path::new(""))
    }

    /// `folder` only names the files in errors.
    pub(crate) fn new(files: Files, folder: &Path) -> Result<Self> {
        let files = files.by_path;
        let manifest = files.get(MANIFEST).ok_or_else(|| {
            let cause = "this file is missing; name a package's folder, or make one with \
                `jarvis plugin new`";
            Error::file(folder.join(MANIFEST), cause)
        })?;
        let mut manifest =
            parse_manifest(manifest).map_err(Error::within(folder.join(MANIFEST)))?;
        if files.get(COMPONENT).is_some_and(|bytes| !component::knows_unlock(bytes)) {
            manifest.permissions.imply_unlock();
        }
        let commands = files.get(COMMANDS).map_or(Ok(Vec::new()), |bytes| commands::parse(bytes));
        let commands = commands.map_err(Error::within(folder.join(COMMANDS)))?;
        check_parts(&manifest, &commands, files.get(COMPONENT))
            .map_err(|(path, cause)| Error::file(folder.join(path), cause))?;
        for (path, bytes) in
            files.iter().filter(|(path, _)| path.contains('/') && path.ends_with(".toml"))
        {
            text::from_toml::<toml::Table>(bytes).map_err(Error::within(folder.join(path)))?;
        }
        messages::parse(&files, folder)?;

        let hashes: BTreeMap<_, _> =
            files.iter().map(|(path, bytes)| (path.clone(), sha256(bytes))).collect();
        // The lines that `sha256sum` would print, so that anyone can work the digest out.
        let listing: String =
            hashes.iter().map(|(path, hash)| format!("{hash}  {path}\n")).collect();
        let digest = sha256(listing.as_bytes());
        Ok(Self(Arc::new(Contents { files, hashes, digest, manifest, commands })))
    }

    pub fn manifest(&self) -> &Manifest {
        &self.0.manifest
    }

    pub fn name(&self) -> &str {
        &self.manifest().package.name
    }

    pub fn version(&self) -> &Version {
        &self.manifest().package.version
    }

    pub fn commands(&self) -> &[CommandSpec] {
        &self.0.commands
    }

    /// The SHA-256 that covers every file's name and contents.
    pub fn digest(&self) -> &str {
        &self.0.digest
    }

    pub fn component(&self) -> Option<&[u8]> {
        self.file(COMPONENT)
    }

    pub fn component_digest(&self) -> Option<&str> {
        self.0.hashes.get(COMPONENT).map(String::as_str)
    }

    pub fn file(&self, path: &str) -> Option<&[u8]> {
        self.0.files.get(path).map(Vec::as_slice)
    }

    pub fn files(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.0.files.iter().map(|(path, bytes)| (path.as_str(), bytes.as_slice()))
    }

    /// Each language with its sentence file.
    pub fn sentences(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.files().filter_map(|(path, bytes)| Some((layout::language_of(path)?, bytes)))
    }

    /// Its wording, in every language that it has.
    pub fn messages(&self) -> Result<Messages> {
        messages::parse(&self.0.files, Path::new(""))
    }

    /// Each routine's name and file.
    pub fn routines(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.files().filter_map(|(path, bytes)| Some((layout::routine_of(path)?, bytes)))
    }

    pub(crate) fn hashes(&self) -> &BTreeMap<String, String> {
        &self.0.hashes
    }

    pub(crate) fn command_names(&self) -> Vec<String> {
        self.commands().iter().map(|command| command.name.clone()).collect()
    }

    /// The version of the plugin interface that the component was built for.
    pub(crate) fn wit(&self) -> Result<Option<Version>> {
        self.component().map_or(Ok(None), component::wit_version).map_err(|error| {
            self.failed(format!("{COMPONENT} is damaged ({error}). Build it again."))
        })
    }

    pub(crate) fn check_compatible(&self) -> Result<()> {
        let jarvis = self.manifest().package.jarvis.as_ref();
        component::incompatibility(jarvis, self.wit()?.as_ref()).map_or(Ok(()), |needs| {
            let (name, version) = (self.name().to_owned(), self.version().clone());
            Err(Error::Incompatible { name, version, needs })
        })
    }

    pub(crate) fn failed(&self, cause: String) -> Error {
        Error::FailedCheck { name: self.name().to_owned(), version: self.version().clone(), cause }
    }
}

impl fmt::Debug for Package {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {} ({})", self.name(), self.version(), self.digest())
    }
}

/// Whether the files are those that the manifest's kinds call for.
fn check_parts(
    manifest: &Manifest,
    commands: &[CommandSpec],
    component: Option<&Vec<u8>>,
) -> Result<(), (&'static str, &'static str)> {
    match (component, manifest.package.kinds.is_empty()) {
        (None, true) => Ok(()),
        (None, false) => Err("this file is missing; run `jarvis plugin build` first"),
        (Some(_), true) => Err("plugin.toml lists no `kinds`; list what this component provides"),
        (Some(bytes), false) => component::check_header(bytes),
    }
    .map_err(|cause| (COMPONENT, cause))?;
    match (manifest.is(Kind::Command), commands.is_empty()) {
        (true, true) => Err((COMMANDS, "no command is declared; run `jarvis plugin build` first")),
        (false, false) => Err((MANIFEST, "the package has commands; add \"command\" to `kinds`")),
        _ => Ok(()),
    }
}
