//! How a verb ends badly: a message and an exit status.

use std::any::Any;
use std::io::ErrorKind::StorageFull;

use jarvis_assistant::Error;
use jarvis_models::ModelError;
use jarvis_registry::ErrorKind;

/// `docs/cli.md` lists these; programs depend on the numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Failed = 1,
    Usage = 2,
    /// A model, a sound device or the vault's key is missing.
    Setup = 3,
    NotFound = 4,
    /// A plugin's command failed.
    Command = 5,
    /// A package is not trusted, or consent was not given.
    Refused = 6,
    Network = 7,
    DiskFull = 8,
}

#[derive(Debug)]
pub struct Failure {
    pub exit: Exit,
    /// Empty when the verb has already said what went wrong.
    pub message: String,
}

impl Failure {
    pub fn new(exit: Exit, message: impl Into<String>) -> Self {
        Self { exit, message: message.into() }
    }

    pub fn usage(message: impl Into<String>) -> Self {
        Self::new(Exit::Usage, message)
    }
}

impl<E: std::error::Error + 'static> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::new(exit_for(&error), error.to_string())
    }
}

fn exit_for(error: &dyn Any) -> Exit {
    if let Some(error) = error.downcast_ref::<Error>() {
        return match error {
            Error::Invalid(_) => Exit::Usage,
            Error::NotFound(_) => Exit::NotFound,
            Error::Pantry(error) => exit_for(error),
            Error::Audio(error) => exit_for(error),
            Error::Plugin(_) => Exit::Command,
            error if error.is_disk_full() => Exit::DiskFull,
            error if error.needs_setup() => Exit::Setup,
            _ => Exit::Failed,
        };
    }
    if error.downcast_ref().is_some_and(jarvis_server::Error::is_disk_full) {
        return Exit::DiskFull;
    }
    if let Some(error) = error.downcast_ref::<jarvis_registry::Error>() {
        return match error.kind() {
            _ if matches!(error, jarvis_registry::Error::DiskFull) => Exit::DiskFull,
            ErrorKind::NotFound => Exit::NotFound,
            ErrorKind::Untrusted => Exit::Refused,
            ErrorKind::Network => Exit::Network,
            _ => Exit::Failed,
        };
    }
    if let Some(error) = error.downcast_ref::<ModelError>() {
        return match error {
            ModelError::UnknownRole(_) | ModelError::Outside { .. } => Exit::Usage,
            ModelError::UnknownName(_) | ModelError::NothingToImport { .. } => Exit::NotFound,
            ModelError::Unreachable { .. }
            | ModelError::Offline { .. }
            | ModelError::BadDownload { .. }
            | ModelError::Python { .. } => Exit::Network,
            ModelError::Write { source, .. } if source.kind() == StorageFull => Exit::DiskFull,
            ModelError::NameTaken { .. } | ModelError::Read { .. } | ModelError::Write { .. } => {
                Exit::Failed
            }
            _ => Exit::Setup,
        };
    }
    match error.downcast_ref::<jarvis_audio::Error>() {
        Some(
            jarvis_audio::Error::NoMicrophone
            | jarvis_audio::Error::NoSpeaker
            | jarvis_audio::Error::UnknownDevice { .. },
        ) => Exit::Setup,
        _ => Exit::Failed,
    }
}
