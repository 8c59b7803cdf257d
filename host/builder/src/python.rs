//! Plugins written in Python.

use std::path::Path;
use std::process::{Command, Stdio};

use crate::Error;

/// The module that holds a Python plugin's classes.
pub const PYTHON_APP: &str = "app.py";

/// Builds the `app.py` in `folder` for the world `local:plugin/app` in its `world.wit`, and writes
/// the component to `output`. `contract` is a folder with Jarvis's WIT files.
pub fn build_python(folder: &Path, contract: &Path, output: &Path) -> Result<(), Error> {
    let world = folder.join("world.wit");
    if !world.is_file() {
        return Err(Error::NoWorld(folder.to_owned()));
    }
    let mut tool = Command::new("componentize-py");
    tool.arg("--quiet").arg("--wit-path").arg(contract).arg("--wit-path").arg(world);
    tool.args(["--world", "local:plugin/app"]).env("RUST_BACKTRACE", "0");
    tool.args(["componentize", "app", "--python-path"]).arg(folder).arg("--output").arg(output);
    let status = tool.stdin(Stdio::null()).stdout(std::io::stderr()).status();
    if status.map_err(Error::NoComponentizePy)?.success() { Ok(()) } else { Err(Error::Compile) }
}
