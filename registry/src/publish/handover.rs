//! Moving names to a new key: by their publisher, or by the registry's owner.

use std::path::Path;

use serde::Serialize;

use super::commit::Draft;
use super::{Registry, check_publisher, today};
use crate::disk::{self, FORMAT, Stored};
use crate::git::Progress;
use crate::index::handovers::Handover;
use crate::index::records::{Keyed, Mark};
use crate::index::{Index, MAX_RECORD_BYTES};
use crate::keys::Claim;
use crate::{Error, PublicKey, Result, SigningKey};

#[derive(Debug, Serialize)]
pub struct Rotation {
    pub key: PublicKey,
    /// False if the names went to a key that an earlier rotation made.
    pub is_new: bool,
    pub packages: Vec<String>,
    /// An earlier key in the file owns the registry, and still does.
    pub owns_registry: bool,
}

impl Registry {
    /// Hands the names that a key file has here to its newest key, after making one if they all
    /// are that key's already. The file is written first, so a failed push is just run again.
    pub fn rotate(&self, file: &Path, report: &mut dyn FnMut(Progress)) -> Result<Rotation> {
        let _lock = disk::lock(&self.pantry.folder.join("key.lock"))?;
        let mut key = SigningKey::load(file)?;
        let (first, mut packages, mut owns_registry) = (key.public(), Vec::new(), false);
        self.edit(report, |index| {
            let mut held = Vec::new();
            for name in index.names_since(None)? {
                let publishers = index.publishers(&name);
                if key.all().any(|it| publishers.contains(&it.public())) {
                    let holder = holder(index, &name);
                    let holder =
                        holder.inspect_err(|error| log::warn!("{name} stays. {error}")).ok();
                    held.extend(
                        key.all()
                            .find(|it| Some(it.public()) == holder)
                            .map(|it| (name, it.clone())),
                    );
                }
            }
            if held.is_empty() {
                return Err(Error::NotFound(format!(
                    "No package in this registry belongs to {first}. Name the right key file with \
                     `--key`, or the right registry with `--registry`."
                )));
            }
            if held.iter().all(|(_, old)| old.public() == key.public()) {
                key = key.renew(file)?;
            }
            held.retain(|(_, old)| old.public() != key.public());
            packages = held.iter().map(|(name, _)| name.clone()).collect();
            owns_registry = key.all().any(|it| it.public() == index.owner);
            let files = held.iter().map(|(name, old)| {
                let mut handover = unsigned(index, name, old.public(), key.public())?;
                let statement = |claim| handover.statement(claim, index.owner, name);
                (handover.signature, handover.acceptance) = (
                    old.sign(&statement(Claim::Rotated)),
                    Some(key.sign(&statement(Claim::Accepted))),
                );
                file_of(name, &handover)
            });
            let message = format!("Rotate the key of {}\n", packages.join(", "));
            Ok(Some(Draft { message, files: files.collect::<Result<_>>()? }))
        })?;
        self.catch_up();
        Ok(Rotation { key: key.public(), is_new: key.public() != first, packages, owns_registry })
    }

    /// As the owner, gives names to a key. Returns false if they were that key's already.
    pub fn replace_key(
        &self,
        names: &[String],
        to: PublicKey,
        key: &SigningKey,
        report: &mut dyn FnMut(Progress),
    ) -> Result<bool> {
        let is_changed = self.edit(report, |index| {
            let key = key.fitting(|key| key == index.owner);
            if key.public() != index.owner {
                return Err(Error::Untrusted(format!(
                    "Only the registry's owner can replace a key, and your key is {}. Name the \
                     right key file with `--key`.",
                    key.public()
                )));
            }
            let mut files = Vec::new();
            for name in names {
                let from = holder(index, name)?;
                if from != to {
                    let mut handover = unsigned(index, name, from, to)?;
                    handover.signature =
                        key.sign(&handover.statement(Claim::Replaced, index.owner, name));
                    files.push(file_of(name, &handover)?);
                }
            }
            let message = format!("Replace the key of {}\n", names.join(", "));
            Ok((!files.is_empty()).then_some(Draft { message, files }))
        })?;
        self.catch_up();
        Ok(is_changed)
    }
}

/// The key that a name belongs to now.
fn holder(index: &Index, name: &str) -> Result<PublicKey> {
    let release = index.offered(name).or_else(|| index.releases(name).last());
    let holder =
        index.handovers(name).holder(release.ok_or_else(|| super::no_such(name))?.publisher);
    check_publisher(index, name, holder).map(|()| holder).map_err(|_| {
        Error::Conflict(format!(
            "Several keys have published {name}. First yank the versions that are not its \
             publisher's."
        ))
    })
}

fn unsigned(index: &Index, name: &str, from: PublicKey, to: PublicKey) -> Result<Handover> {
    if let Some(Handover { date, .. }) = index.handovers(name).of(to) {
        return Err(Error::Untrusted(format!(
            "The key {to} was retired on {date}, and cannot have {name} again. Make a new one with \
             `jarvis pantry key --key FILE`."
        )));
    }
    let (mut published, mut yanked) = (Vec::new(), Vec::new());
    for release in index.releases(name) {
        if index.marker(&release, Mark::Yanked) == Some(from) {
            yanked.push(release.digest.clone());
        }
        if release.publisher == from {
            published.push(release.digest);
        }
    }
    let (date, signature) = (today(), String::new());
    Ok(Handover { format: FORMAT, from, to, date, published, yanked, signature, acceptance: None })
}

fn file_of(name: &str, handover: &Handover) -> Result<(String, Option<Vec<u8>>)> {
    let (path, json) = (Keyed::Successor.path(name, handover.from), handover.to_json()?);
    if json.len() as u64 > MAX_RECORD_BYTES {
        return Err(disk::too_large(path, MAX_RECORD_BYTES));
    }
    Ok((path, Some(json)))
}
