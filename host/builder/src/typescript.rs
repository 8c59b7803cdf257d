//! Plugins written in TypeScript. `tools/typescript.js` does the work.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::files::{read, unwritable, work_folder, write};
use crate::tools::status_of;
use crate::{Component, Error, KIT, Tools, World};

/// Checks the types of `src/index.ts`, and builds it. The SDK must be in the plugin's [`KIT`].
pub fn build_typescript(folder: &Path, world: &World) -> Result<Component, Error> {
    let work = work_folder(folder)?;
    write(&work.join("world.wit"), &world.wit)?;
    write(&work.join("world.json"), serde_json::json!(world).to_string())?;
    if !run_script(folder, "build")? {
        return Err(Error::Compile);
    }
    let list = work.join("sources.json");
    let sources: Vec<PathBuf> = serde_json::from_slice(&read(&list)?)
        .map_err(|error| Error::Read { path: list, cause: error.into() })?;
    let sources = sources.iter().map(|source| folder.join(source)).collect();
    Ok(Component { wasm: read(&work.join("plugin.wasm"))?, sources })
}

/// Runs `src/**/*.test.ts` in Node. All that they print goes to standard error.
pub fn test_typescript(folder: &Path) -> Result<(), Error> {
    if run_script(folder, "test")? { Ok(()) } else { Err(Error::Tests) }
}

fn run_script(folder: &Path, verb: &str) -> Result<bool, Error> {
    // Through this link the script, the fake host and an editor all find the tools' packages.
    let (link, packages) = (folder.join(KIT).join("node_modules"), Tools::Typescript.folder()?);
    fs::remove_file(&link).or_else(|_| fs::remove_dir_all(&link)).ok();
    symlink(packages.join("node_modules"), &link).map_err(unwritable(&link))?;

    let work = work_folder(folder)?;
    write(&work.join("package.json"), r#"{"type": "module"}"#)?;
    write(&work.join("typescript.js"), include_str!("../tools/typescript.js"))?;
    let mut node = Command::new("node");
    node.current_dir(folder).arg(format!("{KIT}/build/typescript.js")).arg(verb);
    Ok(status_of(&mut node)?.success())
}
