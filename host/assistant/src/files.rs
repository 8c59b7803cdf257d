//! Reading and replacing the small files that users write.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use jarvis_types::text;

use crate::error::{Error, Result};

/// A file that Jarvis looks for by itself. `None` if there is no such file.
pub(crate) fn read_up_to(path: &Path, limit: usize) -> Result<Option<Vec<u8>>> {
    match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound && !path.is_symlink() => Ok(None),
        // Opening a pipe would wait for ever.
        Ok(metadata) if !metadata.is_file() && !metadata.is_dir() => {
            Err(Error::file(path, "this is a pipe or a device; put an ordinary file in its place"))
        }
        _ => read_named(path, limit).map(Some),
    }
}

/// A file that the user has named, which may be a pipe.
pub fn read_named(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| {
        let length = usize::try_from(file.metadata()?.len()).unwrap_or(usize::MAX);
        if length > limit && path.is_file() {
            return Ok(length);
        }
        file.take(limit as u64 + 1).read_to_end(&mut bytes)
    });
    let cause = match read.as_ref().map_err(io::Error::kind) {
        Ok(&length) if length <= limit => return Ok(bytes),
        Ok(_) => &too_large(limit),
        Err(io::ErrorKind::NotFound) if path.is_symlink() => {
            "this is a link to a file that is missing; mend the link, or remove it"
        }
        Err(io::ErrorKind::NotFound) => "there is no such file",
        Err(io::ErrorKind::IsADirectory) => "this is a folder, and should be a file",
        Err(io::ErrorKind::PermissionDenied) => {
            "this user may not read it; change its owner or its permissions"
        }
        Err(_) => &read.as_ref().err().map(ToString::to_string).unwrap_or_default(),
    };
    Err(Error::file(path, cause))
}

pub(crate) fn too_large(limit: usize) -> String {
    format!("this file is over the limit of {}; make it smaller", text::size(limit))
}

/// A file's name in small letters, without what editors add to an extension that they don't know.
pub(crate) fn intended_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let stem = name.strip_suffix(".txt").or(name.strip_suffix(".rtf"));
    stem.filter(|stem| stem.contains('.')).unwrap_or(&name).to_owned()
}

/// The file changes whole or not at all.
pub(crate) fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    Ok(jarvis_disk::rewrite(path, bytes).map_err(jarvis_store::Error::file(path))?)
}

/// Differs once a file has been written or replaced.
pub(crate) type Stamp = Option<(u64, u64, i64, i64)>;

pub(crate) fn stamp(path: &Path) -> Stamp {
    use std::os::unix::fs::MetadataExt;
    let file = fs::metadata(path).ok()?;
    Some((file.ino(), file.len(), file.ctime(), file.ctime_nsec()))
}
