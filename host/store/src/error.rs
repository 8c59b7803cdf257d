//! What can go wrong with a home's stored data, and what to do about it.

use std::io;
use std::path::{Path, PathBuf};

use rusqlite::ErrorCode;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("The disk is full, so nothing was changed. Free some space and try again.")]
    DiskFull,
    #[error(
        "The home's database, jarvis.db, is damaged ({0}). It has been left as it is. Restore a \
         backup with `jarvis restore FILE --replace`, or move the file away to start afresh."
    )]
    Damaged(String),
    #[error(
        "Another Jarvis process is keeping the database busy. Try again, or stop that process."
    )]
    Busy,
    #[error("The home's database cannot be written ({0}). Check who owns the home folder.")]
    NotWritable(String),
    #[error(
        "This home was last used by a newer Jarvis (database version {found}; this one reads up \
         to {known}). Update Jarvis."
    )]
    TooNew { found: u32, known: u32 },
    #[error("The home's database failed: {0}.")]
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
    pub(crate) fn file(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| match cause.kind() {
            io::ErrorKind::StorageFull => Self::DiskFull,
            _ => Self::File { path: path.to_owned(), cause },
        }
    }
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        let cause = error.to_string();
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
