//! What cargo knows about the crates around a folder.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::Error;
use crate::toolchain::host_cargo;

/// A cargo workspace. A crate on its own is a workspace of one.
#[derive(Debug, Deserialize)]
pub struct Workspace {
    workspace_root: PathBuf,
    target_directory: PathBuf,
    packages: Vec<Member>,
}

#[derive(Debug, Deserialize)]
pub(crate) struct Member {
    pub(crate) id: String,
    pub(crate) manifest_path: PathBuf,
    targets: Vec<Target>,
}

#[derive(Debug, Deserialize)]
struct Target {
    crate_types: Vec<String>,
}

impl Workspace {
    /// The workspace of the crate in `folder`.
    pub fn of(folder: &Path) -> Result<Self, Error> {
        if !folder.join("Cargo.toml").is_file() {
            return Err(Error::NoManifest(folder.to_owned()));
        }
        let mut cargo = host_cargo();
        cargo.current_dir(folder).args(["metadata", "--no-deps", "--format-version=1"]);
        let output = cargo.output().map_err(Error::NoCargo)?;
        let unreadable = |cause: String| Error::Manifest { folder: folder.to_owned(), cause };
        if !output.status.success() {
            let messages = String::from_utf8_lossy(&output.stderr);
            return Err(unreadable(messages.trim().trim_start_matches("error: ").to_owned()));
        }
        serde_json::from_slice(&output.stdout).map_err(|error| unreadable(error.to_string()))
    }

    pub fn root(&self) -> &Path {
        &self.workspace_root
    }

    /// Where the workspace's own builds go.
    pub fn target_dir(&self) -> &Path {
        &self.target_directory
    }

    pub fn has_member(&self, folder: &Path) -> bool {
        self.member(folder).is_some()
    }

    pub(crate) fn plugin(&self, folder: &Path) -> Result<&Member, Error> {
        let member = self.member(folder).ok_or_else(|| Error::NotAMember(folder.to_owned()))?;
        let mut crate_types = member.targets.iter().flat_map(|target| &target.crate_types);
        if crate_types.any(|crate_type| crate_type == "cdylib") {
            Ok(member)
        } else {
            Err(Error::NotALibrary(member.manifest_path.clone()))
        }
    }

    fn member(&self, folder: &Path) -> Option<&Member> {
        let manifest = folder.join("Cargo.toml").canonicalize().ok()?;
        let is_it =
            |member: &&Member| member.manifest_path.canonicalize().is_ok_and(|p| p == manifest);
        self.packages.iter().find(is_it)
    }
}
