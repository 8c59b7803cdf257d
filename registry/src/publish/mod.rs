//! Writing to a registry: new versions, and the marks that can be put on them.

mod audit;
mod commit;
mod init;

use std::path::PathBuf;

pub use audit::Audit;
use commit::Draft;
use semver::Version;

use crate::disk::{FORMAT, Stored};
use crate::git::{Address, Progress};
use crate::index::records::{Mark, Part, Release, Seal};
use crate::index::{Index, not_a_registry};
use crate::{Error, Inspector, Package, Pantry, PublicKey, Result, SigningKey};

/// How often to start again when someone else pushes first.
const PUSH_ATTEMPTS: usize = 4;

/// A package that has passed what publishing asks of it.
pub struct Checked(Package);

impl Checked {
    pub fn new(package: Package, inspector: &dyn Inspector) -> Result<Self> {
        package.check_compatible()?;
        let verdict = inspector.check(&package).and_then(|()| inspector.rehearse(&package));
        verdict.map_err(|cause| package.failed(cause))?;
        Ok(Self(package))
    }
}

/// A registry to write to. One in a folder is committed to; one at a URL is pushed to.
pub struct Registry {
    pantry: Pantry,
    address: Address,
}

impl Pantry {
    /// Where this home keeps the key that it signs with.
    pub fn key_path(&self) -> PathBuf {
        self.folder.join("publisher.key")
    }

    /// `target` is the name of one of the home's registries, a URL or a folder. It may be left out
    /// if the home has just one.
    pub fn registry(&self, target: Option<&str>) -> Result<Registry> {
        let known = self.state()?.registries;
        let address = match (target, known.values().next()) {
            (Some(target), _) => known.get(target).map_or(target, |known| &known.url),
            (None, Some(only)) if known.len() == 1 => &only.url,
            (None, _) => {
                let cure = "Say which registry with `--registry`: a name, a git URL or a folder.";
                return Err(Error::Invalid(cure.to_owned()));
            }
        };
        Ok(Registry { pantry: self.clone(), address: Address::parse(address)? })
    }
}

impl Registry {
    /// Signs and adds a version. Returns false if these very files are there already.
    pub fn publish(
        &self,
        Checked(package): &Checked,
        key: &SigningKey,
        report: &mut dyn FnMut(Progress),
    ) -> Result<bool> {
        let (release, archive) = (Release::sign(package, key)?, package.to_archive()?);
        let Release { name, version, .. } = &release;
        self.edit(report, |index| {
            check_publisher(index, name, key.public())?;
            if index.has(&release.path(Part::Release)) || index.has(&release.path(Part::Archive)) {
                if index.release(name, version).is_ok_and(|it| it.digest == release.digest) {
                    return Ok(None);
                }
                return Err(Error::Conflict(format!(
                    "{name} {version} is already published, with other files, and a published \
                     version never changes. Raise `version` in plugin.toml."
                )));
            }
            let files = vec![
                (release.path(Part::Release), Some(release.to_json()?)),
                (release.path(Part::Archive), Some(archive.clone())),
            ];
            Ok(Some(Draft { message: format!("Publish {name} {version}\n"), files }))
        })
    }

    /// Puts a mark on a version or takes it off. Returns false if it was so already.
    pub fn set_mark(
        &self,
        (name, version): (&str, &Version),
        mark: Mark,
        is_set: bool,
        key: &SigningKey,
        report: &mut dyn FnMut(Progress),
    ) -> Result<bool> {
        let (verb, who) = match mark {
            Mark::Yanked => ("yank", "its publisher or the registry's owner"),
            Mark::Verified => ("verify", "the registry's owner"),
        };
        self.edit(report, |index| {
            let release = index.release(name, version)?;
            if !mark.allows(key.public(), &release, index.owner) {
                return Err(Error::Untrusted(format!(
                    "Only {who} can {verb} {name} {version}, and your key is {}. Name the right key \
                     file with `--key`.",
                    key.public()
                )));
            }
            if index.is_marked(&release, mark) == is_set {
                return Ok(None);
            }
            if mark == Mark::Verified && is_set {
                index.package(&release)?;
            }
            let signature = key.sign(&release.statement(mark.claim()));
            let seal = Seal { format: FORMAT, key: key.public(), signature }.to_json()?;
            let done = if is_set { "Mark" } else { "Unmark" };
            let message = format!("{done} {name} {version} as {}\n", mark.claim().word());
            let files = vec![(release.path(mark.part()), is_set.then_some(seal))];
            Ok(Some(Draft { message, files }))
        })
    }

    fn edit(
        &self,
        report: &mut dyn FnMut(Progress),
        draft: impl Fn(&Index) -> Result<Option<Draft>>,
    ) -> Result<bool> {
        let url = match &self.address {
            Address::Url(url) => url,
            Address::Folder(folder) => {
                let repo = commit::open(folder)?;
                let _lock = commit::lock(&repo)?;
                let index = Index::at(&repo, commit::head(&repo).ok_or_else(not_a_registry)?)?;
                let Some(draft) = draft(&index)? else { return Ok(false) };
                return draft.commit(&repo, Some(index.commit)).map(|()| true);
            }
        };
        let mirror = self.pantry.mirror(url)?;
        let mut refused = None;
        let mut attempts = 0;
        loop {
            let fetched = mirror.refresh(None, report)?;
            let index = mirror.index()?;
            // If the registry hasn't moved, the push failed for a reason that will still hold.
            if let Some((base, error)) = refused
                && (base == index.commit || attempts == PUSH_ATTEMPTS)
            {
                return Err(error);
            }
            let Some(draft) = draft(&index)? else { return Ok(false) };
            match mirror.push(&fetched, draft.write(&mirror.repo, Some(index.commit))?) {
                Ok(()) => return Ok(true),
                Err(error) => refused = Some((index.commit, error)),
            }
            attempts += 1;
        }
    }
}

/// A name belongs to the key that has published under it.
fn check_publisher(index: &Index, name: &str, key: PublicKey) -> Result<()> {
    let releases: Vec<_> = index.releases(name)?.collect();
    // An intruder's version that the owner has yanked must not lock the real publisher out.
    let is_known = releases.iter().any(|release| release.publisher == key);
    let rival = releases.iter().find(|release| {
        release.publisher != key && !(is_known && index.is_marked(release, Mark::Yanked))
    });
    rival.map_or(Ok(()), |rival| {
        Err(Error::Untrusted(format!(
            "The name {name} belongs to the publisher {} in this registry, and not to {key}. Sign \
             with that key (`--key FILE`), or choose another name.",
            rival.publisher
        )))
    })
}
