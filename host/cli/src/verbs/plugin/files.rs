//! Reading and writing in an author's folder.

use std::ffi::OsStr;
use std::path::Path;
use std::{fs, io};

use super::build::COMMANDS;
use crate::failure::{Exit, Failure};

/// Leaves a file that is already right untouched, so that cargo and watchers see no change.
pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    let bytes = bytes.as_ref();
    if fs::read(path).is_ok_and(|saved| saved == bytes) {
        return Ok(());
    }
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    folder.and_then(|()| fs::write(path, bytes)).map_err(|error| failure("write", path, &error))
}

pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    fs::read(path).map_err(|error| failure("read", path, &error))
}

pub fn failure(verb: &str, path: &Path, error: &io::Error) -> Failure {
    Failure::new(Exit::Failed, format!("Cannot {verb} {}: {error}.", path.display()))
}

/// What builds and editors leave behind.
pub fn is_litter(name: &OsStr) -> bool {
    let name = name.to_string_lossy();
    ["target", "node_modules", "__pycache__", "Cargo.lock", COMMANDS].contains(&&*name)
        || name.starts_with(['.', '#'])
        || name.ends_with('~')
}
