//! Why a call to a plugin gave no result.

use std::time::Duration;

use jarvis_types::PluginError;

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("The {plugin} plugin {cause}")]
pub struct Error {
    pub plugin: String,
    pub cause: Cause,
}

/// Each message completes the sentence that [`Error`] starts.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Cause {
    /// The plugin's own error.
    #[error("says: {0}")]
    Reported(PluginError),
    #[error("crashed at {place}: {}.", message.trim_end_matches('.'))]
    Panic { message: String, place: String },
    #[error("crashed: {0}.")]
    Trap(String),
    #[error("took longer than {}, so it was stopped.", seconds(*.0))]
    Deadline(Duration),
    #[error("wanted more than its {limit_mb} megabytes of memory, so it was stopped.")]
    Memory { limit_mb: u32 },
    #[error("went over a limit: {0}.")]
    Limit(String),
    #[error("gave an answer that cannot be used. {0}")]
    BadAnswer(String),
    #[error("cannot be loaded: {0}.")]
    Load(String),
    /// It lacks this export, or its manifest lacks the export's kind.
    #[error("does not provide {0}.")]
    Unsupported(&'static str),
    #[error("was not called, because the request is too large.")]
    Oversized,
    #[error("is busy, so try again in a moment.")]
    Busy,
    #[error("keeps failing, and will be started again in {}.", seconds(*.0))]
    Restarting(Duration),
}

impl Cause {
    pub(crate) fn is_fault(&self) -> bool {
        !matches!(
            self,
            Self::Reported(_)
                | Self::Unsupported(_)
                | Self::Oversized
                | Self::Busy
                | Self::Restarting(_)
        )
    }
}

impl Error {
    /// Whether the plugin misbehaved, as opposed to reporting an error or not being called.
    pub fn is_fault(&self) -> bool {
        self.cause.is_fault()
    }

    pub fn reported(&self) -> Option<&PluginError> {
        match &self.cause {
            Cause::Reported(error) => Some(error),
            _ => None,
        }
    }
}

impl From<Error> for PluginError {
    fn from(error: Error) -> Self {
        let code = match error.cause {
            Cause::Reported(error) => return error,
            Cause::Deadline(_) | Cause::Busy => "timeout",
            Cause::Memory { .. } | Cause::Limit(_) | Cause::Oversized => "limit",
            Cause::Unsupported(_) => "unsupported",
            _ => "failed",
        };
        Self::new(code, error.to_string())
    }
}

fn seconds(duration: Duration) -> String {
    match duration.as_millis().div_ceil(100) {
        10 => "a second".to_owned(),
        tenths => format!("{} seconds", tenths as f64 / 10.0),
    }
}
