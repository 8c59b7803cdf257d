//! Taking a package's files from an author's folder, and leaving everything else.

use std::fs::{self, DirEntry};
use std::path::{Path, PathBuf};

use super::Files;
use super::layout::{self, EXPECTED};
use crate::{Error, Result, disk};

pub fn read(folder: &Path) -> Result<Files> {
    let mut files = Files::default();
    for (name, entry) in entries(folder)? {
        if layout::canonical(&name).is_some() {
            take(&mut files, &name, &entry)?;
        } else if let Some(suffix) = layout::suffix_in(&name.to_ascii_lowercase()) {
            refuse_link(&entry)?;
            for (file, entry) in entries(&entry.path())? {
                // Editors and file managers leave hidden files and backups beside the real ones.
                if !file.starts_with('.') && file.to_ascii_lowercase().ends_with(suffix) {
                    take(&mut files, &format!("{name}/{file}"), &entry)?;
                }
            }
        }
    }
    Ok(files)
}

/// A file that is published with the package without being part of it, in any letter case.
pub fn read_beside(folder: &Path, name: &str, limit: u64) -> Result<Option<(PathBuf, Vec<u8>)>> {
    let found = entries(folder)?.into_iter().filter(|(file, _)| file.eq_ignore_ascii_case(name));
    let Some((_, entry)) = found.min_by(|a, b| a.0.cmp(&b.0)) else { return Ok(None) };
    refuse_link(&entry)?;
    Ok(Some((entry.path(), disk::read(&entry.path(), limit)?)))
}

fn entries(folder: &Path) -> Result<Vec<(String, DirEntry)>> {
    let named = |entry: DirEntry| (entry.file_name().to_string_lossy().into_owned(), entry);
    fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| entry.map(named)).collect())
        .map_err(Error::io("read the folder", folder))
}

fn take(files: &mut Files, path: &str, entry: &DirEntry) -> Result<()> {
    refuse_link(entry)?;
    let canonical = layout::canonical(path).ok_or_else(|| Error::file(entry.path(), EXPECTED))?;
    files.add(path, disk::read(&entry.path(), layout::size_limit(&canonical))?)
}

/// A link could put any of the user's files into a package, and from there into a registry.
fn refuse_link(entry: &DirEntry) -> Result<()> {
    if entry.file_type().map_err(Error::io("read", &entry.path()))?.is_symlink() {
        return Err(Error::file(entry.path(), "a package cannot hold a link; put a copy here"));
    }
    Ok(())
}
