//! A file that says exactly which packages a home has, so that another can have the same.

use std::collections::BTreeMap;
use std::path::Path;

use semver::Version;
use serde::{Deserialize, Serialize};

use super::{Offer, local_offer};
use crate::disk::{self, FORMAT, Stored};
use crate::git::{Address, Progress};
use crate::home::state::{Choices, State, Subscription};
use crate::{Error, Pantry, Plan, RegistryInfo, Result, Source, check_name};

const MAX_BYTES: u64 = 1 << 20;

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LockFile {
    format: u32,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    registries: BTreeMap<String, Subscription>,
    packages: BTreeMap<String, Locked>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Locked {
    version: Version,
    digest: String,
    #[serde(flatten)]
    choices: Choices,
    source: Source,
}

impl Stored for LockFile {
    fn format(&self) -> u32 {
        self.format
    }
}

impl LockFile {
    pub fn read(path: &Path) -> Result<Self> {
        let lock = Self::from_toml(path, &disk::read(path, MAX_BYTES)?)?;
        let mut names = lock.packages.keys().chain(lock.registries.keys());
        names.try_for_each(|name| check_name(name)).map_err(|cause| Error::file(path, cause))?;
        Ok(lock)
    }

    pub fn text(&self) -> Result<String> {
        let heading = "# To have these packages: jarvis pantry install --lock FILE";
        Ok(format!("{heading}\n{}", self.to_toml()?))
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        jarvis_disk::rewrite(path, self.text()?.as_bytes()).map_err(Error::io("write", path))
    }
}

impl Pantry {
    pub fn lock_file(&self) -> Result<LockFile> {
        let State { packages, registries, .. } = self.state()?;
        let packages = packages.into_iter().map(|(name, record)| {
            let (current, choices) = (record.current, record.choices);
            let (version, digest, source) = (current.version, current.digest, current.source);
            (name, Locked { version, digest, choices, source })
        });
        Ok(LockFile { format: FORMAT, registries, packages: packages.collect() })
    }

    /// Plans having the lock file's packages and no others, yanked versions included. It fetches
    /// the registries that this home doesn't have yet.
    pub fn plan_lock(&self, lock: &LockFile, report: &mut dyn FnMut(Progress)) -> Result<Plan> {
        let mut state = self.state()?;
        let mut plan = Plan::default();
        // The same registry may go by another name here.
        let mut names = BTreeMap::new();
        for (name, locked) in &lock.registries {
            let mut known = state.registries.iter().filter(|(_, it)| it.owner == locked.owner);
            if let Some((own, _)) = known.find(|(own, it)| it.url == locked.url || *own == name) {
                names.insert(name, own.clone());
                continue;
            }
            let (url, owner) = (Address::parse(&locked.url)?.into_url(), locked.owner);
            state.subscribe(name, &Subscription { url: url.clone(), owner })?;
            self.fetch(&url, Some(owner), report)?;
            plan.registries.push(RegistryInfo { name: name.clone(), url, owner });
        }
        for (name, locked) in &lock.packages {
            let mut source = locked.source.clone();
            if let Source::Registry { name, .. } = &mut source {
                *name = names.get(name).unwrap_or(name).clone();
            }
            self.plan_locked(&state, &mut plan, name, locked, &source)?;
        }
        let extra = state.packages.keys().filter(|name| !lock.packages.contains_key(*name));
        plan.removals = extra.cloned().collect();
        Ok(plan)
    }

    fn plan_locked(
        &self,
        state: &State,
        plan: &mut Plan,
        name: &str,
        locked: &Locked,
        source: &Source,
    ) -> Result<()> {
        let record = state.packages.get(name);
        let has = |digest: &str| {
            record.is_some_and(|it| it.current.digest == digest && self.is_intact(name, it))
        };
        if !has(&locked.digest) {
            let offer = self.locked_offer(state, name, locked, source)?;
            if offer.yanked {
                plan.notes.push(format!("{name} {} has been yanked since.", offer.version));
            }
            if offer.version != locked.version {
                let (ours, theirs) = (&offer.version, &locked.version);
                plan.notes.push(format!("This Jarvis comes with {name} {ours}, and not {theirs}."));
            }
            if !has(&offer.digest) {
                plan.notes.extend(self.key_news(state, name, source));
                plan.steps.push(self.step_for(state, &offer)?);
            }
        }
        // A lock file can take a permission away, and never gives back one that was revoked here.
        let own = record.map(|record| record.choices.clone()).unwrap_or_default();
        let mut revoked = own.revoked.clone();
        revoked
            .extend(locked.choices.revoked.iter().filter(|id| !own.revoked.contains(id)).cloned());
        let choices = Choices { revoked, ..locked.choices };
        if choices != own {
            plan.choices.push((name.to_owned(), choices));
        }
        Ok(())
    }

    fn locked_offer(
        &self,
        state: &State,
        name: &str,
        locked: &Locked,
        source: &Source,
    ) -> Result<Offer> {
        let version = &locked.version;
        let offers = match source {
            // These belong to the binary, and another build of it has other bytes.
            Source::Bundled => self.bundled(name)?,
            Source::Local { folder } if !folder.is_dir() => Vec::new(),
            Source::Local { folder } => vec![local_offer(folder)?],
            Source::Registry { name: registry, .. } => self.published(state, registry, name)?,
        };
        let is_bundled = *source == Source::Bundled;
        let offer = offers.into_iter().find(|offer| is_bundled || offer.version == *version);
        let offer = offer.ok_or_else(|| {
            Error::NotFound(format!(
                "The lock file takes {name} {version} from {source}, and it is not there. Install it \
                 first, or delete it from the lock file."
            ))
        })?;
        let is_same = offer.digest == locked.digest && self.unwrap_offer(&offer)?.name() == name;
        let is_signed_alike = !matches!(source, Source::Registry { .. }) || offer.source == *source;
        if is_bundled || (is_same && is_signed_alike) {
            return Ok(offer);
        }
        Err(Error::Untrusted(format!(
            "{name} {version} in {source} has other files or another publisher than the lock file \
             records. Find out which is right, then make the lock file again."
        )))
    }
}
