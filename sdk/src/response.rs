use crate::{Value, message};

/// A command's answer.
///
/// The message is spoken as it is. If it is empty, the language model words a reply from the data.
///
/// ```
/// # use jarvis_sdk::prelude::*;
/// let response = Response::chunked("The first headline is about the harvest. There are two more.")
///     .data(json!({"headlines": 3}))
///     .metadata(json!({"next": 1}));
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Response {
    pub kind: ResponseKind,
    pub message: String,
    pub data: Value,
    pub metadata: Value,
    pub buttons: Vec<Button>,
    pub question: Option<Question>,
    pub clear_history: bool,
    pub undo: Option<Value>,
}

/// What a [`Response`] does to the conversation. Each has a constructor there.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ResponseKind {
    Success,
    FollowUp,
    Final,
    Chunked,
    Question,
    Confirm,
    Error,
}

impl ResponseKind {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Success => "success",
            Self::FollowUp => "follow-up",
            Self::Final => "final",
            Self::Chunked => "chunked",
            Self::Question => "question",
            Self::Confirm => "confirm",
            Self::Error => "error",
        }
    }
}

/// The argument that a response asks for.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Question {
    pub parameter: String,
    /// The valid values, where they can be listed.
    pub options: Vec<String>,
}

impl Response {
    /// Starts the action that carries an undo's note.
    pub(crate) const UNDO: &str = "jarvis-undo:";

    fn new(kind: ResponseKind, message: String) -> Self {
        Self {
            kind,
            message,
            data: Value::Null,
            metadata: Value::Null,
            buttons: Vec::new(),
            question: None,
            clear_history: false,
            undo: None,
        }
    }

    /// Done, and the conversation stays open.
    pub fn success(message: impl Into<String>) -> Self {
        Self::new(ResponseKind::Success, message.into())
    }

    /// Done, and the next sentence is probably for this command.
    pub fn follow_up(message: impl Into<String>) -> Self {
        Self::new(ResponseKind::FollowUp, message.into())
    }

    /// Done, and the conversation ends.
    pub fn done(message: impl Into<String>) -> Self {
        Self::new(ResponseKind::Final, message.into())
    }

    /// There is more: "more" calls [`Command::act`](crate::Command::act) with the action `more`.
    pub fn chunked(message: impl Into<String>) -> Self {
        Self::new(ResponseKind::Chunked, message.into())
    }

    /// Nothing was done. "Yes" repeats the call with [`Request::certain`](crate::Request) set.
    pub fn confirm(message: impl Into<String>) -> Self {
        Self::new(ResponseKind::Confirm, message.into())
    }

    /// It could not be done, for a reason that is no fault of the plugin.
    pub fn error(message: impl Into<String>) -> Self {
        Self::new(ResponseKind::Error, message.into())
    }

    /// Nothing was done. The user's answer fills `parameter`, and the call is repeated.
    pub fn question(parameter: &str, message: impl Into<String>) -> Self {
        let question = Question { parameter: parameter.to_owned(), options: Vec::new() };
        Self { question: Some(question), ..Self::new(ResponseKind::Question, message.into()) }
    }

    /// The valid answers to a [`question`](Self::question).
    #[must_use]
    pub fn options(mut self, options: impl IntoIterator<Item = impl Into<String>>) -> Self {
        if let Some(question) = &mut self.question {
            question.options = options.into_iter().map(Into::into).collect();
        }
        self
    }

    /// Facts for screens and the language model.
    #[must_use]
    pub fn data(self, data: impl Into<Value>) -> Self {
        Self { data: data.into(), ..self }
    }

    /// Notes for the plugin's next call, which the language model never sees.
    #[must_use]
    pub fn metadata(self, metadata: impl Into<Value>) -> Self {
        Self { metadata: metadata.into(), ..self }
    }

    #[must_use]
    pub fn button(mut self, button: Button) -> Self {
        self.buttons.push(button);
        self
    }

    /// Lets the user say "undo that", or correct it: "no, the other one". The note, of up to
    /// 128 KiB, comes back in [`Command::undo`](crate::Command::undo).
    #[must_use]
    pub fn undoable(self, note: impl Into<Value>) -> Self {
        Self { undo: Some(note.into()), ..self }
    }

    pub(crate) fn undo_action(&self) -> Option<String> {
        self.undo.as_ref().map(|note| format!("{}{note}", Self::UNDO))
    }

    /// Makes the assistant forget the conversation so far.
    #[must_use]
    pub fn clear_history(self) -> Self {
        Self { clear_history: true, ..self }
    }
}

/// Something that the user can tap or say next. Its action goes to
/// [`Command::act`](crate::Command::act).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Button {
    pub label: String,
    pub action: String,
    pub style: &'static str,
    pub icon: Option<String>,
}

impl Button {
    pub(crate) const CANCEL: &str = "cancel";

    pub fn primary(label: impl Into<String>, action: impl Into<String>) -> Self {
        Self { label: label.into(), action: action.into(), style: "primary", icon: None }
    }

    pub fn secondary(label: impl Into<String>, action: impl Into<String>) -> Self {
        Self { style: "secondary", ..Self::primary(label, action) }
    }

    pub fn destructive(label: impl Into<String>, action: impl Into<String>) -> Self {
        Self { style: "destructive", ..Self::primary(label, action) }
    }

    /// A button that [`Command::cancel`](crate::Command::cancel) answers.
    pub fn cancel() -> Self {
        Self::secondary(message!("jarvis-cancel"), Self::CANCEL)
    }

    #[must_use]
    pub fn icon(self, name: impl Into<String>) -> Self {
        Self { icon: Some(name.into()), ..self }
    }
}
