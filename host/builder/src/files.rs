//! Reading and writing, with the path in any error.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{Error, KIT};

pub(crate) fn read(path: &Path) -> Result<Vec<u8>, Error> {
    fs::read(path).map_err(|cause| Error::Read { path: path.to_owned(), cause })
}

pub(crate) fn read_text(path: &Path) -> Result<String, Error> {
    fs::read_to_string(path).map_err(|cause| Error::Read { path: path.to_owned(), cause })
}

pub(crate) fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Error> {
    fs::write(path, bytes).map_err(unwritable(path))
}

pub(crate) fn unwritable(path: &Path) -> impl Fn(std::io::Error) -> Error {
    move |cause| Error::Write { path: path.to_owned(), cause }
}

/// Where a plugin's build keeps its files.
pub(crate) fn work_folder(plugin: &Path) -> Result<PathBuf, Error> {
    let work = plugin.join(KIT).join("build");
    fs::create_dir_all(&work).map_err(unwritable(&work))?;
    Ok(work)
}
