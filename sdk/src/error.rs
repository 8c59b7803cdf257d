use std::fmt::{self, Display};
use std::panic::Location;

use crate::{Question, Response, message};

/// The result of anything that a plugin or its host does.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something failed.
///
/// `?` turns any standard error into one. Its text is for programmers, so it goes to the plugin's
/// log with the place of the `?`, and the user hears a plain sentence, or that of a [`Context`].
/// `Display` shows both.
///
/// ```
/// # use jarvis_sdk::prelude::*;
/// fn first_number(text: &str) -> Result<u32> {
///     let word = text.split_whitespace().next().context("The answer was empty.")?;
///     Ok(word.parse()?)
/// }
/// assert_eq!(first_number(" ").unwrap_err().message, "The answer was empty.");
/// assert_eq!(first_number("one").unwrap_err().message, "Sorry, something went wrong.");
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    /// The kind of failure, as in the constructors' names: `not-found`, `timeout` and so on.
    pub code: String,
    /// A sentence for the user, naming the cause and the cure.
    pub message: String,
    question: Option<Question>,
    /// For the log.
    pub(crate) detail: Option<Box<str>>,
}

macro_rules! constructors {
    ($($(#[$doc:meta])* $name:ident = $code:literal;)*) => {$(
        $(#[$doc])*
        pub fn $name(message: impl Into<String>) -> Self {
            Self::new($code, message)
        }
    )*};
}

impl Error {
    pub fn new(code: &str, message: impl Into<String>) -> Self {
        Self { code: code.to_owned(), message: message.into(), question: None, detail: None }
    }

    constructors! {
        /// A failure of no other kind.
        failed = "failed";
        /// The input makes no sense.
        invalid = "invalid";
        /// The thing that was named does not exist.
        not_found = "not-found";
        /// The plugin or the device cannot do this.
        unsupported = "unsupported";
        /// The user has to give a setting or pair a device first.
        needs_setup = "needs-setup";
        /// The other side could not be reached.
        unreachable = "unreachable";
        /// The other side did not answer in time.
        timeout = "timeout";
        /// The connection has ended.
        closed = "closed";
        /// It is not allowed.
        denied = "denied";
        /// There is too much of something.
        limit = "limit";
        /// It needs the user's word, which the host asks for.
        unconfirmed = "unconfirmed";
    }

    /// An argument is missing or wrong. From a command this reaches the user as a question, and
    /// the answer fills `parameter`.
    pub fn ask(parameter: &str, message: impl Into<String>) -> Self {
        let question = Question { parameter: parameter.to_owned(), options: Vec::new() };
        Self { question: Some(question), ..Self::invalid(message) }
    }

    /// The valid answers to [`Error::ask`].
    #[must_use]
    pub fn options(mut self, options: impl IntoIterator<Item = impl Into<String>>) -> Self {
        if let Some(question) = &mut self.question {
            question.options = options.into_iter().map(Into::into).collect();
        }
        self
    }

    pub fn is(&self, code: &str) -> bool {
        self.code == code
    }

    fn explained_by(self, message: String) -> Self {
        let adds_nothing = self.detail.is_some() && self.message == plain_failure();
        let message = if adds_nothing { message } else { format!("{message} ({})", self.message) };
        Self { message, ..self }
    }

    pub(crate) fn into_question(self) -> Result<Response> {
        match self.question {
            Some(Question { parameter, options }) => {
                Ok(Response::question(&parameter, self.message).options(options))
            }
            None => Err(self),
        }
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)?;
        self.detail.iter().try_for_each(|detail| write!(formatter, " ({detail})"))
    }
}

// This is why `Error` does not itself implement the standard trait.
impl<E: std::error::Error> From<E> for Error {
    #[track_caller]
    fn from(error: E) -> Self {
        let detail = format!("{}: {error}", Location::caller());
        Self { detail: Some(detail.into()), ..Self::failed(plain_failure()) }
    }
}

fn plain_failure() -> String {
    message!("jarvis-failed")
}

/// Puts a sentence for the user on a failure or a missing value.
pub trait Context<T> {
    /// An error keeps its code. If it was worded for people too, that follows in brackets.
    fn context(self, message: impl Into<String>) -> Result<T>;

    /// As [`context`](Self::context), but words the sentence only on a failure.
    fn with_context(self, message: impl FnOnce() -> String) -> Result<T>
    where
        Self: Sized,
    {
        self.context(message())
    }
}

impl<T> Context<T> for Option<T> {
    fn context(self, message: impl Into<String>) -> Result<T> {
        self.with_context(|| message.into())
    }

    fn with_context(self, message: impl FnOnce() -> String) -> Result<T> {
        self.ok_or_else(|| Error::failed(message()))
    }
}

impl<T, E: Into<Error>> Context<T> for Result<T, E> {
    #[track_caller]
    fn context(self, message: impl Into<String>) -> Result<T> {
        self.with_context(|| message.into())
    }

    #[track_caller]
    fn with_context(self, message: impl FnOnce() -> String) -> Result<T> {
        // A closure would take the caller's place.
        match self {
            Ok(value) => Ok(value),
            Err(error) => Err(error.into().explained_by(message())),
        }
    }
}
