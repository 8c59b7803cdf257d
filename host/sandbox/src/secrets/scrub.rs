//! Finding a value in text, as it is or as servers and programs commonly escape it.
//!
//! This runs where no deadline can interrupt it, so all of it takes linear time.

use std::borrow::Cow;
use std::ops::Range;

use base64::Engine;
use base64::engine::general_purpose::{STANDARD_NO_PAD, URL_SAFE_NO_PAD};
use memchr::memmem;

/// Anything shorter would be found all over ordinary text.
pub const SHORTEST: usize = 4;
const SHORTEST_IN_BASE64: usize = 8;

#[derive(Clone)]
pub struct Pattern {
    spellings: Vec<Vec<u8>>,
    replacement: String,
}

impl Pattern {
    pub fn new(value: &str, replacement: String) -> Self {
        // Reading a text undoes every kind of escape, even a `%41` that is part of the value.
        let quoted = serde_json::Value::from(value).to_string().into_bytes();
        let (value, in_json) = (value.as_bytes(), &quoted[1..quoted.len() - 1]);
        let mut spellings = vec![
            value.to_vec(),
            value.iter().copied().map(plus_as_space).collect(),
            unescape(value).map(|(byte, _)| byte).collect(),
            in_json.to_vec(),
            unescape(in_json).map(|(byte, _)| byte).collect(),
        ];
        if value.len() >= SHORTEST_IN_BASE64 {
            spellings.extend(base64_spellings(value));
        }
        spellings.retain(|spelling| spelling.len() >= SHORTEST);
        spellings.sort();
        spellings.dedup();
        Self { spellings, replacement }
    }

    pub fn into_spellings(self) -> Vec<Vec<u8>> {
        self.spellings
    }
}

/// The characters that depend on `value` alone, for each of its three alignments in a longer text.
fn base64_spellings(value: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (0..3).flat_map(move |before: usize| {
        let padded = [&[0; 2][..before], value].concat();
        let own = (before * 8).div_ceil(6)..padded.len() * 8 / 6;
        [STANDARD_NO_PAD, URL_SAFE_NO_PAD].map(|code| code.encode(&padded)[own.clone()].into())
    })
}

pub fn scrub<'a>(patterns: &[Pattern], text: &'a [u8]) -> Cow<'a, [u8]> {
    if patterns.is_empty() {
        return Cow::Borrowed(text);
    }
    let mut found = find(patterns, text);
    if text.iter().any(|byte| b"%\\&+".contains(byte)) {
        let plain: Vec<u8> = unescape(text).map(|(byte, _)| byte).collect();
        let escaped = find(patterns, &plain);
        if !escaped.is_empty() {
            let starts: Vec<u32> = unescape(text).map(|(_, start)| start as u32).collect();
            let place = |at: usize| starts.get(at).map_or(text.len(), |&start| start as usize);
            found.extend(
                escaped.into_iter().map(|(at, with)| (place(at.start)..place(at.end), with)),
            );
        }
    }
    if found.is_empty() {
        return Cow::Borrowed(text);
    }
    found.sort_by_key(|(range, _)| range.start);
    let (mut clean, mut done) = (Vec::with_capacity(text.len()), 0);
    for (range, replacement) in found {
        if range.start >= done {
            clean.extend_from_slice(&text[done..range.start]);
            clean.extend_from_slice(replacement.as_bytes());
        }
        done = done.max(range.end);
    }
    clean.extend_from_slice(&text[done..]);
    Cow::Owned(clean)
}

pub fn scrub_text(patterns: &[Pattern], text: &str) -> String {
    String::from_utf8_lossy(&scrub(patterns, text.as_bytes())).into_owned()
}

/// Past this many finds the rest of the text counts as one, which bounds the memory used.
const MOST_FINDS: usize = 100_000;

fn find<'a>(patterns: &'a [Pattern], text: &[u8]) -> Vec<(Range<usize>, &'a str)> {
    let mut found = Vec::new();
    for Pattern { spellings, replacement } in patterns {
        for spelling in spellings.iter().filter(|spelling| spelling.len() <= text.len()) {
            for start in memmem::find_iter(text, spelling) {
                let is_last = found.len() >= MOST_FINDS;
                let end = if is_last { text.len() } else { start + spelling.len() };
                found.push((start..end, replacement.as_str()));
                if is_last {
                    break;
                }
            }
        }
    }
    found
}

