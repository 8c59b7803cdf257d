//! Starting a registry.

use std::fs;
use std::path::Path;

use git2::{Repository, RepositoryInitOptions};

use super::Registry;
use super::commit::{self, Draft};
use crate::disk::{FORMAT, Stored};
use crate::index::records::{CHARTER, Charter};
use crate::{Error, PublicKey, Result};

const TEMPLATES: [(&str, &str); 3] = [
    ("README.md", include_str!("../../templates/README.md")),
    ("check.sh", include_str!("../../templates/check.sh")),
    // Git must never change the line ends of a published file.
    (".gitattributes", "packages/** -text\n"),
];

impl Registry {
    /// Makes a registry in a new or empty folder, or in a git repository that isn't one yet.
    pub fn init(folder: &Path, owner: PublicKey, bare: bool) -> Result<()> {
        let repo = match Repository::open(folder) {
            Ok(repo) => repo,
            Err(_) if fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some()) => {
                return Err(Error::Conflict(format!(
                    "{} has files in it and is not a git repository. Name an empty folder.",
                    folder.display()
                )));
            }
            Err(_) => {
                let mut options = RepositoryInitOptions::new();
                let repo = Repository::init_opts(folder, options.bare(bare).initial_head("main"))?;
                repo.config()?.set_bool("core.fsyncObjectFiles", true)?;
                repo
            }
        };
        let _lock = commit::lock(&repo)?;
        let parent = commit::head(&repo);
        let tree = parent.map(|parent| repo.find_commit(parent)?.tree()).transpose()?;
        let exists = |path: &str| {
            tree.as_ref().is_some_and(|tree| tree.get_name(path).is_some())
                || repo.workdir().is_some_and(|folder| folder.join(path).exists())
        };
        if exists(CHARTER) {
            return Err(Error::Conflict(format!(
                "{0} is already a registry. To use it, run `jarvis pantry registry add NAME {0}`.",
                folder.display()
            )));
        }
        let charter = Charter { format: FORMAT, owner }.to_toml()?;
        let files = TEMPLATES.into_iter().chain([(CHARTER, charter.as_str())]);
        let files = files.filter(|(path, _)| !exists(path));
        let files = files.map(|(path, text)| (path.to_owned(), Some(text.into()))).collect();
        Draft { message: "Start a Jarvis registry\n".to_owned(), files }.commit(&repo, parent)
    }
}
