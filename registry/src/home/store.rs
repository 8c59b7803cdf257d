//! Package files on disk, in folders named by digest.
//!
//! A folder means nothing until the state file names it, so a half-written one does no harm.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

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
        for (path, bytes) in package.files() {
            let path = folder.join(path);
            if !disk::read(&path, bytes.len() as u64).is_ok_and(|found| found == bytes) {
                disk::replace(&path, bytes)?;
            }
        }
        [&folder, &self.0].into_iter().try_for_each(|folder| {
            File::open(folder).and_then(|it| it.sync_all()).map_err(Error::io("write", folder))
        })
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
