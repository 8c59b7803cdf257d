//! What can go wrong, in sentences that name the cause and the cure.

use std::io;
use std::path::{Path, PathBuf};

use jarvis_types::text::TextError;
use semver::Version;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("Could not {action} {}: {cause}.", path.display())]
    Io { action: &'static str, path: PathBuf, cause: io::Error },
    #[error("The disk is full, so that could not be saved. Free some space and try again.")]
    DiskFull,
    #[error(
        "The list of installed packages is damaged ({0}). Restore a backup with `jarvis restore \
         FILE --replace`, or move that file away and install your packages again; their data is kept."
    )]
    DamagedState(Box<Error>),
    #[error("{}: {error}", path.display())]
    File { path: PathBuf, error: TextError },
    #[error("{} was written by a newer Jarvis (format {format}). Update Jarvis.", path.display())]
    NewerFormat { path: PathBuf, format: u32 },
    #[error("{name} {version} did not pass its checks. {cause}")]
    FailedCheck { name: String, version: Version, cause: String },
    #[error("{name} {version} {needs}. Update Jarvis, or choose another version of {name}.")]
    Incompatible { name: String, version: Version, needs: String },
    #[error("The installed copy of {name} is damaged: {cause}. To mend it, run `{cure}`.")]
    Damaged { name: String, cause: String, cure: String },
    #[error("{0} is not installed. `jarvis pantry list` shows what is.")]
    NotInstalled(String),
    #[error("{0} was changed by another command in the meantime. Run this one again.")]
    Overtaken(String),
    #[error("{0}")]
    Invalid(String),
    #[error("{0}")]
    NotFound(String),
    #[error("{0}")]
    Conflict(String),
    #[error("{0}")]
    Untrusted(String),
    #[error("Could not {action} {url}: {cause}. {cure}")]
    Remote { action: &'static str, url: String, cause: String, cure: &'static str },
    #[error(
        "The registry's git repository could not be used: {}. If this home's copy is damaged, run \
         `jarvis pantry registry remove NAME`, and add the registry again.",
        .0.message().trim_end_matches('.')
    )]
    Git(git2::Error),
}

/// The broad class of an [`Error`], for choosing an exit status.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ErrorKind {
    Invalid,
    NotFound,
    Conflict,
    Untrusted,
    Network,
    Io,
}

impl Error {
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Io { .. }
            | Self::DiskFull
            | Self::DamagedState(_)
            | Self::Git(_)
            | Self::Damaged { .. } => ErrorKind::Io,
            Self::File { .. }
            | Self::NewerFormat { .. }
            | Self::FailedCheck { .. }
            | Self::Invalid(_) => ErrorKind::Invalid,
            Self::NotInstalled(_) | Self::NotFound(_) => ErrorKind::NotFound,
            Self::Incompatible { .. } | Self::Overtaken(_) | Self::Conflict(_) => {
                ErrorKind::Conflict
            }
            Self::Untrusted(_) => ErrorKind::Untrusted,
            Self::Remote { .. } => ErrorKind::Network,
        }
    }

    /// For `map_err`: names the path that an I/O error is about.
    pub(crate) fn io(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| match jarvis_disk::is_full(&cause) {
            true => Self::DiskFull,
            false => Self::Io { action, path: path.to_owned(), cause },
        }
    }

    /// For `map_err`: names the file whose contents are wrong.
    pub(crate) fn within(path: impl AsRef<Path>) -> impl FnOnce(TextError) -> Self {
        move |error| Self::File { path: path.as_ref().to_owned(), error }
    }

    pub(crate) fn file(path: impl AsRef<Path>, cause: impl Into<String>) -> Self {
        Self::within(path)(TextError { line: None, cause: cause.into() })
    }
}

impl From<git2::Error> for Error {
    fn from(error: git2::Error) -> Self {
        // libgit2 keeps only the system's words for the cause.
        let is_full = ["No space left on device", "quota exceeded"]
            .iter()
            .any(|words| error.class() == git2::ErrorClass::Os && error.message().contains(words));
        if is_full { Self::DiskFull } else { Self::Git(error) }
    }
}
