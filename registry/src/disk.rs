//! Reading within a limit, and writing so that a kill or a power cut leaves the old or the new.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::Path;

use jarvis_types::text::{self, TextError};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// The version of every format that this crate stores or publishes.
pub const FORMAT: u32 = 1;

/// How the name of a file that is still being written begins.
pub const UNFINISHED: &str = ".unfinished-";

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
    let folder = folder_of(path);
    let write = || {
        unfinished(folder, bytes)?.persist(path)?;
        File::open(folder)?.sync_all()
    };
    write().map_err(Error::io("write", path))
}

/// Like [`replace`], but an existing file stays as it is.
pub fn create(path: &Path, bytes: &[u8]) -> Result<()> {
    let folder = folder_of(path);
    let write = || match unfinished(folder, bytes)?.persist_noclobber(path) {
        Err(failed) if failed.error.kind() != std::io::ErrorKind::AlreadyExists => {
            Err(failed.error)
        }
        _ => File::open(folder)?.sync_all(),
    };
    write().map_err(Error::io("write", path))
}

fn unfinished(folder: &Path, bytes: &[u8]) -> std::io::Result<tempfile::NamedTempFile> {
    fs::create_dir_all(folder)?;
    let mut file = tempfile::Builder::new().prefix(UNFINISHED).tempfile_in(folder)?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    Ok(file)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Waits until no other process holds the lock. It lasts until the file is dropped, or the process
/// dies.
pub fn lock(path: &Path) -> Result<File> {
    let take = || {
        fs::create_dir_all(folder_of(path))?;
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
    if format > FORMAT {
        return Err(Error::NewerFormat { path: path.to_owned(), format });
    }
    parsed.map_err(Error::within(path))
}

fn unwritable(cause: impl std::fmt::Display) -> Error {
    Error::Invalid(format!("This cannot be recorded: {cause}."))
}
