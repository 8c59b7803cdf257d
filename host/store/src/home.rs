//! The home folder as a whole: taking turns in it, and exchanging its files for a backup's.
//!
//! A restore is committed when its folder is named [`READY`]. From then on whoever takes the next
//! turn finishes it, so a kill leaves the old home or the new.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use jarvis_disk::DraftFolder;

use crate::backup::MAGIC;
use crate::{DATABASE_FILE, Error, Result, create_private_dir, now_ms};

/// The restored files, while the old ones are moved to [`LEAVING`].
const READY: &str = ".restore-ready";
/// The restored files, while they are moved in.
const ENTERING: &str = ".restore-entering";
const LEAVING: &str = ".restore-leaving";
const REPLACED_PREFIX: &str = "before-restore-";

/// Keeps other processes from opening the home, or taking this lock, until it is dropped.
pub struct HomeLock {
    _folder: File,
}

impl HomeLock {
    /// Makes the folder if need be, and deals with what killed processes left in it.
    pub fn take(home: &Path) -> Result<Self> {
        create_private_dir(home)?;
        let take = || {
            let folder = File::open(home)?;
            folder.lock()?;
            jarvis_disk::clear_abandoned(home);
            finish_restore(home)?;
            Ok(Self { _folder: folder })
        };
        take().map_err(Error::file(home))
    }
}

/// Returns the folder that the home's own files were moved to, if it had any.
pub(crate) fn replace_contents(home: &Path, restored: DraftFolder) -> Result<Option<PathBuf>> {
    let _turn = HomeLock::take(home)?;
    let replace = || {
        // Made first, so that a full disk stops the restore before it is committed.
        jarvis_disk::create_folder(&home.join(LEAVING))?;
        restored.finish(&home.join(READY))?;
        finish_restore(home)
    };
    replace().map_err(Error::file(home))
}

fn finish_restore(home: &Path) -> io::Result<Option<PathBuf>> {
    let [ready, entering, leaving] = [READY, ENTERING, LEAVING].map(|name| home.join(name));
    if !leaving.exists() {
        return Ok(None);
    }
    if ready.exists() {
        move_contents(home, &leaving)?;
        fs::rename(&ready, &entering)?;
        jarvis_disk::flush(home)?;
    }
    if entering.exists() {
        move_contents(&entering, home)?;
        fs::remove_dir_all(&entering)?;
    }
    let aside = home.join(format!("{REPLACED_PREFIX}{}", now_ms()));
    let was_empty = fs::remove_dir(&leaving).is_ok();
    if !was_empty {
        fs::rename(&leaving, &aside)?;
    }
    jarvis_disk::flush(home)?;
    Ok((!was_empty).then_some(aside))
}

fn move_contents(from: &Path, to: &Path) -> io::Result<()> {
    for name in contents(from)? {
        fs::rename(from.join(&name), to.join(&name))?;
    }
    [to, from].into_iter().try_for_each(jarvis_disk::flush)
}

/// The names of a home's own files: not what can be fetched or made again, nor scratch folders.
pub(crate) fn contents(home: &Path) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(home)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        let is_scratch = name.starts_with('.') || name.starts_with(REPLACED_PREFIX);
        if !is_scratch && name != "models" && name != "cache" && !is_backup(&home.join(&name)) {
            names.push(name);
        }
    }
    names.sort();
    Ok(names)
}

fn is_backup(path: &Path) -> bool {
    // Closing any handle on the database would drop SQLite's locks on it.
    if is_database(path) || !path.is_file() {
        return false;
    }
    let mut start = [0; MAGIC.len()];
    File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == MAGIC
}

pub(crate) fn is_database(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(DATABASE_FILE))
}
