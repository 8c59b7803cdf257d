//! From a Rust type to a parameter schema, and from JSON back to the type.

use serde::Serialize;

use crate::{Error, Map, Result, Value, message};

/// A command's name and parameters. Derive it on a struct:
///
/// ```
/// # use jarvis_sdk::prelude::*;
/// /// Makes a hot drink.
/// #[derive(Arguments)]
/// #[arguments(name = "brew")]
/// struct MakeDrink {
///     /// What to make.
///     #[argument(ask = "Tea or coffee?")]
///     drink: Drink,
///     /// When it should be ready.
///     at: Option<When>,
///     #[argument(default)]
///     milk: bool,
/// }
///
/// #[derive(Choice)]
/// enum Drink {
///     Tea,
///     Coffee,
/// }
/// # assert_eq!(MakeDrink::NAME, "brew");
/// ```
///
/// The command's name is the struct's in snake case, and the first paragraph of each doc comment is
/// a description that the language model reads. A field may have any [`ParameterValue`] type, and
/// is required unless it is an `Option`.
///
/// | `#[argument(...)]` | Meaning |
/// |---|---|
/// | `name = "..."` | The parameter's name, if not the field's |
/// | `ask = "..."` | The question when the argument is missing, unless the sentences give one |
/// | `ask_message = "..."` | The same, as the id of one of the package's [`messages`](crate::messages) |
/// | `default` | Optional, with the type's default in its place |
pub trait Arguments: Sized {
    const NAME: &'static str;
    const DESCRIPTION: &'static str;
    const PARAMETERS: &'static [Parameter];

    /// Fails with [`Error::ask`] for the first argument that is missing or malformed.
    fn from_json(arguments: &Map<String, Value>) -> Result<Self>;
}

/// A type that an argument can have.
///
/// | Rust | Parameter type |
/// |---|---|
/// | `String`, [`NumericText`](crate::NumericText), `Vec<String>` | `text`, `numeric-text`, `list` |
/// | `f64` and the integers, [`Percent`](crate::Percent) | `number`, `percent` |
/// | `bool`, an enum that derives [`Choice`] | `boolean`, `choice` |
/// | [`Seconds`](crate::Seconds), [`When`](crate::When), [`Weekdays`](crate::Weekdays) | `duration`, `date-time`, `weekdays` |
/// | [`Devices`](crate::Devices), [`Area`](crate::Area) | `devices`, `area` |
/// | [`Color`](crate::Color), [`NumberOrName`](crate::NumberOrName) | `color`, `value` |
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a command's argument",
    note = "see `jarvis_sdk::ParameterValue` for the types that can; an enum needs `#[derive(Choice)]`"
)]
pub trait ParameterValue: Sized {
    /// The parameter type, which tells the host what to look for in a sentence.
    const TYPE: &'static str;
    /// The only values allowed, if they can be listed.
    const OPTIONS: &'static [&'static str] = &[];
    const REQUIRED: bool = true;

    fn from_value(value: &Value) -> Option<Self>;

    /// What stands for an argument that was not given.
    fn absent() -> Option<Self> {
        None
    }
}

impl<T: ParameterValue> ParameterValue for Option<T> {
    const TYPE: &'static str = T::TYPE;
    const OPTIONS: &'static [&'static str] = T::OPTIONS;
    const REQUIRED: bool = false;

    fn from_value(value: &Value) -> Option<Self> {
        T::from_value(value).map(Some)
    }

    fn absent() -> Option<Self> {
        Some(None)
    }
}

/// An enum whose variants are the values of a `choice` parameter.
///
/// Derive it. Each value is the variant's name in snake case, or its `#[choice(name = "...")]`.
pub trait Choice: Sized {
    const CHOICES: &'static [&'static str];

    fn as_str(&self) -> &'static str;

    /// Ignores letter case, and takes a space or a hyphen for an underscore.
    fn from_name(name: &str) -> Option<Self>;
}

pub fn same_choice(said: &str, choice: &str) -> bool {
    let plain =
        |byte: u8| if matches!(byte, b' ' | b'-') { b'_' } else { byte.to_ascii_lowercase() };
    said.trim().bytes().map(plain).eq(choice.bytes().map(plain))
}

/// One parameter of a command, as `commands.json` has it.
#[derive(Debug, Serialize)]
pub struct Parameter {
    name: &'static str,
    #[serde(rename = "type")]
    kind: &'static str,
    #[serde(skip_serializing_if = "str::is_empty")]
    description: &'static str,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    required: bool,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    choices: &'static [&'static str],
    #[serde(skip_serializing_if = "str::is_empty")]
    ask: &'static str,
    #[serde(skip_serializing_if = "str::is_empty")]
    ask_message: &'static str,
}

impl Parameter {
    /// `description` and `ask` may be empty.
    pub const fn of<T: ParameterValue>(
        name: &'static str,
        description: &'static str,
        ask: &'static str,
    ) -> Self {
        Self {
            name,
            kind: T::TYPE,
            description,
            required: T::REQUIRED,
            choices: T::OPTIONS,
            ask,
            ask_message: "",
        }
    }

    /// Takes the question from the package's message of this id, unless the id is empty.
    #[must_use]
    pub const fn ask_message(self, id: &'static str) -> Self {
        Self { ask_message: id, ..self }
    }

    /// This parameter's argument. Null, blank text and an empty list count as not given.
    pub fn read<T: ParameterValue>(&self, arguments: &Map<String, Value>) -> Result<T> {
        let ask = |question| Error::ask(self.name, question).options(self.choices.iter().copied());
        match arguments.get(self.name).filter(|value| !is_blank(value)) {
            Some(value) => T::from_value(value)
                .ok_or_else(|| ask(message!("jarvis-ask-again", question = self.question()))),
            None => T::absent().ok_or_else(|| ask(self.question())),
        }
    }

    fn question(&self) -> String {
        match (self.ask_message, self.ask) {
            ("", "") => message!("jarvis-ask-parameter", parameter = self.name.replace('_', " ")),
            ("", question) => question.to_owned(),
            (id, _) => message!(id),
        }
    }
}

fn is_blank(value: &Value) -> bool {
    match value {
        Value::Null => true,
        Value::String(text) => text.trim().is_empty(),
        Value::Array(items) => items.is_empty(),
        _ => false,
    }
}
