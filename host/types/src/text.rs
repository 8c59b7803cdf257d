//! Reading text as people save it, and showing text that strangers wrote.

use std::borrow::Cow;

use serde::de::DeserializeOwned;

/// What is wrong with a file's contents. The caller adds the file's name.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}{cause}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
pub struct TextError {
    pub line: Option<usize>,
    pub cause: String,
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and makes every line end in `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, TextError> {
    let text = match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => std::str::from_utf8(bytes)
            .map_err(|error| TextError {
                line: Some(line_at(bytes, error.valid_up_to())),
                cause: "this is not UTF-8 text; save the file as UTF-8".to_owned(),
            })?
            .to_owned(),
    };
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, TextError> {
    let (pairs, odd) = bytes.as_chunks::<2>();
    let text = char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<String, _>>();
    text.ok().filter(|_| odd.is_empty()).ok_or_else(|| TextError {
        line: None,
        cause: "this is damaged UTF-16 text; save the file as UTF-8".to_owned(),
    })
}

fn line_at(bytes: &[u8], offset: usize) -> usize {
    bytes.iter().take(offset).filter(|&&byte| byte == b'\n').count() + 1
}

/// Parses a TOML file's bytes.
pub fn from_toml<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, TextError> {
    let text = decode(bytes)?;
    toml::from_str(&text).map_err(|error| TextError {
        line: error.span().map(|span| line_at(text.as_bytes(), span.start)),
        cause: error.message().trim().to_owned(),
    })
}

/// Parses a JSON file's bytes.
pub fn from_json<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, TextError> {
    serde_json::from_str(&decode(bytes)?).map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
        TextError { line: Some(error.line().max(1)), cause: cause.to_owned() }
    })
}

/// One line that cannot move a terminal's cursor, change its colours or reorder what it shows.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe =
        |c: char| c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    if !text.contains(is_unsafe) {
        return Cow::Borrowed(text);
    }
    let replace = |c: char| match c {
        '\n' | '\r' | '\t' => ' ',
        c if is_unsafe(c) => char::REPLACEMENT_CHARACTER,
        c => c,
    };
    Cow::Owned(text.chars().map(replace).collect())
}

/// Escapes what Markdown would take for markup within a line.
pub fn as_markdown(text: &str) -> String {
    let escape = |c: char| r"\`*_[]<>&~#".contains(c).then_some('\\').into_iter().chain([c]);
    text.chars().flat_map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_reads_alike() {
        let saved = "name = \"Café\"\r\nsize = 2\r\n";
        let marked = format!("\u{FEFF}{saved}");
        let little =
            |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
        let big = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>();
        for bytes in
            [marked.clone().into_bytes(), little(&marked), big(&marked), little(saved), big(saved)]
        {
            assert_eq!(decode(&bytes).unwrap(), "name = \"Café\"\nsize = 2\n");
        }
    }

    #[test]
    fn errors_name_the_line() {
        assert_eq!(decode(b"a = 1\nb = \"caf\xE9\"").unwrap_err().line, Some(2));
        assert_eq!(from_toml::<toml::Table>(b"a = 1\n\nb = ?").unwrap_err().line, Some(3));
        assert_eq!(from_json::<serde_json::Value>(b"{\n,}").unwrap_err().line, Some(2));
    }

    #[test]
    fn terminal_escapes_become_text() {
        assert_eq!(printable("a\x1b[2Jb\nc\u{202E}"), "a\u{FFFD}[2Jb c\u{FFFD}");
    }
}
