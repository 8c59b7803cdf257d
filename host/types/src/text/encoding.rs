//! From a file's bytes to its text.

use super::{TextError, line_at};

const MARK: char = '\u{FEFF}';
/// DOS ends a file with this.
const END_OF_FILE: char = '\u{1A}';

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16Little,
    Utf16Big,
}

impl Encoding {
    /// That of text which starts like this.
    pub fn of(start: &[u8]) -> Self {
        match start {
            [0xFF, 0xFE, ..] | [1..=0xFF, 0, ..] => Self::Utf16Little,
            [0xFE, 0xFF, ..] | [0, 1..=0xFF, ..] => Self::Utf16Big,
            _ => Self::Utf8,
        }
    }

    /// As [`decode`], for a part of a stream whose start gave the encoding.
    pub fn decode(self, bytes: &[u8]) -> Result<String, TextError> {
        let (text, is_whole) = match self {
            Self::Utf8 => utf8(bytes),
            Self::Utf16Little => utf16(bytes, u16::from_le_bytes),
            Self::Utf16Big => utf16(bytes, u16::from_be_bytes),
        };
        let text = with_plain_lines(text);
        // A code page cannot be told from its bytes, and a wrong guess would misread names.
        let (offset, fault) = match (text.find('\0'), self) {
            (Some(offset), _) => (offset, "this is not plain text, or it mixes encodings"),
            (None, _) if is_whole => return Ok(text),
            (None, Self::Utf8) => (text.len(), "this is not UTF-8 text"),
            (None, _) => (text.len(), "this is damaged UTF-16 text"),
        };
        let cause = format!("{fault}; save the file as UTF-8");
        Err(TextError { line: Some(line_at(&text, offset)), cause })
    }
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and makes every line end in `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, TextError> {
    let documents: [&[u8]; 3] = [br"{\rtf", b"PK\x03\x04", b"\xD0\xCF\x11\xE0"];
    if documents.iter().any(|start| bytes.starts_with(start)) {
        let cause = "this is a word processor's document; save it as plain text".to_owned();
        return Err(TextError { line: None, cause });
    }
    Encoding::of(bytes).decode(bytes)
}

/// The text up to the first fault, and whether that is all of it.
fn utf8(bytes: &[u8]) -> (String, bool) {
    let text = str::from_utf8(bytes)
        .or_else(|fault| str::from_utf8(&bytes[..fault.valid_up_to()]))
        .unwrap_or_default();
    (text.to_owned(), text.len() == bytes.len())
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (String, bool) {
    let units = bytes.as_chunks::<2>().0.iter().copied().map(unit);
    let text: String = char::decode_utf16(units).map_while(Result::ok).collect();
    let is_whole = text.encode_utf16().count() * 2 == bytes.len();
    (text, is_whole)
}

fn with_plain_lines(mut text: String) -> String {
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // Files that were joined have a mark where each began.
    if text.contains(MARK) {
        text = text.split_inclusive('\n').map(|line| line.trim_start_matches(MARK)).collect();
    }
    text.truncate(text.trim_end_matches(END_OF_FILE).len());
    text
}
