//! A secret, however a server repeats it.

use jarvis_fuzz::check_text;
use serde_json::Value;

use super::framing::frame;
use super::scrub::{Pattern, SHORTEST, scrub_text};
use crate::bindings::sealed_tcp::Part;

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

/// Each line of the input is a part: its encoding, how many it spans, and its bytes.
#[test]
fn fuzz_framing() {
    let seeds = ["length-varint 2 a\nlength-u16 0 b\nquoted 0 \"c", "plain 1 AUTH\nbase64 0 me"];
    check_text(seeds, |input| {
        let part = |line: &str| {
            let (encoding, rest) = line.split_once(' ')?;
            let (spans, bytes) = rest.split_once(' ')?;
            Some(Part {
                bytes: bytes.into(),
                spans: spans.parse().ok()?,
                encoding: encoding.into(),
            })
        };
        let parts: Vec<_> = input.lines().filter_map(part).collect();
        let framed = frame(&parts, &|bytes| Ok(bytes.to_vec()), false);
        framed.is_ok_and(|framed| {
            assert!(framed.len() <= 2 * input.len());
            true
        })
    });
}
