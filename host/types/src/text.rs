//! Reading text as people save it, and showing text that strangers wrote.

mod encoding;
mod forgiving;
mod names;
mod punctuation;
mod showing;
mod table;

use serde::de::DeserializeOwned;
use toml::de::{DeTable, DeValue};

pub use self::encoding::{Encoding, decode};
use self::forgiving::Forgiving;
pub use self::names::is_same_name;
pub use self::punctuation::is_blank;
use self::punctuation::{Padding, Syntax};
pub use self::showing::{as_markdown, printable, size};

/// What is wrong with a file's contents. The caller adds the file's name.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}{cause}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
pub struct TextError {
    pub line: Option<usize>,
    pub cause: String,
}

/// The number of the line that holds a byte.
pub fn line_at(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
}

/// Parses a TOML file that a person may have written. Spans are offsets into [`decode`]'s text.
pub fn from_toml<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, TextError> {
    let text = decode(bytes)?;
    let mended;
    let document = match toml::Deserializer::parse(&text) {
        Ok(document) => Ok(document),
        Err(_) => {
            mended = punctuation::mend(&text, Syntax::Toml, Padding::Spaces);
            toml::Deserializer::parse(&mended)
        }
    };
    document.and_then(|document| T::deserialize(Forgiving::new(document))).map_err(|error| {
        let line = error.span().map(|span| line_at(&text, span.start));
        TextError { line, cause: with_cure(error.message().trim()) }
    })
}

/// A TOML file's text in a form that other parsers take too. Its lines keep their numbers.
pub fn plain_toml(bytes: &[u8]) -> Result<String, TextError> {
    let text = decode(bytes)?;
    let is_plain = DeTable::parse(&text).is_ok();
    Ok(if is_plain { text } else { punctuation::mend(&text, Syntax::Toml, Padding::None) })
}

/// The line of a key such as `settings.2.key`, or of the nearest table around it if it is absent.
pub fn line_of_key(toml: &[u8], key: &str) -> Option<usize> {
    let text = plain_toml(toml).ok()?;
    let mut value = &DeValue::Table(DeTable::parse(&text).ok()?.into_inner());
    let mut offset = None;
    for part in key.split('.') {
        let inner = match value {
            DeValue::Array(items) => part.parse().ok().and_then(|at: usize| items.get(at)),
            DeValue::Table(table) => {
                let found = table.iter().find(|(name, _)| is_same_name(name.get_ref(), part));
                found.map(|(_, inner)| inner)
            }
            _ => None,
        };
        let Some(inner) = inner else { break };
        offset = Some(inner.span().start);
        value = inner.get_ref();
    }
    Some(line_at(&text, offset?))
}

/// Parses JSON that a program wrote, so nothing but its encoding is forgiven.
pub fn from_json<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, TextError> {
    serde_json::from_str(&decode(bytes)?).map_err(json_error)
}

/// Parses JSON that a person may have written.
pub fn from_written_json<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, TextError> {
    let parse = |text: &str| {
        let mut document = serde_json::Deserializer::from_str(text);
        let value = T::deserialize(Forgiving::new(&mut document))?;
        document.end().map(|()| value)
    };
    let text = decode(bytes)?;
    if text.chars().all(is_blank) {
        return Err(TextError { line: None, cause: "it is empty".to_owned() });
    }
    let parsed = parse(&text).or_else(|error: serde_json::Error| match error.is_data() {
        true => Err(error),
        false => parse(&punctuation::mend(&text, Syntax::Json, Padding::None)),
    });
    parsed
        .map_err(json_error)
        .map_err(|error| TextError { cause: with_cure(&error.cause), ..error })
}

fn json_error(error: serde_json::Error) -> TextError {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
    TextError { line: Some(error.line().max(1)), cause: cause.to_owned() }
}

/// The parsers' commonest complaints name no cure. None quotes a value, which may be a key.
fn with_cure(complaint: &str) -> String {
    const CURES: [(&str, &str); 12] = [
        ("cannot recurse further", "nest lists and tables at most 80 deep"),
        ("recursion limit exceeded", "nest lists and objects at most 127 deep"),
        ("recursion limit", "nest lists and tables at most 80 deep"),
        ("duplicate ", "remove one of the two"),
        ("missing field", "add it"),
        ("key with no value", "write `key = value`, or begin a comment with #"),
        ("string values must be quoted", "put \" around the text"),
        ("missing escaped value", "write \\\\ for a backslash"),
        (
            "expected value",
            "write text in double quotes, and true, false and null in small letters",
        ),
        ("key must be a string", "put \" around it"),
        ("EOF while", "close the last quote or bracket"),
        ("trailing characters", "remove what follows the last bracket"),
    ];
    match CURES.iter().find(|(start, _)| complaint.starts_with(start)) {
        Some((_, cure)) => format!("{complaint}; {cure}"),
        None => complaint.to_owned(),
    }
}

#[cfg(test)]
mod tests;
