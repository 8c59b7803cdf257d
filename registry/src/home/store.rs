//! Package files on disk, in folders named by digest.
//!
//! A folder means nothing until the state file names it, and appears whole or not at all.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use jarvis_disk::{DraftFolder, folder_of};

use crate::{Error, Package, Result, disk};

/// How long a folder outlives its last use, for the turns that are still reading it.
const GRACE: Duration = Duration::from_secs(60 * 60);

pub(crate) struct Store(pub PathBuf);

impl Store {
    pub fn folder(&self, digest: &str) -> PathBuf {
        self.0.join(digest)
    }

    /// Writes the files that are absent or damaged.
    pub fn put(&self, package: &Package) -> Result<()> {
        let folder = self.folder(package.digest());
        if !folder.exists() {
            return self.write_whole(package).map_err(Error::io("write", &folder));
        }
        for (path, bytes) in package.files() {
            let path = folder.join(path);
            if !disk::read(&path, bytes.len() as u64).is_ok_and(|found| found == bytes) {
                disk::replace(&path, bytes)?;
            }
        }
        // Whoever wrote it may have been killed before its name was on disk.
        jarvis_disk::flush(&self.0).map_err(Error::io("write", &self.0))
    }

    fn write_whole(&self, package: &Package) -> io::Result<()> {
        let draft = DraftFolder::new_in(&self.0)?;
        for (path, bytes) in package.files() {
            let path = draft.path().join(path);
            fs::create_dir_all(folder_of(&path))?;
            fs::write(path, bytes)?;
        }
        draft.finish(&self.folder(package.digest()))
    }

    /// Starts the folder's time of grace.
    pub fn retire(&self, digest: &str) {
        let folder = self.folder(digest);
        if let Err(error) = File::open(&folder).and_then(|it| it.set_modified(SystemTime::now())) {
            log::debug!("could not mark {} as retired: {error}", folder.display());
        }
    }

    /// Deletes the folders whose grace has run out. A failure only costs disk space.
    pub fn sweep(&self, in_use: &BTreeSet<String>) {
        jarvis_disk::clear_abandoned(&self.0);
        for entry in fs::read_dir(&self.0).into_iter().flatten().flatten() {
            let modified = entry.metadata().and_then(|metadata| metadata.modified());
            let is_old = modified.is_ok_and(|time| time.elapsed().is_ok_and(|age| age > GRACE));
            if is_old
                && !in_use.contains(&*entry.file_name().to_string_lossy())
                && let Err(error) = fs::remove_dir_all(entry.path())
            {
                log::warn!("could not delete {}: {error}", entry.path().display());
            }
        }
    }
}
