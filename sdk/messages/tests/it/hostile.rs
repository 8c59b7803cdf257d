//! Files and values that are out to harm the host.

use std::thread;

use serde_json::{Map, Value, json};

use crate::{english, say};

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn what_would_overflow_or_panic_is_refused() {
    for text in [
        format!("a = {}", nested("{", "$n", "}", 5000)),
        format!("a = {{ {} }}", nested("F(", "$n", ")", 5000)),
        format!("a = {{ {} }}", nested("\nF(", "$n", ")", 50_000)),
        format!("a = {}", nested("{ $n ->\n *[x] {\"}\"}", "x", "\n}", 500)),
        format!("a = {{ $n ->\n{} *[x] x\n}}", " [one] x\n".repeat(10_000)),
        "a = b\n".repeat(100_000),
        "a = {{ $n }}".to_owned(),
        "a = { 1 ->\n *[x] { a }\n}".to_owned(),
        "a = { \"\\u00é\" }".to_owned(),
        "a = { NUMBER($n, minimumFractionDigits: 99999999999) }".to_owned(),
        "-t = x\na = { -t(n: 1.000000000000000000000000) }".to_owned(),
        "-t = x\nb = x\na = { -t(b, b, b) }".to_owned(),
        "-t = x\nb = x\na = { -t(n: b) }".to_owned(),
    ] {
        assert!(english(&text).is_err(), "{:.60}", text);
    }
}

#[test]
fn the_deepest_file_fits_half_a_thread_s_stack() {
    let deep = || {
        let selects = format!("a = {}", nested("{ $n ->\n *[x] ", "x", "\n}", 100));
        assert_eq!(say(&english(&selects).unwrap(), "en", "a", json!({"n": 1})).unwrap(), "x");
        let link = |n| format!("-t{n} = x\n .a = {{ -t{}.a ->\n *[x] x\n }}\n", n + 1);
        let chain: String = (0..5000).map(link).collect();
        let chain = chain + "-t5000 = x\n .a = x\na = { -t0.a ->\n *[x] x\n}";
        assert!(say(&english(&chain).unwrap(), "en", "a", json!({})).is_err());
    };
    thread::Builder::new().stack_size(1 << 20).spawn(deep).unwrap().join().unwrap();
}

#[test]
fn wording_is_bounded() {
    let laughs: String = (0..30).map(|n| format!("l{n} = {{ l{0} }}{{ l{0} }}\n", n + 1)).collect();
    let text = laughs + "l30 = ha\nloop = { loop }\ntwice = { $n }{ $n }";
    let messages = english(&text).unwrap();
    let many: Map<_, _> = (0..100).map(|n| (n.to_string(), Value::Null)).collect();
    for (id, values, cause) in [
        ("l0", json!({}), "more than 100 places"),
        ("loop", json!({}), "refers to itself"),
        ("twice", json!({"n": "x".repeat(200_000)}), "comes to more than 256 KiB"),
        ("twice", json!({"n": "x".repeat(300_000)}), "given more than 256 KiB"),
        ("twice", many.into(), "more than 64 values"),
    ] {
        let error = say(&messages, "en", id, values).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn any_number_has_a_plural() {
    let text = "a = { NUMBER($n, minimumFractionDigits: 15) ->\n [one] one\n *[other] other\n}";
    let messages = english(text).unwrap();
    for n in [f64::MAX, f64::MIN, f64::MIN_POSITIVE, 0.1 + 0.2, 1e-7 / 3.0, 0.5, -0.0] {
        assert_eq!(say(&messages, "en", "a", json!({"n": n})).unwrap(), "other");
    }
}

#[test]
fn a_damaged_file_is_refused_at_one_of_its_lines_or_read() {
    let whole = "# c\n-t = { $c ->\n *[x] \"\\u00e9\"\n }\n .g = m\na =\n  é { -t(c: \"x\") }\n\n  \
                 { -t.g ->\n *[m] { NUMBER($n, type: \"ordinal\") }{ \"\\U01F600\" }\n}\n";
    assert!(english(whole).is_ok());
    for (at, _) in whole.char_indices() {
        for stray in ["é", "{", "}", "(", "\"", "\\", "\n", "\r", "-", "$", ".", "*", "[", " "] {
            let (before, after) = whole.split_at(at);
            for text in [format!("{before}{stray}{after}"), format!("{before}{stray}")] {
                match english(&text) {
                    Ok(messages) => drop(say(&messages, "en", "a", json!({"n": 2}))),
                    Err(fault) => assert!((1..=text.lines().count()).contains(&fault.line)),
                }
            }
        }
    }
}
