//! What holds for every file that people write.

use std::fmt::Debug;
use std::fs;
use std::path::Path;

use jarvis_types::text::{self, TextError};

/// The project's own files. One `*` in `pattern` may stand for the names in a folder.
pub fn project_files(pattern: &str) -> Vec<Vec<u8>> {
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
pub fn read_file<T, Gist: Debug + PartialEq>(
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

/// Gives bytes to a reader that takes a path, and names that path and perhaps a line in its errors.
pub fn from_disk<T, E: ToString>(
    bytes: &[u8],
    read: fn(&Path) -> Result<T, E>,
) -> Result<T, TextError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    read(file.path()).map_err(|error| {
        let (error, path) = (error.to_string(), format!("{}: ", file.path().display()));
        let cause = error.strip_prefix(&path).expect("an error names its file").to_owned();
        let line = cause.strip_prefix("line ").and_then(|rest| rest.split(':').next());
        TextError { line: line.map(|number| number.parse().unwrap()), cause }
    })
}
