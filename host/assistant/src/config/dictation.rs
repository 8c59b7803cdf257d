//! The `[dictation]` table of `config.toml`.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct DictationConfig {
    pub hotkey: String,
    /// Sends the speech to the assistant instead of typing it.
    pub assistant_hotkey: String,
    /// Taken only while recording.
    pub cancel_key: String,
    /// The first way of inserting text to try.
    pub insert: Option<Insertion>,
    pub notices: bool,
    /// A code such as `de`. By default it is detected.
    pub language: Option<String>,
    /// A speech model other than the one that hears commands.
    pub model: Option<String>,
    /// Words to leave out. By default the English ones, from English speech.
    pub fillers: Option<Vec<String>>,
    pub polish: bool,
}

impl Default for DictationConfig {
    fn default() -> Self {
        Self {
            hotkey: "Ctrl+Alt+Space".to_owned(),
            assistant_hotkey: "Ctrl+Alt+J".to_owned(),
            cancel_key: "Escape".to_owned(),
            insert: None,
            notices: true,
            language: None,
            model: None,
            fillers: None,
            polish: false,
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Insertion {
    #[default]
    Type,
    Paste,
    Clipboard,
}
