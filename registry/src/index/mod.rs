//! A registry's contents at one commit, read straight from git objects.

mod differences;
pub(crate) mod handovers;
mod notes;
pub(crate) mod records;
pub(crate) mod reviews;

use std::collections::BTreeSet;
use std::path::Path;

use differences::Difference;
use git2::{ErrorCode, FileMode, Oid, Repository, Tree};
use records::{
    CHARTER, Charter, Keyed, Mark, PACKAGES, Part, Release, Seal, folder_of, name_and_file,
};
use semver::Version;

use crate::disk::{self, Stored};
use crate::keys::Claim;
use crate::package::layout::MAX_PACKAGE_BYTES;
use crate::{Error, Package, PublicKey, Result};

pub(crate) const MAX_RECORD_BYTES: u64 = 128 << 10;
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

    fn record<T: Stored>(&self, path: &str) -> Result<Option<T>> {
        let bytes = read(self.repo, &self.tree, path, MAX_RECORD_BYTES)?;
        bytes.map(|bytes| T::from_json(path, &bytes)).transpose()
    }

    /// What `parse` makes of the names of a package's files.
    fn files<T>(&self, name: &str, parse: impl Fn(&str) -> Option<T>) -> Vec<T> {
        let entry = self.tree.get_path(Path::new(&folder_of(name)));
        let folder = entry.and_then(|entry| self.repo.find_tree(entry.id()));
        folder.iter().flatten().filter_map(|file| parse(file.name().ok()?)).collect()
    }

    fn keys(&self, name: &str, kind: Keyed) -> impl Iterator<Item = PublicKey> {
        self.files(name, |file| kind.key_in(file)).into_iter()
    }

    /// Newest first.
    pub fn versions(&self, name: &str) -> impl Iterator<Item = Version> {
        let is_release = |(part, _): &(Part, Version)| *part == Part::Release;
        let mut versions = self.files(name, |file| Some(Part::of_file(file).filter(is_release)?.1));
        versions.sort();
        versions.into_iter().rev()
    }

    /// Newest first. An entry that cannot be read, or that a retired key signed, fails alone.
    pub fn releases<'a>(&'a self, name: &'a str) -> impl Iterator<Item = Release> + 'a {
        let handovers = self.handovers(name);
        self.versions(name).filter_map(move |version| {
            let release = self.release(name, &version);
            let release = release.inspect_err(|error| log::warn!("Skipping {error}")).ok()?;
            let admitted = handovers.admit(&release).inspect_err(|error| log::debug!("{error}"));
            admitted.is_ok().then_some(release)
        })
    }

    /// The newest version on offer, which is a pre-release only if there is no other.
    pub fn offered(&self, name: &str) -> Option<Release> {
        let mut offered = self.releases(name).filter(|it| !self.is_marked(it, Mark::Yanked));
        let newest = offered.next()?;
        if newest.version.pre.is_empty() {
            return Some(newest);
        }
        offered.find(|older| older.version.pre.is_empty()).or(Some(newest))
    }

    pub fn release(&self, name: &str, version: &Version) -> Result<Release> {
        let path = Part::Release.path(name, version);
        let release: Release = self.record(&path)?.ok_or_else(|| {
            Error::NotFound(format!(
                "The registry has no {name} {version}. `jarvis pantry info {name}` lists its versions."
            ))
        })?;
        if release.name != name || release.version != *version {
            return Err(Error::file(path, "this describes another package or version"));
        }
        Ok(release)
    }

    /// A mark counts only with a good signature from someone who may make it.
    pub fn is_marked(&self, release: &Release, mark: Mark) -> bool {
        self.marker(release, mark).is_some()
    }

    /// The key whose mark is on the version.
    pub fn marker(&self, release: &Release, mark: Mark) -> Option<PublicKey> {
        let Seal { key, signature, .. } = self.record(&release.path(mark.part())).ok()??;
        let may = key == self.owner
            || (mark == Mark::Yanked && self.handovers(&release.name).may_yank(key, release));
        (may && release.statement(mark.claim()).is_signed(key, &signature)).then_some(key)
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

    /// The packages that have any file changed since.
    pub fn names_since(&self, earlier: Option<&Self>) -> Result<BTreeSet<String>> {
        let differences = self.differences(earlier)?;
        Ok(differences
            .iter()
            .filter_map(|it| Some(name_and_file(&it.path)?.0.to_owned()))
            .collect())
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
            if let Some((Keyed::Successor, name, _)) = Keyed::of_path(&difference.path) {
                let (before, now) = (earlier.handovers(name), self.handovers(name));
                let is_undone =
                    before.all().any(|handover| now.of(handover.from) != Some(handover));
                return is_undone
                    .then(|| format!("a change of {name}'s key was altered or undone"));
            }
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
