//! Plugins written in Python.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::Error;

/// The module that holds a Python plugin's classes.
pub const PYTHON_APP: &str = "app.py";

/// Builds the `app.py` in `folder` for the world `local:plugin/app` in its `world.wit`, and writes
/// the component to `output`. `contract` is a folder with Jarvis's WIT files.
pub fn build_python(folder: &Path, contract: &Path, output: &Path) -> Result<(), Error> {
    let mut world = folder.join("world.wit");
    if !world.is_file() {
        return Err(Error::NoWorld(folder.to_owned()));
    }
    let written = read_text(&world)?;
    let current = brought_forward(&written, &read_text(&contract.join("worlds.wit"))?);
    if current != written {
        world = output.with_extension("wit");
        fs::write(&world, current).map_err(|cause| Error::Write { path: world.clone(), cause })?;
    }
    let mut tool = Command::new("componentize-py");
    tool.arg("--quiet").arg("--wit-path").arg(contract).arg("--wit-path").arg(world);
    tool.args(["--world", "local:plugin/app"]).env("RUST_BACKTRACE", "0");
    tool.args(["componentize", "app", "--python-path"]).arg(folder).arg("--output").arg(output);
    let status = tool.stdin(Stdio::null()).stdout(std::io::stderr()).status();
    if status.map_err(Error::NoComponentizePy)?.success() { Ok(()) } else { Err(Error::Compile) }
}

fn read_text(path: &Path) -> Result<String, Error> {
    fs::read_to_string(path).map_err(|cause| Error::Read { path: path.to_owned(), cause })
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
