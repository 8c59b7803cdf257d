//! Comparing two `packages/` trees. Unlike libgit2's diff, this never opens a folder that is the
//! same in both, so its cost follows the change and not the size of the registry.

use std::collections::BTreeMap;

use git2::{Repository, TreeEntry};

use super::records::PACKAGES;
use crate::{Error, Result};

/// The folders above a version's files: `packages`, the shard and the name.
const DEPTH: usize = 3;

/// A few trees that name each other many times over can stand for billions of files.
const MAX_ENTRIES: usize = 1_000_000;

/// A file that was added, changed or deleted.
pub(crate) struct Difference {
    pub path: String,
    pub is_new: bool,
}

/// What a name stands for before and after.
type Sides<'a> = [Option<TreeEntry<'a>>; 2];

struct Walk<'repo> {
    repo: &'repo Repository,
    entries: usize,
    found: Vec<Difference>,
}

pub fn between(repo: &Repository, packages: Sides) -> Result<Vec<Difference>> {
    let mut walk = Walk { repo, entries: 0, found: Vec::new() };
    walk.compare(PACKAGES.to_owned(), packages, DEPTH)?;
    Ok(walk.found)
}

impl Walk<'_> {
    fn compare(&mut self, path: String, sides: Sides, depth: usize) -> Result<()> {
        let [before, after] =
            sides.each_ref().map(|side| side.as_ref().map(|it| (it.id(), it.filemode())));
        if before == after {
            return Ok(());
        }
        let mut children: BTreeMap<String, Sides> = BTreeMap::new();
        let mut is_file = false;
        for (side, entry) in sides.iter().enumerate() {
            let Some(entry) = entry else { continue };
            if depth == 0 || entry.kind() != Some(git2::ObjectType::Tree) {
                is_file = true;
                continue;
            }
            for child in &self.repo.find_tree(entry.id())? {
                let name = String::from_utf8_lossy(child.name_bytes()).into_owned();
                // A twin could show one file to this comparison and another to a reader.
                if children.entry(name).or_default()[side].replace(child.to_owned()).is_some() {
                    return Err(Error::file(path, "this folder has two entries of one name"));
                }
            }
        }
        self.entries += children.len();
        if self.entries > MAX_ENTRIES {
            let cause = format!("The registry has more than the limit of {MAX_ENTRIES} files.");
            return Err(Error::Invalid(cause));
        }
        for (name, sides) in children {
            self.compare(format!("{path}/{name}"), sides, depth - 1)?;
        }
        if is_file {
            self.found.push(Difference { path, is_new: before.is_none() });
        }
        Ok(())
    }
}