fn plus_as_space(byte: u8) -> u8 {
    if byte == b'+' { b' ' } else { byte }
}

/// Each byte that the text stands for, and where its spelling starts. A plus reads as a space.
fn unescape(text: &[u8]) -> impl Iterator<Item = (u8, usize)> {
    let mut at = 0;
    let pieces = std::iter::from_fn(move || {
        let (start, rest) = (at, &text[at..]);
        let mut bytes = [*rest.first()?, 0, 0, 0];
        let (count, spelled) = match rest {
            [b'%', digits @ ..] if let Some(byte) = hex(digits, 2) => {
                bytes[0] = byte as u8;
                (1, 3)
            }
            _ => escaped_character(rest).map_or((1, 1), |(character, spelled)| {
                (character.encode_utf8(&mut bytes).len(), spelled)
            }),
        };
        at += spelled;
        Some(bytes.into_iter().take(count).map(move |byte| (plus_as_space(byte), start)))
    });
    pieces.flatten()
}

/// The JSON or HTML escape at the start of `text`, and its length.
fn escaped_character(text: &[u8]) -> Option<(char, usize)> {
    const ENTITIES: [(&str, char); 7] = [
        ("&amp;", '&'),
        ("&lt;", '<'),
        ("&gt;", '>'),
        ("&quot;", '"'),
        ("&apos;", '\''),
        ("&#39;", '\''),
        ("&#x27;", '\''),
    ];
    match text {
        [b'\\', b'u', rest @ ..] => {
            let second = rest.get(4..).and_then(|next| hex(next.strip_prefix(b"\\u")?, 4));
            let units = [hex(rest, 4)?].into_iter().chain(second);
            let character = char::decode_utf16(units).next()?.ok()?;
            Some((character, 6 * character.len_utf16()))
        }
        [b'\\', itself @ (b'"' | b'\'' | b'\\' | b'/'), ..] => Some((char::from(*itself), 2)),
        [b'\\', b'n', ..] => Some(('\n', 2)),
        [b'\\', b'r', ..] => Some(('\r', 2)),
        [b'\\', b't', ..] => Some(('\t', 2)),
        [b'&', ..] => ENTITIES
            .into_iter()
            .find(|(entity, _)| text.starts_with(entity.as_bytes()))
            .map(|(entity, character)| (character, entity.len())),
        _ => None,
    }
}

fn hex(text: &[u8], digits: usize) -> Option<u16> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    text.get(..digits)?.iter().try_fold(0, |sum, byte| Some(sum << 4 | digit(byte)? as u16))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hide(value: &str, text: &str) -> String {
        scrub_text(&[Pattern::new(value, "*".to_owned())], text)
    }

    #[test]
    fn a_value_is_found_however_it_is_escaped() {
        for spelling in [
            "a/b+c \"é😀&",
            "a%2Fb%2Bc%20%22%C3%A9%F0%9F%98%80%26",
            "a/b%2bc+%22%c3%a9%f0%9f%98%80%26",
            r#"a\/b\u002Bc \"\u00e9\ud83d\ude00\u0026"#,
            "a/b+c &quot;é😀&amp;",
        ] {
            assert_eq!(
                hide("a/b+c \"é😀&", &format!("x={spelling};y%20")),
                "x=*;y%20",
                "{spelling}"
            );
        }
        assert_eq!(hide("50%41\"x", r#"<50%41\"x>"#), "<*>");
        assert_eq!(hide("50%41\"x", "<50%2541%22x>"), "<*>");
        assert_eq!(hide(r"50%41\n/x", r"<50%41\\n\/x>"), "<*>");
    }

    #[test]
    fn a_value_is_found_inside_base64_at_any_alignment() {
        for user in ["", "a", "ab"] {
            let encoded = STANDARD_NO_PAD.encode(format!("{user}:correct-horse"));
            let hidden = hide("correct-horse", &encoded);
            assert!(hidden.contains('*') && hidden.len() <= 6, "{hidden}");
        }
    }

    #[test]
    fn overlapping_values_leave_nothing_and_other_text_is_untouched() {
        let patterns = ["abcdef", "defghi"].map(|value| Pattern::new(value, "*".to_owned()));
        assert_eq!(scrub_text(&patterns, "1abcdefghi2"), "1*2");
        let broken = r"100% \u12 \ud83d &x; %zz \";
        assert_eq!(scrub_text(&patterns, broken), broken);
    }
}
