//! How a name passes from one key to the next.
//!
//! A key has at most one successor for a name, and its record is named after it, so there is no
//! place for a fork. A record speaks only for the key that it retires, so a stranger's has no effect.

use std::collections::BTreeMap;
use std::iter;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::Index;
use super::records::{Keyed, Release};
use crate::disk::Stored;
use crate::keys::{Claim, Statement};
use crate::{Error, PublicKey, Result};

/// `KEY.successor`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Handover {
    pub format: u32,
    pub from: PublicKey,
    pub to: PublicKey,
    pub date: Date,
    /// The digests of the versions that the old key had published, and of those that it had yanked.
    /// Nothing else that it signs counts.
    pub published: Vec<String>,
    pub yanked: Vec<String>,
    /// The old key's, or the owner's if the new key did not sign.
    pub signature: String,
    /// The new key's signature, without which anyone could pose as its forerunner.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub acceptance: Option<String>,
}

impl Stored for Handover {
    fn format(&self) -> u32 {
        self.format
    }
}

/// A change of a package's key, as homes are told of it.
#[derive(Debug, Clone, Serialize, schemars::JsonSchema)]
pub struct KeyChange {
    #[schemars(with = "String")]
    pub from: PublicKey,
    #[schemars(with = "String")]
    pub to: PublicKey,
    #[schemars(with = "String")]
    pub date: Date,
    /// The registry's owner made it, and the old key had no say.
    pub by_owner: bool,
    pub message: String,
}

impl Handover {
    pub fn is_by_owner(&self) -> bool {
        self.acceptance.is_none()
    }

    /// It names the registry's owner and the package, so that it holds nowhere else.
    pub fn statement(&self, claim: Claim, owner: PublicKey, name: &str) -> Statement {
        let (published, yanked) = (json!(self.published), json!(self.yanked));
        let Self { from, to, date, .. } = self;
        Statement::new(claim, &[&owner, &name, from, to, date, &published, &yanked])
    }

    fn is_signed(&self, owner: PublicKey, name: &str) -> bool {
        let says = |claim, key, it| self.statement(claim, owner, name).is_signed(key, it);
        match &self.acceptance {
            Some(acceptance) => {
                says(Claim::Rotated, self.from, &self.signature)
                    && says(Claim::Accepted, self.to, acceptance)
            }
            None => says(Claim::Replaced, owner, &self.signature),
        }
    }

    pub fn change(&self, name: &str) -> KeyChange {
        let (from, to, date, by_owner) = (self.from, self.to, self.date, self.is_by_owner());
        let (old, new) = (from.short(), to.short());
        let message = match by_owner {
            true => format!(
                "On {date} the registry's owner gave {name} to a new key ({new}). The old one \
                 ({old}) did not sign this: it may have been lost or stolen."
            ),
            false => format!(
                "On {date} the publisher of {name} moved to a new key ({new}), and signed the \
                 change with the old one ({old})."
            ),
        };
        KeyChange { from, to, date, by_owner, message }
    }
}

/// The sound handovers of one name, by the key that each retires.
#[derive(Default)]
pub struct Handovers(BTreeMap<PublicKey, Handover>);

impl Handovers {
    pub fn of(&self, key: PublicKey) -> Option<&Handover> {
        self.0.get(&key)
    }

    pub fn all(&self) -> impl Iterator<Item = &Handover> {
        self.0.values()
    }

    /// The handovers that lead on from a key, in order.
    pub fn after(&self, key: PublicKey) -> impl Iterator<Item = &Handover> {
        iter::successors(self.of(key), |handover| self.of(handover.to)).take(self.0.len())
    }

    /// The key that now stands for this one.
    pub fn holder(&self, key: PublicKey) -> PublicKey {
        self.after(key).last().map_or(key, |handover| handover.to)
    }

    pub fn leads(&self, from: PublicKey, to: PublicKey) -> bool {
        self.after(from).any(|handover| handover.to == to)
    }

    /// The handovers between two keys, whichever came first. `None` if neither led to the other.
    pub fn between(&self, one: PublicKey, other: PublicKey) -> Option<Vec<&Handover>> {
        let (from, to) = if self.leads(one, other) { (one, other) } else { (other, one) };
        (from == to || self.leads(from, to))
            .then(|| self.after(from).take_while(|handover| handover.from != to).collect())
    }

    /// Every change in the line that this key is part of, oldest first.
    pub fn changes(&self, name: &str, key: PublicKey) -> Vec<KeyChange> {
        let mut line: Vec<_> =
            self.all().filter(|it| self.holder(it.from) == self.holder(key)).collect();
        line.sort_by_cached_key(|handover| self.after(handover.from).count());
        line.iter().rev().map(|handover| handover.change(name)).collect()
    }

    /// Refuses a version that a key signed after it was retired.
    pub fn admit(&self, release: &Release) -> Result<()> {
        let Release { name, version, publisher, digest, .. } = release;
        match self.of(*publisher).filter(|handover| !handover.published.contains(digest)) {
            Some(Handover { date, .. }) => Err(Error::Untrusted(format!(
                "{name} {version} is signed by {publisher}, which was retired on {date}. The \
                 registry's owner should yank it."
            ))),
            None => Ok(()),
        }
    }

    /// Whether a yank of the version by this key counts as its publisher's.
    pub fn may_yank(&self, key: PublicKey, release: &Release) -> bool {
        key == self.holder(release.publisher)
            || self
                .after(release.publisher)
                .any(|handover| handover.from == key && handover.yanked.contains(&release.digest))
    }
}

impl Index<'_> {
    pub fn handovers(&self, name: &str) -> Handovers {
        let signed = self.keys(name, Keyed::Successor).filter_map(|key| {
            let handover: Handover = self.record(&Keyed::Successor.path(name, key)).ok()??;
            (handover.from == key && handover.is_signed(self.owner, name))
                .then_some((key, handover))
        });
        let mut handovers = Handovers(signed.collect());
        // A circle would bring a retired key back.
        let keys = handovers.0.keys().copied();
        let circling: Vec<_> = keys.filter(|&key| handovers.leads(key, key)).collect();
        handovers.0.retain(|key, _| !circling.contains(key));
        handovers
    }
}
