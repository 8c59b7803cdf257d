//! Reading within a limit, writing and locking with this crate's errors, and format versions.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use jarvis_disk::{create_folder, folder_of};
use jarvis_types::text::{self, TextError};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// The version of the formats that this crate stores or publishes.
pub const FORMAT: u32 = 1;

pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let metadata = fs::metadata(path).map_err(Error::io("read", path))?;
    if !metadata.is_file() {
        return Err(Error::file(path, "this should be an ordinary file"));
    }
    if metadata.len() > limit {
        return Err(too_large(path, limit));
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    File::open(path)
        .and_then(|file| file.take(limit).read_to_end(&mut bytes))
        .map_err(Error::io("read", path))?;
    Ok(bytes)
}

pub fn too_large(path: impl AsRef<Path>, limit: u64) -> Error {
    let size = match limit >> 20 {
        0 => format!("{} KiB", limit >> 10),
        mebibytes => format!("{mebibytes} MiB"),
    };
    Error::file(path, format!("this is larger than the limit of {size}; make it smaller"))
}

/// Replaces a file in one step. Only its owner can read the new one.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let written = create_folder(folder_of(path)).and_then(|()| jarvis_disk::replace(path, bytes));
    written.map_err(Error::io("write", path))
}

/// Like [`replace`], but an existing file stays as it is.
pub fn create(path: &Path, bytes: &[u8]) -> Result<()> {
    let written = create_folder(folder_of(path)).and_then(|()| jarvis_disk::create(path, bytes));
    written.map_err(Error::io("write", path))
}

/// Waits until no other process holds the lock. It lasts until the file is dropped, or the process
/// dies.
pub fn lock(path: &Path) -> Result<File> {
    let take = || {
        create_folder(folder_of(path))?;
        let file = File::options().create(true).append(true).open(path)?;
        file.lock()?;
        Ok(file)
    };
    take().map_err(Error::io("lock", path))
}

#[derive(Deserialize)]
struct Versioned {
    format: u32,
}

/// A stored record that says which version of its format it has.
pub trait Stored: Serialize + DeserializeOwned {
    /// The newest format of this record that can be read.
    const NEWEST: u32 = FORMAT;

    fn format(&self) -> u32;

    fn from_json(path: impl AsRef<Path>, bytes: &[u8]) -> Result<Self> {
        checked(path.as_ref(), text::from_json(bytes), || text::from_json(bytes))
    }

    fn from_toml(path: impl AsRef<Path>, bytes: &[u8]) -> Result<Self> {
        checked(path.as_ref(), text::from_toml(bytes), || text::from_toml(bytes))
    }

    fn to_json(&self) -> Result<Vec<u8>> {
        let mut json = serde_json::to_vec_pretty(self).map_err(unwritable)?;
        json.push(b'\n');
        Ok(json)
    }

    fn to_toml(&self) -> Result<String> {
        toml::to_string(self).map_err(unwritable)
    }
}

/// A newer format may not parse at all, and is then still reported as newer and not as broken.
fn checked<T: Stored>(
    path: &Path,
    parsed: Result<T, TextError>,
    version: impl FnOnce() -> Result<Versioned, TextError>,
) -> Result<T> {
    let format = match &parsed {
        Ok(record) => record.format(),
        Err(_) => version().map_or(FORMAT, |versioned| versioned.format),
    };
    if format > T::NEWEST {
        return Err(Error::NewerFormat { path: path.to_owned(), format });
    }
    parsed.map_err(Error::within(path))
}

fn unwritable(cause: impl std::fmt::Display) -> Error {
    Error::Invalid(format!("This cannot be recorded: {cause}."))
}
