//! A command as its package declares it in `commands.json`.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct CommandSpec {
    pub name: String,
    #[serde(default)]
    pub description: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parameters: Vec<Parameter>,
    /// The optional exports that the host should call for this command.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schemars(with = "Vec<String>")]
    pub hooks: Vec<Hook>,
    #[serde(default, skip_serializing_if = "Effect::is_any")]
    #[schemars(with = "String")]
    pub effect: Effect,
}

/// The most that a command does.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Effect {
    Reads,
    Adds,
    #[default]
    #[serde(other)]
    Changes,
}

impl Effect {
    fn is_any(&self) -> bool {
        *self == Self::Changes
    }
}

impl CommandSpec {
    pub fn parameter(&self, name: &str) -> Option<&Parameter> {
        self.parameters.iter().find(|parameter| parameter.name == name)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Hook {
    PreRoute,
    PostProcess,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Parameter {
    pub name: String,
    #[serde(rename = "type")]
    pub kind: ParameterType,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub description: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub required: bool,
    /// The values of a `choice`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub choices: Vec<String>,
    /// The question when it is missing.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schemars(with = "String")]
    pub ask: Option<String>,
    /// The same, as the id of one of the package's messages.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schemars(with = "String")]
    pub ask_message: Option<String>,
}

/// The kinds of value that the host can find in a sentence, each with its JSON form.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum ParameterType {
    /// An array of device ids.
    Devices,
    /// The name of one of the home's areas.
    Area,
    /// Whole seconds, which may be negative.
    Duration,
    /// `2027-03-28T07:30:00+02:00` when a time was said, `2027-03-28` for a day, and
    /// `2027-03-27/2027-03-28` for a span of days.
    DateTime,
    /// The days on which something repeats: an array of `mon` to `sun`.
    Weekdays,
    Number,
    /// A number from 0 to 100.
    Percent,
    /// A colour's name.
    Color,
    /// A number or a name, as the sentence template says.
    Value,
    /// One of the parameter's `choices`.
    Choice,
    Boolean,
    Text,
    /// Text with its numbers written in digits: "twelve times two" becomes "12 times 2".
    NumericText,
    /// An array of texts.
    List,
}
