//! What must hold of this crate's source as a whole. Its behaviour is tested through the binary.

mod layers;
mod messages;

use std::fs;
use std::path::{Path, PathBuf};

/// Each file under `src`, by its path from there.
fn sources() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut unread, mut found) = (vec![root.clone()], Vec::new());
    while let Some(path) = unread.pop() {
        match fs::read_dir(&path) {
            Ok(entries) => unread.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => found.push((
                path.strip_prefix(&root).unwrap().into(),
                fs::read_to_string(&path).unwrap(),
            )),
        }
    }
    found
}

fn name_at(text: &str) -> &str {
    text.split(|c: char| !c.is_alphanumeric() && !"_-".contains(c)).next().unwrap()
}
