//! Compiles a plugin's source into a component.
//!
//! This is the one place that knows how: the bundled packages, the tests and `jarvis plugin build`
//! all come through [`Builder`] for Rust, and through [`Tools`] for TypeScript and Python.

mod artifacts;
mod error;
mod files;
mod python;
mod toolchain;
mod tools;
mod typescript;
mod workspace;
mod world;

use std::path::{Path, PathBuf};
use std::process::Stdio;

pub use artifacts::{Component, componentize};
pub use error::Error;
pub use python::{build_python, build_python_for_own_world, test_python};
pub use tools::Tools;
pub use typescript::{build_typescript, test_typescript};
pub use workspace::Workspace;
pub use world::World;

use toolchain::{Toolchain, host_cargo};

/// Names the folder that plugins are compiled in, so that several projects can share one.
pub const TARGET_DIR_VARIABLE: &str = "JARVIS_PLUGIN_TARGET_DIR";

/// The folder of a plugin that holds its copy of the SDK and the WIT, and what a build leaves.
pub const KIT: &str = ".jarvis";

#[derive(Debug, Clone)]
pub struct Builder {
    target_dir: PathBuf,
}

impl Builder {
    /// Compiles in `target_dir`, unless [`TARGET_DIR_VARIABLE`] names another folder.
    pub fn new(target_dir: impl Into<PathBuf>) -> Self {
        let chosen = std::env::var_os(TARGET_DIR_VARIABLE).filter(|path| !path.is_empty());
        let target_dir = chosen.map_or_else(|| target_dir.into(), PathBuf::from);
        Self { target_dir: std::path::absolute(&target_dir).unwrap_or(target_dir) }
    }

    /// Compiles in a folder of the outer build that all its build scripts and tests share.
    pub fn for_build_script() -> Result<Self, Error> {
        let out_dir = std::env::var_os("OUT_DIR").ok_or(Error::NotUnderCargo)?;
        Ok(Self::new(nested_target_dir(Path::new(&out_dir)).ok_or(Error::NotUnderCargo)?))
    }

    /// The same folder as [`Self::for_build_script`], found from a test binary.
    pub fn for_tests() -> Result<Self, Error> {
        let program = std::env::current_exe().map_err(|_| Error::NotUnderCargo)?;
        Ok(Self::new(nested_target_dir(&program).ok_or(Error::NotUnderCargo)?))
    }

    pub fn target_dir(&self) -> &Path {
        &self.target_dir
    }

    /// Builds the crates in these folders, all of one workspace, in one run of cargo. The
    /// components come back in the same order, and cargo's messages go to standard error.
    pub fn build(&self, crates: &[impl AsRef<Path>]) -> Result<Vec<Component>, Error> {
        let Some(first) = crates.first() else { return Ok(Vec::new()) };
        let workspace = Workspace::of(first.as_ref())?;
        let members = crates.iter().map(|folder| workspace.plugin(folder.as_ref()));
        let members = members.collect::<Result<Vec<_>, _>>()?;

        let mut cargo = Toolchain::find(workspace.root())?.build_command(&self.target_dir);
        cargo.current_dir(workspace.root()).arg("--message-format=json-render-diagnostics");
        for member in &members {
            cargo.args(["--package", &member.id]);
        }
        let output = cargo.stderr(Stdio::inherit()).output().map_err(Error::NoCargo)?;
        if !output.status.success() {
            return Err(Error::Compile);
        }

        let messages = String::from_utf8_lossy(&output.stdout);
        let load = |member| Component::load(member, &workspace, &messages);
        members.into_iter().map(load).collect()
    }

    /// Runs a crate's native tests. All that they print goes to standard error.
    pub fn test(&self, folder: &Path) -> Result<(), Error> {
        let mut cargo = host_cargo();
        cargo.current_dir(folder).arg("test").env("CARGO_TARGET_DIR", &self.target_dir);
        let status = cargo.stdout(std::io::stderr()).status().map_err(Error::NoCargo)?;
        if status.success() { Ok(()) } else { Err(Error::Tests) }
    }
}

/// Cargo keeps its work in `TARGET/PROFILE/build` and `TARGET/PROFILE/deps`, and locks the profile's
/// folder, so a nested cargo needs a folder beside it.
fn nested_target_dir(inside: &Path) -> Option<PathBuf> {
    let work = inside.ancestors().find(|path| path.ends_with("build") || path.ends_with("deps"))?;
    Some(work.parent()?.parent()?.join("plugins"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn build_scripts_and_tests_share_one_folder() {
        for inside in ["/build/t/release/build/bundle-12ab/out", "/build/t/debug/deps/it-12ab"] {
            assert_eq!(nested_target_dir(Path::new(inside)), Some("/build/t/plugins".into()));
        }
        assert_eq!(nested_target_dir(Path::new("/usr/bin/jarvis")), None);
    }
}
