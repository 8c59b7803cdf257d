//! A registry's contents at one commit, read straight from git objects.

mod differences;
pub(crate) mod records;

use std::path::Path;

use differences::Difference;
use git2::{ErrorCode, FileMode, Oid, Repository, Tree};
use records::{CHARTER, Charter, Mark, PACKAGES, Part, Release, Seal, folder_of};
use semver::Version;

use crate::disk::{self, Stored};
use crate::keys::Claim;
use crate::package::layout::MAX_PACKAGE_BYTES;
use crate::{Error, Package, PublicKey, Result};

const MAX_RECORD_BYTES: u64 = 128 << 10;
const MAX_ARCHIVE_BYTES: u64 = MAX_PACKAGE_BYTES + (1 << 20);

pub(crate) struct Index<'repo> {
    repo: &'repo Repository,
    pub tree: Tree<'repo>,
    pub commit: Oid,
    pub owner: PublicKey,
}

impl<'repo> Index<'repo> {
    pub fn at(repo: &'repo Repository, commit: Oid) -> Result<Self> {
        let tree = repo.find_commit(commit)?.tree()?;
        let charter = read(repo, &tree, CHARTER, MAX_RECORD_BYTES)?.ok_or_else(not_a_registry)?;
        Ok(Self { repo, tree, commit, owner: Charter::from_toml(CHARTER, &charter)?.owner })
    }

    pub fn has(&self, path: &str) -> bool {
        self.tree.get_path(Path::new(path)).is_ok()
    }

    /// Newest first. An entry that cannot be read fails alone.
    pub fn releases<'a>(&'a self, name: &'a str) -> Result<impl Iterator<Item = Release> + 'a> {
        let mut versions = Vec::new();
        if let Ok(entry) = self.tree.get_path(Path::new(&folder_of(name)))
            && let Some(folder) = entry.to_object(self.repo)?.as_tree()
        {
            let parts = folder.iter().filter_map(|file| Part::of_file(file.name().ok()?));
            versions.extend(parts.filter(|(part, _)| *part == Part::Release).map(|(_, it)| it));
        }
        versions.sort();
        Ok(versions.into_iter().rev().filter_map(move |version| {
            self.release(name, &version).inspect_err(|error| log::warn!("Skipping {error}")).ok()
        }))
    }

    pub fn release(&self, name: &str, version: &Version) -> Result<Release> {
        let path = Part::Release.path(name, version);
        let bytes = read(self.repo, &self.tree, &path, MAX_RECORD_BYTES)?.ok_or_else(|| {
            Error::NotFound(format!(
                "The registry has no {name} {version}. `jarvis pantry info {name}` lists its versions."
            ))
        })?;
        let release = Release::from_json(&path, &bytes)?;
        if release.name != name || release.version != *version {
            return Err(Error::file(path, "this describes another package or version"));
        }
        Ok(release)
    }

    /// A mark counts only with a good signature from someone who may make it.
    pub fn is_marked(&self, release: &Release, mark: Mark) -> bool {
        let path = release.path(mark.part());
        let bytes = read(self.repo, &self.tree, &path, MAX_RECORD_BYTES).ok().flatten();
        bytes.and_then(|bytes| Seal::from_json(&path, &bytes).ok()).is_some_and(|seal| {
            mark.allows(seal.key, release, self.owner)
                && release.statement(mark.claim()).is_signed(seal.key, &seal.signature)
        })
    }

    /// The package, once its signature, its hash and its entry in the index all agree.
    pub fn package(&self, release: &Release) -> Result<Package> {
        let refuse = |cause: &str| {
            let Release { name, version, .. } = release;
            Error::Untrusted(format!(
                "{name} {version} was refused: {}. Tell the registry's owner.",
                cause.trim_end_matches('.')
            ))
        };
        if !release.statement(Claim::Published).is_signed(release.publisher, &release.signature) {
            return Err(refuse("its publisher's signature is not valid"));
        }
        let package = read(self.repo, &self.tree, &release.path(Part::Archive), MAX_ARCHIVE_BYTES)?
            .ok_or_else(|| refuse("its archive is missing"))?;
        let package =
            Package::from_archive(&package).map_err(|error| refuse(&error.to_string()))?;
        if package.digest() != release.digest {
            return Err(refuse("its files are not those that the publisher signed"));
        }
        if !release.describes(&package)? {
            return Err(refuse("the index says something other than its manifest"));
        }
        Ok(package)
    }

    /// With no earlier index, every file is new.
    pub fn differences(&self, earlier: Option<&Self>) -> Result<Vec<Difference>> {
        let packages = |index: &Self| index.tree.get_name(PACKAGES).map(|entry| entry.to_owned());
        differences::between(self.repo, [earlier.and_then(packages), packages(self)])
    }

    /// What this index has done that a registry may never do, as a clause.
    pub fn breach_since(&self, earlier: &Self) -> Result<Option<String>> {
        if self.commit != earlier.commit
            && !self.repo.graph_descendant_of(self.commit, earlier.commit)?
        {
            return Ok(Some("its history has been rewound or rewritten".to_owned()));
        }
        if self.owner != earlier.owner {
            return Ok(Some(format!("its owner's key has changed to {}", self.owner)));
        }
        Ok(self.differences(Some(earlier))?.iter().find_map(|difference| {
            let (part, name, version) = Part::of_path(&difference.path)?;
            (part.is_permanent() && !difference.is_new)
                .then(|| format!("{name} {version} was changed or deleted after it was published"))
        }))
    }
}

pub(crate) fn not_a_registry() -> Error {
    Error::Invalid(format!(
        "That repository is not a registry: it has no {CHARTER}. Check the address, or make one \
         with `jarvis pantry registry init`."
    ))
}

fn read(repo: &Repository, tree: &Tree, path: &str, limit: u64) -> Result<Option<Vec<u8>>> {
    let entry = match tree.get_path(Path::new(path)) {
        Err(error) if error.code() == ErrorCode::NotFound => return Ok(None),
        entry => entry?,
    };
    if ![FileMode::Blob, FileMode::BlobExecutable].map(i32::from).contains(&entry.filemode()) {
        return Err(Error::file(path, "this should be an ordinary file"));
    }
    // Git compresses too, so the size is read before the contents.
    if repo.odb()?.read_header(entry.id())?.0 as u64 > limit {
        return Err(disk::too_large(path, limit));
    }
    Ok(Some(repo.find_blob(entry.id())?.content().to_vec()))
}
