//! Making commits without the `git` program.

use std::fs::File;
use std::path::Path;

use git2::build::{CheckoutBuilder, TreeUpdateBuilder};
use git2::{FileMode, Oid, Repository, Signature};

use crate::{Error, Result, disk};

/// A commit that is yet to be made.
pub struct Draft {
    pub message: String,
    /// Each path's new contents, or `None` to delete it.
    pub files: Vec<(String, Option<Vec<u8>>)>,
}

impl Draft {
    /// Writes the commit and moves no branch.
    pub fn write(&self, repo: &Repository, parent: Option<Oid>) -> Result<Oid> {
        let parent = parent.map(|parent| repo.find_commit(parent)).transpose()?;
        let base = match &parent {
            Some(parent) => parent.tree()?,
            None => repo.find_tree(repo.treebuilder(None)?.write()?)?,
        };
        let mut update = TreeUpdateBuilder::new();
        for (path, bytes) in &self.files {
            let mode =
                if path.ends_with(".sh") { FileMode::BlobExecutable } else { FileMode::Blob };
            match bytes {
                Some(bytes) => update.upsert(path, repo.blob(bytes)?, mode),
                None => update.remove(path),
            };
        }
        let tree = repo.find_tree(update.create_updated(repo, &base)?)?;
        let author = repo.signature().or_else(|_| Signature::now("Jarvis", "jarvis@localhost"))?;
        Ok(repo.commit(None, &author, &author, &self.message, &tree, &Vec::from_iter(&parent))?)
    }

    /// Commits onto the current branch. Other work in the folder is left as it is.
    pub fn commit(&self, repo: &Repository, parent: Option<Oid>) -> Result<()> {
        let commit = self.write(repo, parent)?;
        if !repo.is_bare() {
            let mut checkout = CheckoutBuilder::new();
            checkout.force().disable_pathspec_match(true);
            for (path, _) in &self.files {
                checkout.path(path);
            }
            repo.checkout_tree(&repo.find_object(commit, None)?, Some(&mut checkout))?;
        }
        let head = repo.find_reference("HEAD")?;
        let branch = head.symbolic_target()?.unwrap_or("HEAD");
        match parent {
            Some(parent) => repo.reference_matching(branch, commit, true, parent, &self.message)?,
            None => repo.reference(branch, commit, false, &self.message)?,
        };
        Ok(())
    }
}

pub fn head(repo: &Repository) -> Option<Oid> {
    repo.refname_to_id("HEAD").ok()
}

pub fn open(folder: &Path) -> Result<Repository> {
    Repository::open(folder).map_err(|error| {
        Error::NotFound(format!(
            "{} is not a registry ({}). Make one with `jarvis pantry registry init`.",
            folder.display(),
            error.message()
        ))
    })
}

pub fn lock(repo: &Repository) -> Result<File> {
    disk::lock(&repo.path().join("jarvis-publishing"))
}
