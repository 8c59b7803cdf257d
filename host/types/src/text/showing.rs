//! Text on its way to a terminal, a document or a message.

use std::borrow::Cow;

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

/// A limit in the largest unit that states it exactly: "64 KiB".
pub fn size(bytes: usize) -> String {
    let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
    let fitting =
        units.into_iter().find(|&(shift, _)| bytes > 0 && bytes.trailing_zeros() >= shift);
    let (shift, unit) = fitting.unwrap_or((0, "bytes"));
    format!("{} {unit}", bytes >> shift)
}
