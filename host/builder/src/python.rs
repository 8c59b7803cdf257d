//! Plugins written in Python.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::files::{read, read_text, work_folder, write};
use crate::tools::{output_of, status_of};
use crate::{Error, KIT, Tools, World};

/// Where `pip install --target` puts a plugin's dependencies.
const VENDOR: &str = "vendor";
/// Pytest's status when it finds no tests.
const NO_TESTS: i32 = 5;

/// Builds an `app.py` that uses the SDK, which must be in the plugin's [`KIT`].
pub fn build_python(folder: &Path, world: &World) -> Result<Vec<u8>, Error> {
    let work = work_folder(folder)?;
    write(&work.join("world.wit"), &world.wit)?;
    let entry = format!(
        "import jarvis._host\njarvis._host.lacking = {}\n\
         from jarvis._exports import Agents, Cards, Commands, Lifecycle, Setup\nimport app",
        serde_json::json!(world.lacking)
    );
    let tools = Tools::Python.folder()?;
    let mut tool = Command::new(tools.join("bin/componentize-py"));
    // Otherwise it would take packages from whichever Python is on the `PATH`.
    tool.env("VIRTUAL_ENV", tools);
    tool.arg("--wit-path").arg(work.join("world.wit")).args(["--world", "app"]);
    componentize(tool, &entry, &search_path(folder), &work)
}

/// Builds an `app.py` for the world `local:plugin/app` in its `world.wit`, with `program` as
/// componentize-py. `contract` is a folder with Jarvis's WIT files, and `work` one to write in.
pub fn build_python_for_own_world(
    program: &Path,
    folder: &Path,
    contract: &Path,
    work: &Path,
) -> Result<Vec<u8>, Error> {
    let mut world = folder.join("world.wit");
    let written = read_text(&world)?;
    let current = brought_forward(&written, &read_text(&contract.join("worlds.wit"))?);
    if current != written {
        world = work.join("world.wit");
        write(&world, current)?;
    }
    let mut tool = Command::new(program);
    tool.arg("--wit-path").arg(contract).arg("--wit-path").arg(world);
    tool.args(["--world", "local:plugin/app"]);
    let entry = "import app\ndef __getattr__(name): return getattr(app, name)";
    componentize(tool, entry, &[folder.to_owned()], work)
}

/// Runs the plugin's tests with pytest. All that they print goes to standard error.
pub fn test_python(folder: &Path) -> Result<(), Error> {
    let mut pytest = Command::new(Tools::Python.folder()?.join("bin/python"));
    pytest.args(["-B", "-m", "pytest", "-p", "no:cacheprovider", "--ignore", VENDOR]);
    let path = search_path(Path::new(".")).into_iter().map(PathBuf::into_os_string);
    pytest.env("PYTHONPATH", path.collect::<Vec<OsString>>().join(":".as_ref()));
    match status_of(pytest.current_dir(folder))?.code() {
        Some(0 | NO_TESTS) => Ok(()),
        _ => Err(Error::Tests),
    }
}

fn search_path(folder: &Path) -> Vec<PathBuf> {
    vec![folder.to_owned(), folder.join(KIT).join("sdk/python"), folder.join(VENDOR)]
}

fn componentize(
    mut tool: Command,
    entry: &str,
    search_path: &[PathBuf],
    work: &Path,
) -> Result<Vec<u8>, Error> {
    write(&work.join("jarvis_imports.py"), include_str!("../tools/lazy_imports.py"))?;
    let entry = format!(
        "import sys\nsys.dont_write_bytecode = True\n{entry}\n\
         import jarvis_imports\njarvis_imports.bundle()\n"
    );
    write(&work.join("jarvis_entry.py"), entry)?;
    tool.env("RUST_BACKTRACE", "0").args(["--quiet", "componentize", "jarvis_entry"]);
    for folder in search_path.iter().map(PathBuf::as_path).chain([work]).filter(|it| it.is_dir()) {
        tool.arg("--python-path").arg(folder);
    }
    let component = work.join("plugin.wasm");
    let output = output_of(tool.arg("--output").arg(&component))?;
    if !output.status.success() {
        eprintln!("{}", authors_part(&String::from_utf8_lossy(&output.stderr)));
        return Err(Error::Compile);
    }
    read(&component)
}

/// The tool wraps the plugin's traceback in its own, and calls the plugin's folder `/0`.
fn authors_part(messages: &str) -> String {
    let inner = messages.split_once("\nAssertionError: ").map_or(messages, |(_, inner)| inner);
    let is_traceback = inner.contains("Traceback (most recent call last)");
    let said = inner.rsplit_once("\nCaused by:").filter(|_| is_traceback).map_or(inner, |it| it.0);
    said.trim().replace("File \"/0/", "File \"")
}

/// WIT names an interface by its exact version, and the contract has only today's. It has only
/// grown, so a world that was written for an earlier one is given today's version instead.
fn brought_forward(world: &str, contract: &str) -> String {
    const PACKAGE: &str = "jarvis:plugin";
    let today = contract.split_once('@').and_then(|(_, rest)| split_version(rest));
    let Some((today @ [major, minor, patch], _)) = today else { return world.to_owned() };
    let update = |reference: &str| {
        let (interface, rest) = reference.strip_prefix('/')?.split_once('@')?;
        let (version, rest) = split_version(rest)?;
        (version[0] == major && version < today)
            .then(|| format!("/{interface}@{major}.{minor}.{patch}{rest}"))
    };
    let parts = world.split(PACKAGE).map(|part| update(part).unwrap_or_else(|| part.to_owned()));
    parts.collect::<Vec<_>>().join(PACKAGE)
}

/// The version that a text starts with, and what follows it.
fn split_version(text: &str) -> Option<([u32; 3], &str)> {
    let (major, rest) = text.split_once('.')?;
    let (minor, rest) = rest.split_once('.')?;
    let (patch, rest) = rest.split_at(rest.find(|next: char| !next.is_ascii_digit())?);
    Some(([major.parse().ok()?, minor.parse().ok()?, patch.parse().ok()?], rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_world_for_an_earlier_contract_names_todays() {
        let world = |version: &str| {
            format!(
                "use jarvis:plugin/types@{version}.{{error}}; import wasi:cli/exit@1.0.0; \
                 export jarvis:plugin/commands@{version};"
            )
        };
        for (written, built) in [("1.0.0", "1.2.0"), ("1.10.0", "1.10.0"), ("0.9.0", "0.9.0")] {
            assert_eq!(
                brought_forward(&world(written), "package jarvis:plugin@1.2.0;"),
                world(built)
            );
        }
    }
}
