//! Why the assistant could not do something. A command's own failure is a reply, not an error.

use std::path::{Path, PathBuf};

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A file that the user wrote or named cannot be used.
    #[error("{}: {cause}", path.display())]
    File { path: PathBuf, cause: String },
    #[error("{0}")]
    Invalid(String),
    #[error("{0}")]
    NotFound(String),
    /// As the running host told it.
    #[error("{message}")]
    Host { message: String, needs_setup: bool },
    #[error(transparent)]
    Store(#[from] jarvis_store::Error),
    #[error(transparent)]
    Pantry(#[from] jarvis_registry::Error),
    #[error(transparent)]
    Model(#[from] jarvis_models::ModelError),
    #[error(transparent)]
    Speech(#[from] jarvis_speech::Error),
    #[error(transparent)]
    Language(#[from] jarvis_language::Error),
    #[error(transparent)]
    Audio(#[from] jarvis_audio::Error),
    #[error(transparent)]
    Plugin(#[from] jarvis_types::PluginError),
}

impl Error {
    /// Whether a model or the vault's key is what is lacking.
    pub fn needs_setup(&self) -> bool {
        matches!(
            self,
            Self::Store(jarvis_store::Error::Locked(_))
                | Self::Model(_)
                | Self::Host { needs_setup: true, .. }
        )
    }

    pub fn is_disk_full(&self) -> bool {
        matches!(
            self,
            Self::Store(jarvis_store::Error::DiskFull)
                | Self::Pantry(jarvis_registry::Error::DiskFull)
        )
    }

    pub(crate) fn not_installed(package: &str) -> Self {
        Self::NotFound(format!(
            "No package named {package} is installed. See `jarvis pantry list`."
        ))
    }

    pub(crate) fn file(path: &Path, cause: impl ToString) -> Self {
        Self::File { path: path.to_owned(), cause: cause.to_string() }
    }
}

/// The form in which a plugin, or a reply, gets an error of the host's.
pub(crate) fn for_plugin(error: impl Into<Error>) -> jarvis_types::PluginError {
    let (code, error) = match error.into() {
        Error::Plugin(error) => return error,
        error @ Error::Store(jarvis_store::Error::Limit(_)) => ("limit", error),
        error if error.needs_setup() => ("needs-setup", error),
        error @ Error::Invalid(_) => ("invalid", error),
        error @ Error::NotFound(_) => ("not-found", error),
        error => ("failed", error),
    };
    jarvis_types::PluginError::new(code, error.to_string())
}
