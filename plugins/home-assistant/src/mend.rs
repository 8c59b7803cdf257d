//! Reading a message in which the host has hidden the alarm code.
//!
//! The host puts a placeholder wherever a secret comes back. A code is a few digits, which turn up
//! by chance inside timestamps and other numbers, and the message is then no longer JSON.

/// The same JSON, with `null` for each number that holds the placeholder.
pub fn numbers(json: &str, placeholder: &str) -> String {
    let is_numeric = |letter: char| letter.is_ascii_digit() || "+-.eE".contains(letter);
    let (mut mended, mut rest, mut is_quoted) = (String::new(), json, false);
    while let Some(letter) = rest.chars().next() {
        if !is_quoted && rest.starts_with(placeholder) {
            mended.truncate(mended.trim_end_matches(is_numeric).len());
            mended.push_str("null");
            while let Some(after) = rest.strip_prefix(placeholder) {
                rest = after.trim_start_matches(is_numeric);
            }
            continue;
        }
        is_quoted ^= letter == '"';
        let length =
            rest.chars().take(if letter == '\\' { 2 } else { 1 }).map(char::len_utf8).sum();
        let (copied, after) = rest.split_at(length);
        mended.push_str(copied);
        rest = after;
    }
    mended
}
