use std::collections::BTreeMap;
use std::num::NonZeroU32;

use serde::Deserialize;
use toml::Spanned;

use super::*;
use crate::{Device, Kind};

#[derive(Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Sample {
    name: String,
    keep_days: u16,
    tries: Option<NonZeroU32>,
    speak: bool,
    kinds: Vec<Kind>,
    words: Vec<String>,
    free: BTreeMap<String, toml::Value>,
    steps: Vec<Sample>,
}

fn toml(text: &str) -> Result<Sample, String> {
    from_toml(text.as_bytes()).map_err(|error| error.to_string())
}

#[test]
fn every_way_of_saving_reads_alike() {
    let saved = "Étage = 1\r\nsize = 2\r";
    let marked = format!("\u{FEFF}{saved}");
    let joined = marked.replace("size", "\u{FEFF}size") + "\u{1A}";
    let little = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let big = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>();
    for bytes in [joined.into_bytes(), little(&marked), big(&marked), little(saved), big(saved)] {
        assert_eq!(decode(&bytes).unwrap(), "Étage = 1\nsize = 2\n");
    }
}

#[test]
fn what_is_not_text_is_refused_with_its_line() {
    for (bytes, fault) in [
        (&b"a = 1\rb = \"caf\xE9\""[..], "line 2: this is not UTF-8"),
        (b"one\nt\0w\0o\0", "line 2: this is not plain text"),
        (b"\xFF\xFEa\0\n\0b", "line 2: this is damaged UTF-16"),
        (b"\xFF\xFE\0\0a\0\0\0", "line 1: this is not plain text"),
        (br"{\rtf1\ansi", "this is a word processor's"),
    ] {
        let error = decode(bytes).unwrap_err().to_string();
        assert!(error.starts_with(fault), "{error}");
    }
}

#[test]
fn typed_toml_reads_like_clean_toml() {
    let clean = "name = \"It’s “on”, \\\"Jo\\\"\" # Jo's\nkeep-days = 7\nspeak = true
        kinds = ['device-manager']\nwords = [\"a\", 'Jo’s', '''\n“b”\u{A0}True''']
        free.Key = 2027-03-28";
    assert_eq!(toml(clean).unwrap().free["Key"].type_str(), "datetime");
    for (from, to) in [
        ("keep-days = 7", "KEEP_DAYS = \" 7\""),
        ("keep-days = 7", "\u{200B}keep-days\u{A0}=\u{202F}7"),
        ("true", "True"),
        ("true", "“Yes”"),
        ("'device-manager'", "‘Device Manager’"),
        ("\"a\"", "„a“"),
        ("\"a\"", "\"a”"),
        ("\"a\"", "“a\""),
        ("'Jo’s'", "‘Jo’s’"),
        ("name =", "```toml\nName ="),
    ] {
        assert_eq!(toml(&clean.replace(from, to)), toml(clean), "{to}");
    }
}

#[test]
fn spans_and_lines_outlast_the_mending() {
    let text = "A\u{A0}= “x”\nb = “y”";
    let values: BTreeMap<String, Spanned<String>> = from_toml(text.as_bytes()).unwrap();
    assert_eq!(values["b"].span().start, text.find('y').unwrap() - 1);
    assert_eq!(line_of_key(b"[[Steps]]\n[[Steps]]\nKeep_Days = 1", "steps.1.keep-days"), Some(3));
    assert_eq!(plain_toml(text.as_bytes()).unwrap(), "A = \"x\"\nb = \"y\"");
}

#[test]
fn a_mistake_in_toml_has_its_line_and_its_cure() {
    for (second_line, fault) in [
        ("keep-dyas = 1", "unknown field `keep-dyas`; did you mean `keep-days`?"),
        ("colour = 1", "unknown field `colour`, expected one of `name`"),
        ("keep-days = -1", "`keep-days` should be a whole number from 0 to 65535"),
        ("keep-days = '7,5'", "`keep-days` should be a whole number"),
        ("tries = 0", "`tries` should be 1 or more"),
        ("speak = 'maybe'", "`speak` should be true or false"),
        ("kinds = ['robot']", "this should be one of: command, agent"),
        ("words = 'a'", "`words` should be a list"),
        ("[steps]", "`steps` should be a list of tables: [[steps]]"),
        ("name = 'b'", "duplicate key; remove one"),
        ("words = [a]", "string values must be quoted"),
        ("some words", "key with no value"),
        ("words = [“a", ""),
    ] {
        let error = toml(&format!("name = 'a'\n{second_line}")).unwrap_err();
        assert!(error.starts_with(&format!("line 2: {fault}")), "{error}");
    }
    assert!(toml("name = 'a'\nNAME = 'b'").unwrap_err().contains("duplicate field `name`"));
}

#[test]
fn typed_json_reads_like_clean_json() {
    let read = |text: &str| from_written_json::<Device>(text.as_bytes()).map_err(|e| e.to_string());
    let clean = r#"{"id": "a", "name": "// A,]", "domain": "b", "area": "Den", "aliases": ["c"]}"#;
    assert_eq!(read(clean).unwrap().name, "// A,]");
    for (from, to) in [
        ("\"area\"", "\"Room\""),
        ("\"area\": \"Den\"", "“area”:\u{A0}“Den”"),
        ("\"c\"]", "\"c\", /* \"d\" */\n], // more\n"),
        ("\"area\"", "\"ip\": 1, \"areas\": [], \"area\""),
    ] {
        assert_eq!(read(&clean.replace(from, to)), read(clean), "{to}");
    }
    for (from, to, fault) in [
        ("\"area\"", "\n\"aera\"", "line 2: unknown field `aera`; did you mean `area`?"),
        ("\"Den\"", "/*\n*/ Den", "line 2: expected value; write text in double quotes"),
        ("\"Den\"", "\n1, \"area\": 2", "line 2: `area` should be text"),
        ("\"id\"", "\n\"name\"", "line 2: duplicate field `name`; remove one"),
    ] {
        let error = read(&clean.replace(from, to)).unwrap_err();
        assert!(error.starts_with(fault), "{error}");
    }
    assert!(from_json::<Device>(clean.replace("]}", ",]}").as_bytes()).is_err());
}

#[test]
fn nesting_has_a_limit() {
    let nested = |depth: usize| "[".repeat(depth) + &"]".repeat(depth);
    let as_toml = |depth| from_toml::<toml::Table>(format!("a = {}", nested(depth)).as_bytes());
    let as_json = |depth| from_written_json::<serde_json::Value>(nested(depth).as_bytes());
    assert!(as_toml(80).is_ok() && as_json(127).is_ok());
    for error in [as_toml(81).unwrap_err(), as_toml(100_000).unwrap_err()] {
        assert!(error.cause.contains("80 deep"), "{error}");
    }
    assert!(as_json(128).unwrap_err().cause.contains("127 deep"));
}

#[test]
fn terminal_escapes_become_text() {
    assert_eq!(printable("a\x1b[2Jb\nc\u{202E}"), "a\u{FFFD}[2Jb c\u{FFFD}");
}

#[test]
fn a_size_is_stated_exactly() {
    assert_eq!([2_000, 64 << 10, 16 << 20].map(size), ["2000 bytes", "64 KiB", "16 MiB"]);
}
