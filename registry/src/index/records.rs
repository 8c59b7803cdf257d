//! The files that a registry holds, and where.

use std::collections::BTreeMap;

use semver::{Version, VersionReq};
use serde::{Deserialize, Serialize};

use super::notes::SignedNotes;
use crate::disk::{FORMAT, Stored};
use crate::keys::{Claim, Statement};
use crate::{Package, PublicKey, Result, SigningKey, check_name};

pub const CHARTER: &str = "registry.toml";
pub const PACKAGES: &str = "packages";

/// The format of a version whose key came by a handover. Jarvis 0.1.0 passes such a version over,
/// where it would otherwise take it for an intruder's and stop updating.
pub const INHERITED: u32 = 2;

const MAX_EXAMPLES: usize = 100;
const MAX_EXAMPLE_BYTES: usize = 200;

/// `registry.toml`.
#[derive(Serialize, Deserialize)]
pub struct Charter {
    pub format: u32,
    pub owner: PublicKey,
}

impl Stored for Charter {
    fn format(&self) -> u32 {
        self.format
    }
}

/// One of the files of a version.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Release,
    Archive,
    Yanked,
    Verified,
}

impl Part {
    fn suffix(self) -> &'static str {
        match self {
            Self::Release => ".json",
            Self::Archive => ".tar.gz",
            Self::Yanked => ".yanked",
            Self::Verified => ".verified",
        }
    }

    pub fn is_permanent(self) -> bool {
        matches!(self, Self::Release | Self::Archive)
    }

    pub fn path(self, name: &str, version: &Version) -> String {
        format!("{}/{version}{}", folder_of(name), self.suffix())
    }

    pub fn of_file(file: &str) -> Option<(Self, Version)> {
        [Self::Release, Self::Archive, Self::Yanked, Self::Verified]
            .into_iter()
            .find_map(|part| Some((part, file.strip_suffix(part.suffix())?.parse().ok()?)))
    }

    /// The reverse of [`Part::path`].
    pub fn of_path(path: &str) -> Option<(Self, &str, Version)> {
        let (name, file) = name_and_file(path)?;
        Self::of_file(file).map(|(part, version)| (part, name, version))
    }
}

/// One of a package's files that are named after a key.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Keyed {
    Successor,
    Review,
}

impl Keyed {
    fn suffix(self) -> &'static str {
        match self {
            Self::Successor => ".successor",
            Self::Review => ".review",
        }
    }

    pub fn path(self, name: &str, key: PublicKey) -> String {
        format!("{}/{}{}", folder_of(name), key.digits(), self.suffix())
    }

    /// A key has one spelling, or its review could be counted many times.
    pub fn key_in(self, file: &str) -> Option<PublicKey> {
        let digits = file.strip_suffix(self.suffix())?;
        PublicKey::from_digits(digits).filter(|key| key.digits() == digits)
    }

    /// The reverse of [`Keyed::path`].
    pub fn of_path(path: &str) -> Option<(Self, &str, PublicKey)> {
        let (name, file) = name_and_file(path)?;
        [Self::Successor, Self::Review]
            .into_iter()
            .find_map(|it| Some((it, name, it.key_in(file)?)))
    }
}

/// Of a path in some package's folder.
pub fn name_and_file(path: &str) -> Option<(&str, &str)> {
    let (folder, file) = path.rsplit_once('/')?;
    let (_, name) = folder.rsplit_once('/')?;
    (check_name(name).is_ok() && folder == folder_of(name)).then_some((name, file))
}

/// Sharded, so that a new version rewrites only small git trees.
pub fn folder_of(name: &str) -> String {
    format!("{PACKAGES}/{}/{name}", name.get(..2).unwrap_or(name))
}

/// `VERSION.json`: what search and resolution need, and the publisher's signature.
///
/// Only the name, version and digest are signed. The rest is compared with the package itself
/// before anything is installed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Release {
    pub format: u32,
    pub name: String,
    pub version: Version,
    pub description: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub jarvis: Option<VersionReq>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wit: Option<Version>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub dependencies: BTreeMap<String, VersionReq>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub commands: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub examples: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub notes: Option<SignedNotes>,
    pub digest: String,
    pub publisher: PublicKey,
    pub signature: String,
}

impl Stored for Release {
    const NEWEST: u32 = INHERITED;

    fn format(&self) -> u32 {
        self.format
    }
}

impl Release {
    pub fn sign(package: &Package, key: &SigningKey) -> Result<Self> {
        let manifest = package.manifest();
        let mut examples = package.examples();
        examples.retain(|example| example.len() <= MAX_EXAMPLE_BYTES);
        examples.truncate(MAX_EXAMPLES);
        let mut release = Self {
            format: FORMAT,
            name: package.name().to_owned(),
            version: package.version().clone(),
            description: manifest.package.description.clone(),
            jarvis: manifest.package.jarvis.clone(),
            wit: package.wit()?,
            dependencies: manifest.dependencies.clone(),
            commands: package.command_names(),
            examples,
            notes: None,
            digest: package.digest().to_owned(),
            publisher: key.public(),
            signature: String::new(),
        };
        release.signature = key.sign(&release.statement(Claim::Published));
        Ok(release)
    }

    pub fn statement(&self, claim: Claim) -> Statement {
        Statement::new(claim, &[&self.name, &self.version, &self.digest])
    }

    pub fn describes(&self, package: &Package) -> Result<bool> {
        let manifest = package.manifest();
        Ok(self.name == package.name()
            && self.version == *package.version()
            && self.description == manifest.package.description
            && self.jarvis == manifest.package.jarvis
            && self.wit == package.wit()?
            && self.dependencies == manifest.dependencies
            && self.commands == package.command_names())
    }

    pub fn path(&self, part: Part) -> String {
        part.path(&self.name, &self.version)
    }
}

/// `VERSION.yanked` or `VERSION.verified`.
#[derive(Serialize, Deserialize)]
pub struct Seal {
    pub format: u32,
    pub key: PublicKey,
    pub signature: String,
}

impl Stored for Seal {
    fn format(&self) -> u32 {
        self.format
    }
}

/// What can be said of a version after it is published, and unsaid.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    /// No longer offered. The publisher or the registry's owner may say so.
    Yanked,
    /// The registry's owner vouches for it.
    Verified,
}

impl Mark {
    pub(crate) fn part(self) -> Part {
        match self {
            Self::Yanked => Part::Yanked,
            Self::Verified => Part::Verified,
        }
    }

    pub(crate) fn claim(self) -> Claim {
        match self {
            Self::Yanked => Claim::Yanked,
            Self::Verified => Claim::Verified,
        }
    }
}
