//! The messages of the crate under test.

use std::path::PathBuf;
use std::sync::LazyLock;
use std::{env, fs};

use jarvis_messages::Messages;

use super::origin;
use crate::{Error, Map, Result, Value};

/// A fault is kept, so that every test fails with its cause.
static MESSAGES: LazyLock<Result<Messages, String>> = LazyLock::new(read);

pub fn format_message(id: &str, values: &Map<String, Value>) -> Result<String> {
    let messages = MESSAGES.as_ref().unwrap_or_else(|fault| panic!("{fault}"));
    messages.format(&origin::current().language, id, values).map_err(|error| match error {
        jarvis_messages::Error::Unknown(_) => Error::not_found(error.to_string()),
        jarvis_messages::Error::Invalid(cause) => Error::invalid(cause),
    })
}

fn read() -> Result<Messages, String> {
    let root = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let mut files = Vec::new();
    for entry in fs::read_dir(root.join("messages")).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().to_ascii_lowercase();
        if let Some(language) = name.strip_suffix(".ftl").filter(|_| !name.starts_with('.')) {
            let bytes =
                fs::read(entry.path()).map_err(|error| format!("messages/{name}: {error}"))?;
            let text = decode(bytes).ok_or(format!("messages/{name}: save the file as UTF-8"))?;
            files.push((language.to_owned(), text));
        }
    }
    Messages::parse(files.iter().map(|(language, text)| (language.as_str(), text.as_str())))
        .map_err(|fault| fault.to_string())
}

/// UTF-8, or UTF-16 as Windows saves it.
fn decode(bytes: Vec<u8>) -> Option<String> {
    let unit = match bytes[..] {
        [0xFF, 0xFE, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] => u16::from_be_bytes,
        _ => return String::from_utf8(bytes).ok(),
    };
    char::decode_utf16(bytes.as_chunks().0.iter().copied().map(unit)).map(Result::ok).collect()
}
