//! The check that a registry's CI runs on what others ask it to merge.

use std::collections::BTreeSet;
use std::path::Path;

use semver::Version;
use serde::Serialize;

use super::{Checked, Registry, check_publisher, commit};
use crate::index::records::{Mark, Part};
use crate::index::{Index, not_a_registry};
use crate::{Error, Inspector, Result};

#[derive(Debug, Default, Serialize)]
pub struct Audit {
    /// The versions that were found sound, as `NAME VERSION`.
    pub passed: Vec<String>,
    pub problems: Vec<String>,
}

impl Registry {
    /// Checks the committed registry against the commit `since`, or else all of it.
    pub fn audit(folder: &Path, since: Option<&str>, inspector: &dyn Inspector) -> Result<Audit> {
        let repo = commit::open(folder)?;
        let index = Index::at(&repo, commit::head(&repo).ok_or_else(not_a_registry)?)?;
        let at = |revision: &str| {
            let commit = repo.revparse_single(revision).and_then(|it| it.peel_to_commit());
            let commit = commit.map_err(|_| {
                Error::NotFound(format!("There is no commit {revision}. Clone the whole history."))
            })?;
            Index::at(&repo, commit.id())
        };
        let base = since.map(at).transpose()?;
        let mut audit = Audit::default();
        if let Some(earlier) = base.as_ref().or(at("HEAD^").ok().as_ref()) {
            let breach = index.breach_since(earlier)?;
            audit
                .problems
                .extend(breach.map(|it| format!("Homes would refuse this: {it}. Undo that.")));
        }

        let differences = index.differences(base.as_ref())?;
        let mut versions = BTreeSet::new();
        for path in differences.iter().map(|it| &it.path) {
            let Some((part, name, version)) = Part::of_path(path) else {
                if index.has(path) {
                    audit.problems.push(format!("{path} is not a registry's file. Delete it."));
                }
                continue;
            };
            let mark = [Mark::Yanked, Mark::Verified].into_iter().find(|it| it.part() == part);
            match mark {
                None => drop(versions.insert((name, version))),
                Some(mark) if index.has(path) => {
                    if !index.release(name, &version).is_ok_and(|it| index.is_marked(&it, mark)) {
                        audit
                            .problems
                            .push(format!("{path} lacks the right signature. Delete it."));
                    }
                }
                // Nothing signs a deletion, so it is for the owner to judge.
                Some(_) => log::warn!("This deletes {path}; make sure that its signer agrees."),
            }
        }
        for (name, version) in versions {
            match check_version(&index, name, &version, base.is_none(), inspector) {
                Ok(()) => audit.passed.push(format!("{name} {version}")),
                Err(error) => audit.problems.push(error.to_string()),
            }
        }
        Ok(audit)
    }
}

fn check_version(
    index: &Index,
    name: &str,
    version: &Version,
    is_settled: bool,
    inspector: &dyn Inspector,
) -> Result<()> {
    let release = index.release(name, version)?;
    // A yank is the only way to withdraw a bad version, so it must end the complaint. A change
    // that brings its own yank is still checked, since a later one could take the yank away.
    if is_settled && index.is_marked(&release, Mark::Yanked) {
        return Ok(());
    }
    check_publisher(index, name, release.publisher)?;
    Checked::new(index.package(&release)?, inspector).map(drop)
}
