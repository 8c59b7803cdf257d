//! Why the server could not start, and why a request is refused.

use std::io;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use axum::http::header::{CONTENT_TYPE, RETRY_AFTER, WWW_AUTHENTICATE};
use axum::http::{HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};
use jarvis_assistant::Error as HomeError;
use jarvis_registry::ErrorKind;
use jarvis_types::PluginError;
use serde_json::json;

use crate::wire::{Problem, Refusal, Source};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("`jarvis serve` is already running on this home. Stop that one first.")]
    AlreadyRunning,
    #[error("Cannot listen on {address}: {cause}. Choose another address with --bind.")]
    Bind { address: SocketAddr, cause: io::Error },
    #[error("Cannot use {}: {cause}.", path.display())]
    File { path: PathBuf, cause: String },
    #[error("{0}")]
    Config(String),
    #[error("A certificate could not be made: {0}.")]
    Certificate(#[from] rcgen::Error),
    #[error("HTTPS cannot be set up: {0}.")]
    Tls(#[from] rustls::Error),
    #[error("The server cannot start: {0}.")]
    System(#[from] io::Error),
    #[error(transparent)]
    Store(#[from] jarvis_store::Error),
}

impl Error {
    pub fn is_disk_full(&self) -> bool {
        matches!(self, Self::Store(jarvis_store::Error::DiskFull))
    }

    pub(crate) fn file(path: &Path, cause: impl ToString) -> Self {
        Self::File { path: path.to_owned(), cause: cause.to_string() }
    }
}

#[derive(Debug)]
pub(crate) struct ApiError {
    pub status: StatusCode,
    pub body: Box<Refusal>,
}

impl ApiError {
    pub fn new(status: StatusCode, code: &'static str, message: impl ToString) -> Self {
        let (code, message) = (code.to_owned(), message.to_string());
        let error = Problem { code, message, source: None, ticket: None };
        Self { status, body: Box::new(Refusal { error, result: None }) }
    }

    pub fn invalid(message: impl ToString) -> Self {
        Self::new(StatusCode::BAD_REQUEST, "invalid", message)
    }

    pub fn unauthorized(message: impl ToString) -> Self {
        Self::new(StatusCode::UNAUTHORIZED, "unauthorized", message)
    }

    pub fn forbidden(message: impl ToString) -> Self {
        Self::new(StatusCode::FORBIDDEN, "forbidden", message)
    }

    pub fn not_found(message: impl ToString) -> Self {
        Self::new(StatusCode::NOT_FOUND, "not-found", message)
    }

    pub fn conflict(message: impl ToString) -> Self {
        Self::new(StatusCode::CONFLICT, "conflict", message)
    }

    pub fn too_large(limit: usize) -> Self {
        let message = format!("The request is over the limit of {} KB.", limit >> 10);
        Self::new(StatusCode::PAYLOAD_TOO_LARGE, "too-large", message)
    }

    pub fn rate_limited(message: impl ToString) -> Self {
        Self::new(StatusCode::TOO_MANY_REQUESTS, "rate-limited", message)
    }

    /// A plugin, a device or another server is at fault.
    pub fn failed(message: impl ToString) -> Self {
        Self::new(StatusCode::BAD_GATEWAY, "failed", message)
    }

    pub fn needs_setup(message: impl ToString) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "needs-setup", message)
    }

    pub fn internal(message: impl ToString) -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "internal", message)
    }

    pub fn message(&self) -> &str {
        &self.body.error.message
    }

    fn blaming(mut self, source: Source) -> Self {
        self.body.error.source = Some(source);
        self
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let body = json!(self.body).to_string();
        let mut response =
            (self.status, [(CONTENT_TYPE, "application/json")], body).into_response();
        let (name, value) = match self.status {
            StatusCode::UNAUTHORIZED => (WWW_AUTHENTICATE, "Bearer"),
            StatusCode::TOO_MANY_REQUESTS => (RETRY_AFTER, "6"),
            _ => return response,
        };
        response.headers_mut().insert(name, HeaderValue::from_static(value));
        response
    }
}

impl From<HomeError> for ApiError {
    fn from(error: HomeError) -> Self {
        match error {
            HomeError::Pantry(error) => error.into(),
            HomeError::Plugin(error) => error.into(),
            error if error.is_disk_full() => Self::internal(error).blaming(Source::Disk),
            HomeError::Invalid(_) | HomeError::Store(jarvis_store::Error::Limit(_)) => {
                Self::invalid(error)
            }
            HomeError::NotFound(_) => Self::not_found(error),
            error if error.needs_setup() => Self::needs_setup(error),
            error => Self::internal(error),
        }
    }
}

impl From<jarvis_store::Error> for ApiError {
    fn from(error: jarvis_store::Error) -> Self {
        HomeError::from(error).into()
    }
}

impl From<jarvis_registry::Error> for ApiError {
    fn from(error: jarvis_registry::Error) -> Self {
        match error.kind() {
            ErrorKind::Invalid => Self::invalid(error),
            ErrorKind::NotFound => Self::not_found(error),
            ErrorKind::Conflict | ErrorKind::Untrusted => Self::conflict(error),
            ErrorKind::Network => Self::failed(error),
            ErrorKind::Io => Self::internal(error),
        }
    }
}

impl From<PluginError> for ApiError {
    fn from(error: PluginError) -> Self {
        match error.code.as_str() {
            "invalid" | "unsupported" => Self::invalid(error),
            "not-found" => Self::not_found(error),
            "forbidden" => return Self::forbidden(error),
            "needs-setup" => Self::needs_setup(error),
            _ => Self::failed(error),
        }
        .blaming(Source::Plugin)
    }
}

impl From<io::Error> for ApiError {
    fn from(error: io::Error) -> Self {
        Self::internal(format!("The host could not use a file: {error}."))
    }
}
