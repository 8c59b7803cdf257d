//! What packages show on the phone's Today screen. `wit/screens.wit` documents each member.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Arguments;

/// The card of a press on an alert's button.
pub const ALERT: &str = "alert";

#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
pub struct Card {
    pub id: String,
    pub title: String,
    pub note: String,
    pub order: i32,
    pub items: Vec<Item>,
    pub controls: Vec<Control>,
}

#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[schemars(rename = "CardItem")]
pub struct Item {
    pub id: String,
    pub title: String,
    pub detail: String,
    /// Unix milliseconds.
    pub due: Option<i64>,
    pub controls: Vec<Control>,
}

#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[schemars(rename = "CardControl")]
pub struct Control {
    pub label: String,
    pub action: String,
    pub style: String,
    pub icon: Option<String>,
    pub fields: Vec<Field>,
}

#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[schemars(rename = "CardField")]
pub struct Field {
    pub key: String,
    pub label: String,
    pub kind: FieldKind,
    pub required: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum FieldKind {
    #[default]
    Text,
    Number,
    Time,
    Date,
    Weekdays,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Press {
    pub card: String,
    pub item: Option<String>,
    pub action: String,
    /// By the keys of the control's fields.
    #[serde(default)]
    pub values: Arguments,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Receipt {
    pub message: String,
    /// JSON that only its package reads.
    pub undo: Option<String>,
}
