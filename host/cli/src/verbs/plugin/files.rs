//! Writing into an author's folder.

use std::path::Path;
use std::{fs, io};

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
