//! The check that a registry's CI runs on what others ask it to merge.

use std::collections::BTreeSet;
use std::path::Path;

use semver::Version;
use serde::Serialize;

use super::{Checked, Registry, check_publisher, commit};
use crate::index::records::{Keyed, Mark, Part};
use crate::index::{Index, not_a_registry};
use crate::{Error, Inspector, PublicKey, Result};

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
        let parent = at("HEAD^").ok();
        let earlier = base.as_ref().or(parent.as_ref());
        if let Some(earlier) = earlier {
            let breach = index.breach_since(earlier)?;
            audit
                .problems
                .extend(breach.map(|it| format!("Homes would refuse this: {it}. Undo that.")));
        }

        let differences = index.differences(base.as_ref())?;
        let mut versions = BTreeSet::new();
        for path in differences.iter().map(|it| &it.path) {
            if let Some((kind, name, key)) = Keyed::of_path(path) {
                match kind {
                    _ if !index.has(path) => warn_of_deletion(path),
                    Keyed::Successor => audit.problems.extend(check_handover(&index, name, key)),
                    Keyed::Review => {
                        audit.problems.extend(check_review(&index, earlier, name, key))
                    }
                }
                continue;
            }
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
                Some(_) => warn_of_deletion(path),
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

/// Nothing signs a deletion, so it is for the owner to judge.
fn warn_of_deletion(path: &str) {
    log::warn!("This deletes {path}; make sure that its signer agrees.");
}

fn check_handover(index: &Index, name: &str, key: PublicKey) -> Option<String> {
    let (path, handovers) = (Keyed::Successor.path(name, key), index.handovers(name));
    if handovers.of(key).is_none() {
        return Some(format!(
            "{path} lacks the right signatures, or leads back to a retired key. Delete it."
        ));
    }
    if !index.publishers(name).contains(&key) {
        return Some(format!("{path} retires a key that never had {name}. Delete it."));
    }
    // A version may have been merged after the handover was signed.
    let releases = index.versions(name).filter_map(|version| index.release(name, &version).ok());
    let mut offered =
        releases.filter(|it| it.publisher == key && !index.is_marked(it, Mark::Yanked));
    let left_out = offered.find(|release| handovers.admit(release).is_err())?.version;
    Some(format!("{path} leaves out {name} {left_out}. Yank that version, or hand over anew."))
}

fn check_review(
    index: &Index,
    earlier: Option<&Index>,
    name: &str,
    key: PublicKey,
) -> Option<String> {
    let signed = match index.signed_review(name, key) {
        Ok(signed) => signed?,
        Err(error) => return Some(format!("{error}. Homes ignore it; delete it.")),
    };
    let before = earlier.and_then(|earlier| earlier.signed_review(name, key).ok()?);
    let publishers = index.publishers(name);
    let fault = if before.is_some_and(|before| before.revision > signed.revision) {
        "is older than the review that it replaces. Undo that"
    } else if publishers.is_empty() {
        "is about a package that is not here. Delete it"
    } else if signed.review.is_some() && publishers.contains(&key) {
        "is by the package's own publisher. Homes ignore it; delete it"
    } else {
        return None;
    };
    Some(format!("{} {fault}.", Keyed::Review.path(name, key)))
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
    let handovers = index.handovers(name);
    handovers.admit(&release)?;
    check_publisher(index, name, handovers.holder(release.publisher))?;
    if release.signed_notes().is_none() {
        let path = release.path(Part::Release);
        return Err(Error::file(path, "its release notes lack the right signature; publish anew"));
    }
    Checked::new(index.package(&release)?, inspector).map(drop)
}
