//! A package's wording, from the files in `messages/`.

use std::path::Path;

use jarvis_messages::Messages;
use jarvis_types::text::{self, TextError, printable};

use super::layout::{messages_language_of, messages_path};
use crate::{Error, Result};

const FALLBACK: &str = "en";

/// Takes any of a package's files, by their paths. `folder` only names them in errors.
pub fn parse<'a>(
    files: impl IntoIterator<Item = (&'a String, &'a Vec<u8>)>,
    folder: &Path,
) -> Result<Messages> {
    let mut texts = Vec::new();
    for (path, bytes) in files {
        if let Some(language) = messages_language_of(path) {
            texts.push((language, text::decode(bytes).map_err(Error::within(folder.join(path)))?));
        }
    }
    let path = |language: &str| folder.join(messages_path(language));
    let messages = Messages::parse(texts.iter().map(|(language, text)| (*language, text.as_str())));
    let messages = messages.map_err(|fault| {
        let error =
            TextError { line: Some(fault.line), cause: printable(&fault.cause).into_owned() };
        Error::File { path: path(&fault.language), error }
    })?;
    if !texts.is_empty() && texts.iter().all(|(language, _)| *language != FALLBACK) {
        let cause = "this file is missing; add it, since other languages fall back on it";
        return Err(Error::file(path(FALLBACK), cause));
    }
    Ok(messages)
}
