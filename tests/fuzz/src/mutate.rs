//! Changes that tend to leave an input well formed, and so reach past a parser's first check.

use std::ops::Range;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::LONGEST_INPUT;

#[rustfmt::skip]
const SCRAPS: &[&str] = &[
    "", " ", "\n", "\r", "\t", "\0", "\"", "'", "\\", "(", ")", "[", "]", "{", "}", "<", ">", "|",
    "+", "-", "*", "/", "=", ":", ",", ".", "%", "&", "#", "@", "../", "é", "İ", "ß", "½", "日本", "😀",
    "\u{FEFF}", "\u{202E}", "\u{1B}[2J", "0", "-1", "60", "101", "256", "65536", "2147483648",
    "4294967296", "9223372036854775807", "18446744073709551616", "1e308", "0.0000001",
];

/// `donor` is another input, whose parts are likelier to make sense than random bytes are.
pub fn mutated(input: &[u8], donor: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut bytes = match serde_json::from_slice(input) {
        Ok(mut json @ (Value::Object(_) | Value::Array(_))) if random.u8(..5) > 0 => {
            let mut donor = serde_json::from_slice(donor).unwrap_or_default();
            for _ in 0..random.usize(1..4) {
                let graft = any_part(&mut donor, random).clone();
                change_value(any_part(&mut json, random), graft, random);
            }
            json.to_string().into_bytes()
        }
        _ => (0..random.usize(1..4)).fold(input.to_vec(), |all, _| spliced(all, donor, random)),
    };
    bytes.truncate(LONGEST_INPUT);
    bytes
}

fn spliced(mut bytes: Vec<u8>, donor: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut place = any_span(&bytes, random);
    let new = match random.u8(..12) {
        0 | 1 => Vec::new(),
        2 | 3 => place.clone().map(|_| random.u8(..)).collect(),
        4..=6 => SCRAPS[random.usize(..SCRAPS.len())].into(),
        // Deep nesting and long lists, which single edits would take too long to build.
        7 => bytes[place.clone()]
            .repeat((1 << random.u8(1..12)).min(LONGEST_INPUT / place.len().max(1))),
        _ => {
            if random.bool() {
                place.end = place.start;
            }
            donor[any_span(donor, random)].to_vec()
        }
    };
    bytes.splice(place, new);
    bytes
}

/// A few bytes, a word or a line.
fn any_span(bytes: &[u8], random: &mut Rng) -> Range<usize> {
    let at = random.usize(..=bytes.len());
    let around = |ends: fn(&u8) -> bool, with_end: bool| {
        let start = bytes[..at].iter().rposition(ends).map_or(0, |end| end + 1);
        let length = bytes[at..].iter().position(ends);
        start..length.map_or(bytes.len(), |length| at + length + usize::from(with_end))
    };
    match random.u8(..6) {
        0 | 1 => at..bytes.len().min(at + random.usize(..5)),
        2..=4 => around(|byte| !byte.is_ascii_alphanumeric(), random.bool()),
        _ => around(|byte| *byte == b'\n', true),
    }
}

fn any_part<'a>(value: &'a mut Value, random: &mut Rng) -> &'a mut Value {
    let count = value.as_array().map(Vec::len).or(value.as_object().map(|map| map.len()));
    let Some(count) = count.filter(|count| *count > 0 && random.u8(..10) > 0) else { return value };
    let at = random.usize(..count);
    match value {
        Value::Array(items) => any_part(&mut items[at], random),
        Value::Object(map) => any_part(map.values_mut().nth(at).expect("it was counted"), random),
        other => other,
    }
}

fn change_value(value: &mut Value, graft: Value, random: &mut Rng) {
    let scrap = SCRAPS[random.usize(..SCRAPS.len())];
    match (value, random.u8(..6)) {
        (value, 0) => *value = graft,
        (Value::Array(items), 1..=3) if !items.is_empty() => {
            items.push(items[random.usize(..items.len())].clone());
        }
        (Value::Object(map), 1..=3) => map.retain(|_, _| random.u8(..4) > 0),
        (Value::Bool(truth), 1..=3) => *truth = !*truth,
        (Value::String(text), 1) => *text = scrap.to_owned(),
        (Value::String(text), 2 | 3) => {
            let bytes = spliced(text.clone().into_bytes(), graft.to_string().as_bytes(), random);
            *text = String::from_utf8_lossy(&bytes).into_owned();
        }
        (value @ Value::Number(_), 1..=3) => {
            let size = random.i64(..) >> random.u8(..64);
            *value = [json!(size), json!(size as f64 / 8.0), json!(0), json!(-1e308), json!(1e308)]
                [random.usize(..5)]
            .clone();
        }
        (value, _) => {
            let odd = [json!(null), json!([]), json!([[]]), json!({}), json!(true), json!(1)];
            *value = random.choice(odd).filter(|_| random.u8(..4) > 0).unwrap_or(scrap.into());
        }
    }
}
