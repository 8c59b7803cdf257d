//! Writing to a registry: new versions, the marks that can be put on them, keys and reviews.

mod audit;
pub(crate) mod commit;
mod handover;
mod init;
mod review;

use std::path::PathBuf;

pub use audit::Audit;
use commit::Draft;
pub use handover::Rotation;
use jiff::civil::Date;
use jiff::{Timestamp, tz::TimeZone};
use semver::Version;

use crate::disk::{FORMAT, Stored};
use crate::git::{Address, Progress};
use crate::index::records::{INHERITED, Mark, Part, Release, Seal};
use crate::index::{Index, not_a_registry};
use crate::{Error, Inspector, Package, Pantry, PublicKey, ReleaseNote, Result, SigningKey};

/// How often to start again when someone else pushes first.
const PUSH_ATTEMPTS: usize = 4;

/// Of the notes that one version brings. Written as JSON, they leave room in its record.
const MAX_NOTES_BYTES: usize = 32 << 10;
const BYTES_AROUND_A_NOTE: usize = 128;

/// A package that has passed what publishing asks of it.
pub struct Checked {
    package: Package,
    notes: Vec<ReleaseNote>,
}

impl Checked {
    pub fn new(package: Package, inspector: &dyn Inspector) -> Result<Self> {
        package.check_compatible()?;
        let verdict = inspector.check(&package).and_then(|()| inspector.rehearse(&package));
        verdict.map_err(|cause| package.failed(cause))?;
        Ok(Self { package, notes: Vec::new() })
    }

    /// Takes its own notes from a changelog, and as many of the earlier ones as fit.
    pub fn with_notes(self, changelog: &[ReleaseNote]) -> Result<Self> {
        let (version, mut size, mut notes) = (self.package.version(), 0, Vec::new());
        for note in changelog.iter().filter(|note| note.version <= *version) {
            size += note.subtitle.len() + note.text.len() + BYTES_AROUND_A_NOTE;
            if size <= MAX_NOTES_BYTES {
                notes.push(note.clone());
            } else if note.version == *version {
                return Err(self.package.failed(format!(
                    "Its release notes are larger than the limit of {} KiB. Shorten them.",
                    MAX_NOTES_BYTES >> 10
                )));
            }
        }
        Ok(Self { notes, ..self })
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
        Checked { package, notes }: &Checked,
        key: &SigningKey,
        report: &mut dyn FnMut(Progress),
    ) -> Result<bool> {
        let (name, version, archive) = (package.name(), package.version(), package.to_archive()?);
        self.edit(report, |index| {
            let key = key.fitting(|key| check_publisher(index, name, key).is_ok());
            check_publisher(index, name, key.public())?;
            let mut release = Release::sign(package, key)?;
            if index.has(&release.path(Part::Release)) || index.has(&release.path(Part::Archive)) {
                if index.release(name, version).is_ok_and(|it| it.digest == release.digest) {
                    return Ok(None);
                }
                return Err(Error::Conflict(format!(
                    "{name} {version} is already published, with other files, and a published \
                     version never changes. Raise `version` in plugin.toml."
                )));
            }
            if index.handovers(name).all().any(|handover| handover.to == key.public()) {
                release.format = INHERITED;
            }
            let known = index.notes(name, key.public());
            let is_new = |note: &&ReleaseNote| {
                note.version == *version || known.iter().all(|it| it.version != note.version)
            };
            release.sign_notes(notes.iter().filter(is_new).cloned().collect(), key);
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
            let holder = index.handovers(name).holder(release.publisher);
            let may = |key| key == index.owner || (mark == Mark::Yanked && key == holder);
            // The owner's marks are the ones that every Jarvis honours.
            let key = key.all().find(|it| it.public() == index.owner).unwrap_or(key.fitting(may));
            if !may(key.public()) {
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

    /// Lets this home see at once what it has written to a folder that it follows.
    fn catch_up(&self) {
        let Address::Folder(folder) = &self.address else { return };
        let known = self.pantry.registries().unwrap_or_default();
        for registry in known.iter().filter(|registry| folder.as_os_str() == &*registry.url) {
            if let Err(error) = self.pantry.refresh(&registry.name, &mut |_| {}) {
                log::warn!("{error}");
            }
        }
    }

    fn edit(
        &self,
        report: &mut dyn FnMut(Progress),
        mut draft: impl FnMut(&Index) -> Result<Option<Draft>>,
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

fn no_such(name: &str) -> Error {
    Error::NotFound(format!(
        "The registry offers no package named {name}. Look with `jarvis pantry search`."
    ))
}

fn today() -> Date {
    Timestamp::now().to_zoned_datetime(TimeZone::UTC).date()
}

/// A name belongs to the key that has published under it, or to that key's last heir.
fn check_publisher(index: &Index, name: &str, key: PublicKey) -> Result<()> {
    let (releases, handovers) = (Vec::from_iter(index.releases(name)), index.handovers(name));
    if let Some(handover) = handovers.of(key) {
        return Err(Error::Untrusted(format!(
            "The key {key} was retired on {}, and {name} now belongs to {}. Sign with that key \
             (`--key FILE`).",
            handover.date,
            handovers.holder(key)
        )));
    }
    let holder = |release: &Release| handovers.holder(release.publisher);
    // An intruder's version that the owner has yanked must not lock the real publisher out.
    let is_known = releases.iter().any(|release| holder(release) == key);
    let rival = releases.iter().find(|release| {
        holder(release) != key && !(is_known && index.is_marked(release, Mark::Yanked))
    });
    rival.map_or(Ok(()), |rival| {
        Err(Error::Untrusted(format!(
            "The name {name} belongs to the publisher {} in this registry, and not to {key}. Sign \
             with that key (`--key FILE`), or choose another name. If that key is lost, ask the \
             registry's owner to run `jarvis pantry key replace {name} --to {key}`.",
            holder(rival)
        )))
    })
}
