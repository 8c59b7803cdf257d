//! The host's parsers. Those of a plugin are tried in its own `src/fuzz.rs`.
//!
//! A crate that links wasmtime or ggml cannot be a dependency here. Its parsers are included by
//! path instead, and what they import from `crate` is supplied by [`stand_ins`].

mod assistant;
mod language;
mod models;
mod packages;
mod sandbox;
mod sentences;
mod server;
mod stand_ins;
mod types;

use std::fmt::Debug;
use std::fs;
use std::path::Path;

use jarvis_types::text::{self, TextError};

use self::stand_ins::*;

// For the one included file that names the store.
extern crate self as jarvis_store;

/// The project's own files. One `*` in `pattern` may stand for the names in a folder.
fn project_files(pattern: &str) -> Vec<Vec<u8>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let Some((folder, rest)) = pattern.split_once('*') else {
        return vec![fs::read(root.join(pattern)).unwrap()];
    };
    let entries = fs::read_dir(root.join(folder)).unwrap();
    let mut paths: Vec<_> =
        entries.map(|one| format!("{}{rest}", one.unwrap().path().display())).collect();
    paths.sort();
    let files: Vec<_> = paths.iter().filter_map(|path| fs::read(path).ok()).collect();
    assert!(!files.is_empty(), "nothing is at {pattern}");
    files
}

/// Parses a file that people write. It must read the same when saved on Windows, and a fault must
/// have a cause, on a line that the file has.
fn read_file<T, Gist: Debug + PartialEq>(
    bytes: &[u8],
    parse: impl Fn(&[u8]) -> Result<T, TextError>,
    gist: impl Fn(&T) -> Gist,
) -> Option<T> {
    let parsed = parse(bytes);
    // Behind a byte-order mark, a word processor's signature is not looked for.
    if let Some(text) =
        text::decode(bytes).ok().filter(|text| text::decode(text.as_bytes()).is_ok())
    {
        if let Err(TextError { line, cause }) = &parsed {
            let lines = 1..=text.split('\n').count();
            assert!(!cause.is_empty() && line.is_none_or(|line| lines.contains(&line)), "{line:?}");
        }
        let saved = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
        let again = parse(&saved.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        assert_eq!(again.as_ref().map(&gist), parsed.as_ref().map(&gist));
    }
    parsed.ok()
}
