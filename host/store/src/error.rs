//! What can go wrong with a home's stored data, and what to do about it.

use std::io;
use std::path::{Path, PathBuf};

use rusqlite::{ErrorCode, ffi};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("The disk is full, so that could not be saved. Free some space and try again.")]
    DiskFull,
    #[error(
        "The home's database, jarvis.db, is damaged ({0}). Restore a backup with `jarvis restore \
         FILE --replace`, or move the jarvis.db* files out of the home to start afresh."
    )]
    Damaged(String),
    #[error(
        "The log of the home's latest changes, jarvis.db-wal, is damaged. Restore a backup with \
         `jarvis restore FILE --replace`, or move that file out of the home to go on without them."
    )]
    DamagedLog,
    #[error(
        "Another Jarvis process is keeping the database busy. Try again, or stop that process."
    )]
    Busy,
    #[error("The home's database cannot be written ({0}). Check who owns the home folder.")]
    NotWritable(String),
    #[error(
        "This home was last used by a newer Jarvis (jarvis.db has format {found}; this one reads \
         up to {known}). Update Jarvis."
    )]
    TooNew { found: u32, known: u32 },
    #[error(
        "The home's database, jarvis.db, failed: {0}. Check the disk, and run `jarvis doctor`."
    )]
    Database(String),
    #[error("Cannot use {}: {cause}.", path.display())]
    File { path: PathBuf, cause: io::Error },
    #[error("{0}")]
    Limit(String),
    /// The vault's key cannot be had. The secrets are untouched.
    #[error("{0}")]
    Locked(String),
    #[error(
        "The stored value of {key} for {package} is damaged. Set it again with `jarvis secret set`."
    )]
    DamagedSecret { package: String, key: String },
    #[error("{0}")]
    Backup(String),
}

impl Error {
    /// For `map_err`: names the path that an I/O error is about.
    pub fn file(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| match jarvis_disk::is_full(&cause) {
            true => Self::DiskFull,
            false => Self::File { path: path.to_owned(), cause },
        }
    }
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        let cause = error.to_string();
        // A value of the wrong kind cannot have been written to these strict tables.
        if matches!(error, rusqlite::Error::InvalidColumnType(..) | rusqlite::Error::Utf8Error(..))
        {
            return Self::Damaged(cause);
        }
        if error
            .sqlite_error()
            .is_some_and(|it| it.extended_code.get() == ffi::SQLITE_IOERR_SHMSIZE)
        {
            return Self::DiskFull;
        }
        match error.sqlite_error_code() {
            Some(ErrorCode::DiskFull) => Self::DiskFull,
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => Self::Damaged(cause),
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => Self::Busy,
            Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen) => Self::NotWritable(cause),
            _ => Self::Database(cause),
        }
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::Damaged(error.to_string())
    }
}
