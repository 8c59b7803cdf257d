//! A routine's file as JSON, for a form to edit.

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::{Map, Value};
use sha2::{Digest, Sha256};

use crate::error::{Error, Result};

#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct RoutineFile {
    pub text: String,
    /// Its keys, unless writing them back would lose something, such as a comment.
    pub keys: Option<Map<String, Value>>,
    /// Differs whenever the text does.
    pub revision: String,
}

impl RoutineFile {
    pub fn of_text(text: String) -> Self {
        let revision = hex::encode(&Sha256::digest(&text)[..12]);
        Self { keys: keys(&text), text, revision }
    }

    pub fn title(&self) -> Option<String> {
        Some(self.text.parse::<toml::Table>().ok()?.get("title")?.as_str()?.to_owned())
    }

    pub fn of_keys(keys: &Map<String, Value>) -> Result<Self> {
        let text = toml::Table::try_from(keys).and_then(|table| toml::to_string(&table));
        let wrong = |error| Error::Invalid(format!("That is no routine: {error}."));
        text.map(Self::of_text).map_err(wrong)
    }
}

fn keys(text: &str) -> Option<Map<String, Value>> {
    let keys = serde_json::to_value(text.parse::<toml::Table>().ok()?).ok()?;
    // Any `#` that is not within a value begins a comment. JSON has no dates either.
    let json = keys.to_string();
    let is_whole =
        json.matches('#').count() == text.matches('#').count() && !json.contains("$__toml");
    keys.as_object().cloned().filter(|_| is_whole)
}
