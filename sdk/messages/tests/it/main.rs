//! Message files as their authors write them, well and badly.

mod faults;
mod hostile;
mod packages;
mod wording;

use jarvis_messages::{Error, Fault, Messages};
use serde_json::Value;

fn english(text: &str) -> Result<Messages, Fault> {
    Messages::parse([("en", text)])
}

fn say(messages: &Messages, language: &str, id: &str, values: Value) -> Result<String, Error> {
    messages.format(language, id, values.as_object().unwrap())
}
