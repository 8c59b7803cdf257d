//! What every verb is given.

use std::cell::OnceCell;

use jarvis_assistant::{Assistant, Paths};

use crate::failure::Failure;
use crate::input;

pub struct App {
    pub paths: Paths,
    pub json: bool,
    assistant: OnceCell<Assistant>,
}

impl App {
    pub fn new(json: bool) -> Result<Self, Failure> {
        Ok(Self { paths: Paths::discover()?, json, assistant: OnceCell::new() })
    }

    /// Opens the home on first use, so that verbs which don't need one never make one.
    pub fn assistant(&self) -> Result<&Assistant, Failure> {
        if let Some(assistant) = self.assistant.get() {
            return Ok(assistant);
        }
        let assistant = Assistant::open(self.paths.clone())?;
        jarvis_server::wyoming::use_speech_servers(&assistant);
        Ok(self.assistant.get_or_init(|| assistant))
    }

    /// Also asks for the vault's passphrase, if it has one and there is a terminal to ask in.
    pub fn unlocked_assistant(&self) -> Result<&Assistant, Failure> {
        let assistant = self.assistant()?;
        if input::is_terminal() && assistant.settings.needs_passphrase()? {
            let is_new = assistant.settings.key_place()?.is_none();
            assistant.settings.unlock(input::passphrase("the vault", is_new)?)?;
        }
        Ok(assistant)
    }
}
