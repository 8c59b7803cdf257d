//! Files and folders that only their owner can read, with this crate's errors.

use std::path::Path;

use crate::{Error, Result};

pub fn create_private_dir(path: &Path) -> Result<()> {
    jarvis_disk::create_folder(path).map_err(Error::file(path))
}

/// The file appears whole or not at all, and is on disk on return.
pub fn write_private_file(path: &Path, bytes: &[u8]) -> Result<()> {
    jarvis_disk::replace(path, bytes).map_err(Error::file(path))
}
