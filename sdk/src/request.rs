use serde::de::DeserializeOwned;

use crate::Value;

/// The circumstances of a call to a command.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Request {
    /// What the user said. Empty when a button or a program made the call.
    pub text: String,
    /// Where the speaker is.
    pub room: Option<String>,
    pub conversation: String,
    /// A language tag such as `en`.
    pub language: String,
    /// Whether the words left no doubt, or the user has confirmed. When false, answer
    /// [`Response::confirm`](crate::Response::confirm) before doing what is hard to undo.
    pub certain: bool,
    /// This plugin's last response, while the conversation is still about it.
    pub previous: Option<Previous>,
}

/// What is kept of a plugin's last response.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Previous {
    pub command: String,
    pub data: Value,
    pub metadata: Value,
}

impl Request {
    /// A request in English that leaves no doubt, for tests.
    pub fn new(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            room: None,
            conversation: String::new(),
            language: "en".to_owned(),
            certain: true,
            previous: None,
        }
    }

    #[must_use]
    pub fn in_room(self, room: impl Into<String>) -> Self {
        Self { room: Some(room.into()), ..self }
    }

    #[must_use]
    pub fn uncertain(self) -> Self {
        Self { certain: false, ..self }
    }

    /// The previous response's metadata, if there is some of this type.
    pub fn metadata<T: DeserializeOwned>(&self) -> Option<T> {
        T::deserialize(&self.previous.as_ref()?.metadata).ok()
    }

    /// The previous response's data, if there is some of this type.
    pub fn data<T: DeserializeOwned>(&self) -> Option<T> {
        T::deserialize(&self.previous.as_ref()?.data).ok()
    }
}
