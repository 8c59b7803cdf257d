//! The routines in force: the packages', and over them the user's. It is read again when a file
//! or a package has changed.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};

use super::file::{MAX_BYTES, Owner, Routine, requests_for, spelled};
use crate::error::{Error, Result};
use crate::files;
use crate::paths::{Paths, ROUTINES};
use crate::plugins::Catalog;

/// Each file is looked at before every turn.
pub(super) const MAX_FILES: usize = 1_000;

pub(crate) struct Book {
    pub(super) entries: BTreeMap<String, Entry>,
    catalog: Weak<Catalog>,
    files: Vec<UserFile>,
}

pub(super) struct Entry {
    pub path: PathBuf,
    pub package: Option<String>,
    /// The package whose routine of this name the user's hides.
    pub replaces: Option<String>,
    pub bytes: Vec<u8>,
    /// The error names the file and the line.
    pub routine: Result<Arc<Routine>, String>,
}

#[derive(PartialEq, Eq)]
struct UserFile {
    path: PathBuf,
    /// Its inode, its size and when it last changed.
    stamp: Option<(u64, u64, i64, i64)>,
    /// Why it is not to be read.
    fault: Option<String>,
}

impl Book {
    /// The `kept` one, unless a file or a package has changed.
    pub(super) fn current(
        kept: Option<Arc<Self>>,
        catalog: &Arc<Catalog>,
        paths: &Paths,
    ) -> Arc<Self> {
        let files = paths.existing(ROUTINES).as_deref().map(user_files).unwrap_or_default();
        kept.filter(|book| book.catalog.ptr_eq(&Arc::downgrade(catalog)) && book.files == files)
            .unwrap_or_else(|| Arc::new(Self::read(catalog, files)))
    }

    fn read(catalog: &Arc<Catalog>, files: Vec<UserFile>) -> Self {
        let mut entries = BTreeMap::<String, Entry>::new();
        for installed in catalog.packages() {
            let owner =
                Owner { granted: installed.granted.clone(), ..Owner::of(&installed.manifest) };
            for (stem, bytes) in installed.routines() {
                let path = installed.folder.join(format!("routines/{stem}.toml"));
                let name = match entries.contains_key(stem) {
                    true => format!("{}-{stem}", owner.name),
                    false => stem.to_owned(),
                };
                let entry =
                    Entry::new(&name, path, Some(owner.clone()), bytes.map_err(Error::from));
                entries.entry(name).or_insert(entry);
            }
        }
        for UserFile { path, fault, .. } in &files {
            let name = files::intended_name(path);
            let name = name.strip_suffix(".toml").unwrap_or(&name).to_owned();
            let hidden = entries.get(&name);
            let bytes = match (fault, hidden.filter(|twin| twin.package.is_none())) {
                (Some(fault), _) => Err(Error::file(path, fault)),
                (_, Some(twin)) => {
                    let twin = twin.path.display();
                    Err(Error::file(
                        path,
                        format!("{twin} has the same name; remove one of the two"),
                    ))
                }
                _ => files::read_up_to(path, MAX_BYTES).map(Option::unwrap_or_default),
            };
            let replaces = hidden.and_then(|hidden| hidden.package.clone());
            let entry = Entry { replaces, ..Entry::new(&name, path.clone(), None, bytes) };
            entries.insert(name, entry);
        }
        for error in entries.values().filter_map(|entry| entry.routine.as_ref().err()) {
            log::warn!("{error}");
        }
        Self { entries, catalog: Arc::downgrade(catalog), files }
    }

    pub(super) fn get(&self, name: &str) -> Result<&Entry> {
        self.entries.get(&name.trim().to_lowercase()).ok_or_else(|| {
            Error::NotFound(format!("There is no routine {name}. See `jarvis routines list`."))
        })
    }

    pub fn runnable(&self, name: &str) -> Result<Arc<Routine>> {
        match &self.get(name)?.routine {
            Ok(routine) if routine.enabled => Ok(routine.clone()),
            Ok(_) => Err(Error::Invalid(format!(
                "The {name} routine is switched off. Take `enabled = false` out of its file."
            ))),
            Err(error) => Err(Error::Invalid(error.clone())),
        }
    }

    pub fn usable(&self) -> impl Iterator<Item = &Arc<Routine>> {
        self.entries.values().filter_map(|entry| entry.routine.as_ref().ok())
    }

    /// All that would start a routine.
    pub fn phrases(&self) -> Vec<String> {
        let enabled = self.usable().filter(|routine| routine.enabled);
        enabled
            .flat_map(|routine| [routine.phrases.clone(), requests_for(&routine.name)].concat())
            .collect()
    }

    /// The user's routines come before any package's.
    pub fn triggered_by(&self, text: &str) -> Option<Arc<Routine>> {
        let spelling = spelled(text);
        let answering = self.usable().filter(|routine| routine.answers_to(&spelling));
        answering.min_by_key(|routine| routine.package.is_some()).cloned()
    }
}

impl Entry {
    fn new(name: &str, path: PathBuf, owner: Option<Owner>, bytes: Result<Vec<u8>>) -> Self {
        let package = owner.as_ref().map(|owner| owner.name.clone());
        let routine = bytes.as_ref().map_err(Error::to_string).and_then(|bytes| {
            Routine::parse(name, owner, bytes)
                .map(|mut routine| {
                    let saved = fs::metadata(&path).map(|file| (file.mtime(), file.mtime_nsec()));
                    routine.stamp = format!("{:?} {}", saved.unwrap_or_default(), bytes.len());
                    Arc::new(routine)
                })
                .map_err(|error| Error::file(&path, error).to_string())
        });
        Self { path, package, replaces: None, bytes: bytes.unwrap_or_default(), routine }
    }
}

/// Editors' hidden and backup files are no routines. A folder that cannot be used stands in the
/// list as a broken routine, so that it is reported wherever those are.
fn user_files(folder: &Path) -> Vec<UserFile> {
    let broken =
        |path: &Path, fault| UserFile { path: path.to_owned(), stamp: None, fault: Some(fault) };
    let entries = match fs::read_dir(folder) {
        Ok(entries) => entries.flatten().map(|entry| entry.path()),
        Err(_) if folder.symlink_metadata().is_err() => return Vec::new(),
        Err(error) => {
            return vec![broken(
                folder,
                format!("this should be a folder that can be read ({error})"),
            )];
        }
    };
    let is_routine = |path: &PathBuf| {
        let name = files::intended_name(path);
        name.ends_with(".toml") && !name.starts_with(['.', '~'])
    };
    let mut paths: Vec<_> = entries.filter(is_routine).collect();
    paths.sort();
    let excess = paths.get(MAX_FILES).map(|first| {
        let limit = format!("the limit of {MAX_FILES} routines");
        broken(first, format!("this file and those after it are over {limit}; remove some"))
    });
    let stamped = |path: PathBuf| {
        let file = fs::metadata(&path).ok();
        let stamp = file.map(|file| (file.ino(), file.len(), file.ctime(), file.ctime_nsec()));
        UserFile { path, stamp, fault: None }
    };
    paths.into_iter().take(MAX_FILES).map(stamped).chain(excess).collect()
}
