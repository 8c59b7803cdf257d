//! Listing, importing, verifying and removing.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use serde::{Serialize, Serializer};

use crate::catalogue::{self, Entry};
use crate::folder::file_name;
use crate::{ModelError, Models, Report, Role, check, checksum, format};

#[derive(Debug, Clone, Serialize)]
pub struct Listing {
    /// What `select`, `verify` and `remove` take.
    pub name: String,
    pub role: Role,
    pub state: State,
    /// Bytes on disk, or to download.
    pub size: u64,
    #[serde(serialize_with = "lossy")]
    pub path: PathBuf,
    pub about: Option<String>,
    pub licence: Option<String>,
    /// What is wrong with a broken model, and the cure.
    pub problem: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum State {
    Installed,
    Available,
    Broken,
}

/// What a sound model's hash was compared with.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// The hash in the catalogue.
    Pinned,
    /// The hash that it had when it was imported or converted.
    Unchanged,
    /// Nothing: the file was put there by hand. Its structure is whole.
    Unknown,
}

impl Models {
    /// The catalogue and the other models in the folder, by role.
    pub fn list(&self) -> Vec<Listing> {
        let known = catalogue::entries().iter().map(|entry| self.folder().join(&entry.file.name));
        let paths = known.chain(self.other_files());
        let mut all: Vec<_> = paths.filter_map(|path| self.describe(path).ok()).collect();
        all.sort_by_key(|listing| listing.role);
        all
    }

    /// One model, which may be outside the folder.
    pub fn describe(&self, path: PathBuf) -> Result<Listing, ModelError> {
        let entry = catalogue::entry_of(&path).filter(|_| self.holds(&path));
        let (role, outcome) = match entry {
            Some(entry) => (entry.role, check(&path, entry.role)),
            None => match format::inspect(&path) {
                (Some(role), outcome) => (role, outcome.map(drop)),
                (None, outcome) => (outcome?, Ok(())),
            },
        };
        let (state, problem) = match outcome {
            Ok(()) => (State::Installed, None),
            Err(ModelError::Missing { .. }) => (State::Available, None),
            Err(error) => (State::Broken, Some(error.to_string())),
        };
        let on_disk = fs::metadata(&path).ok().map(|metadata| metadata.len());
        Ok(Listing {
            name: match entry {
                Some(entry) => entry.name.clone(),
                None if self.holds(&path) => file_name(&path),
                None => path.to_string_lossy().into_owned(),
            },
            role,
            state,
            size: on_disk.or(entry.map(|entry| entry.file.size)).unwrap_or_default(),
            path,
            about: entry.map(|entry| entry.about.clone()),
            licence: entry.map(|entry| entry.licence.clone()),
            problem,
        })
    }

    /// Copies a model into the folder. It replaces a broken file of that name, and no other.
    pub fn import(&self, file: &Path, report: Report) -> Result<PathBuf, ModelError> {
        fs::metadata(file).map_err(|source| ModelError::Read { path: file.to_owned(), source })?;
        let role = format::identify(file)?;
        let sha256 = checksum::sha256(file, report)?;
        // A catalogue model is recognised whatever its download was called.
        let known = catalogue::entries().iter().find(|entry| is_pinned(entry, &sha256));
        let name = known.map_or_else(|| file_name(file), |entry| entry.file.name.clone());
        let path = self.folder().join(&name);

        let _lock = self.lock(&name, report)?;
        if format::identify(&path).is_err() {
            let cannot_write = ModelError::writing(&path);
            let partial = self.partial_path(&name);
            let mut source = fs::File::open(file).map_err(ModelError::reading(file))?;
            fs::File::create(&partial)
                .and_then(|mut copy| io::copy(&mut source, &mut copy))
                .inspect_err(|_| drop(fs::remove_file(&partial)))
                .map_err(&cannot_write)?;
            if role == Role::Voice {
                let settings = format::voice_settings(file)?;
                fs::write(format::voice_settings_path(&path), settings).map_err(&cannot_write)?;
            }
            self.commit(&name, &sha256)?;
        } else if checksum::sha256(&path, report)? != sha256 {
            return Err(ModelError::NameTaken { path });
        }
        Ok(path)
    }

    /// Hashes a model, which finds damage that [`check`] cannot.
    pub fn verify(&self, name: &str, report: Report) -> Result<Verdict, ModelError> {
        let path = self.locate(name)?;
        let entry = catalogue::entry_of(&path);
        match entry {
            Some(entry) => check(&path, entry.role)?,
            None => drop(format::identify(&path)?),
        }
        let found = checksum::sha256(&path, report)?;
        if entry.is_some_and(|entry| is_pinned(entry, &found)) {
            return Ok(Verdict::Pinned);
        }
        let recorded = self.recorded_sha256(&file_name(&path)).filter(|_| self.holds(&path));
        let pinned = entry.and_then(|entry| match fs::metadata(&path) {
            Ok(metadata) if metadata.len() == entry.file.size => Some(entry.file.sha256.clone()),
            _ => entry.converted_sha256.clone(),
        });
        match recorded.or(pinned) {
            Some(expected) if expected == found => Ok(Verdict::Unchanged),
            Some(expected) => Err(ModelError::Damaged { path, found, expected }),
            None => Ok(Verdict::Unknown),
        }
    }

    /// Deletes a model from the folder, with its settings and any unfinished download.
    pub fn remove(&self, name: &str, report: Report) -> Result<PathBuf, ModelError> {
        let path = self.locate(name)?;
        if !self.holds(&path) {
            return Err(ModelError::Outside { path });
        }
        let name = file_name(&path);
        let (partial, record) = (self.partial_path(&name), self.work_path(&name, "sha256"));
        if path.symlink_metadata().is_err() && !partial.exists() {
            return Err(ModelError::Missing { path });
        }
        let _lock = self.lock(&name, report)?;
        for file in [&path, &format::voice_settings_path(&path), &partial, &record] {
            match fs::remove_file(file) {
                Err(error) if error.kind() != ErrorKind::NotFound => {
                    return Err(ModelError::writing(file)(error));
                }
                _ => {}
            }
        }
        Ok(path)
    }

    fn holds(&self, path: &Path) -> bool {
        path.parent() == Some(self.folder())
    }
}

fn is_pinned(entry: &Entry, sha256: &str) -> bool {
    entry.file.sha256 == sha256 || entry.converted_sha256.as_deref() == Some(sha256)
}

fn lossy<S: Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&path.display())
}
