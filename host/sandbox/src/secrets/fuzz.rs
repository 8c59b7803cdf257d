//! A secret, however a server repeats it.

use jarvis_fuzz::check_text;
use serde_json::Value;

use super::scrub::{Pattern, SHORTEST, scrub_text};

/// The input is a secret, and after a line break the text around it.
#[test]
fn fuzz_secrets() {
    const HIDDEN: char = '\u{E000}';
    check_text(["a/b+c \"é😀&%41\nx=%20 \\u00e9 &amp;", "correct-horse\n"], |input| {
        let (secret, around) = input.split_once('\n').unwrap_or((input, ""));
        // Shorter ones are not looked for.
        if secret.len() < SHORTEST || input.contains([HIDDEN, '\u{FFFD}']) {
            return false;
        }
        let patterns = [Pattern::new(secret, HIDDEN.to_string())];
        let in_json = Value::from(secret).to_string();
        let in_query: String = url::form_urlencoded::byte_serialize(secret.as_bytes()).collect();
        for spelling in
            [secret, &in_json[1..in_json.len() - 1], &in_query, &jarvis_sdk::http::encode(secret)]
        {
            let clean = scrub_text(&patterns, &format!("{around} {spelling} {around}"));
            assert!(clean.contains(HIDDEN) && !clean.contains(secret), "{spelling}: {clean}");
        }
        true
    });
}
