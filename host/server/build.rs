//! Lists the phone app's files, so that the binary holds them.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

#[path = "src/media_types.rs"]
mod media_types;

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=web");
    let web = Path::new(&env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join("web");
    let mut entries = Vec::new();
    list(&web, "", &mut entries)?;
    entries.sort();
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out.join("web.rs"), format!("&[{}]", entries.concat()))
}

fn list(folder: &Path, prefix: &str, entries: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let (path, name) = (entry.path(), format!("{prefix}/{}", entry.file_name().display()));
        if path.is_dir() && entry.file_name() != "node_modules" {
            list(&path, &name, entries)?;
        } else if media_types::media_type(&name).is_some() {
            entries.push(format!("({name:?}, include_bytes!({path:?})),"));
        }
    }
    Ok(())
}
