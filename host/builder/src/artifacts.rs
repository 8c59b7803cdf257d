//! From what cargo leaves behind to a component.

use std::path::PathBuf;

use serde::Deserialize;
use wit_component::ComponentEncoder;

use crate::files::read;
use crate::workspace::Member;
use crate::{Error, Workspace};

#[derive(Debug, Clone)]
pub struct Component {
    pub wasm: Vec<u8>,
    /// The local files that it was made from.
    pub sources: Vec<PathBuf>,
}

#[derive(Deserialize)]
struct Artifact {
    manifest_path: PathBuf,
    filenames: Vec<PathBuf>,
}

impl Component {
    /// `messages` is the JSON that cargo printed, one message a line.
    pub(crate) fn load(
        member: &Member,
        workspace: &Workspace,
        messages: &str,
    ) -> Result<Self, Error> {
        let module = messages
            .lines()
            .filter_map(|line| serde_json::from_str::<Artifact>(line).ok())
            .filter(|artifact| artifact.manifest_path == member.manifest_path)
            .flat_map(|artifact| artifact.filenames)
            .find(|file| file.extension().is_some_and(|extension| extension == "wasm"))
            .ok_or_else(|| Error::NoModule(member.manifest_path.clone()))?;

        let mut sources =
            prerequisites(&String::from_utf8_lossy(&read(&module.with_extension("d"))?));
        sources.push(member.manifest_path.clone());
        sources.extend(["Cargo.toml", "Cargo.lock"].map(|name| workspace.root().join(name)));
        sources.retain(|source| source.exists());
        Ok(Self { wasm: componentize(&read(&module)?)?, sources })
    }
}

/// Wraps a core module as a component that imports only the functions that the module calls.
pub fn componentize(module: &[u8]) -> Result<Vec<u8>, Error> {
    ComponentEncoder::default()
        .module(module)
        .and_then(|encoder| encoder.validate(true).encode())
        .map_err(|error| Error::Component(format!("{error:#}")))
}

/// The files on the right of a Makefile rule, in which a backslash protects a space.
fn prerequisites(rule: &str) -> Vec<PathBuf> {
    let rule = rule.replace("\\ ", "\0");
    let words = rule.trim_end().split(' ').skip(1);
    words.map(|word| word.replace('\0', " ").into()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn source_paths_may_hold_spaces() {
        let rule = "/my\\ work/a.wasm: /my\\ work/src/lib.rs /sdk/lib.rs\n";
        assert_eq!(prerequisites(rule), ["/my work/src/lib.rs", "/sdk/lib.rs"].map(PathBuf::from));
    }

    #[test]
    fn other_bytes_are_no_module() {
        assert!(matches!(componentize(b"#!/bin/sh"), Err(Error::Component(_))));
    }
}
