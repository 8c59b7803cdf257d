//! The packages that ship inside the binary.

use std::collections::BTreeSet;

use super::state::State;
use super::{Pantry, Source, consistency};
use crate::{Package, Result};

type BundledFiles = &'static [(&'static str, &'static [u8])];

#[derive(Clone, Copy)]
pub struct Bundle {
    /// Changes whenever any of the files does.
    pub fingerprint: &'static str,
    /// Each package's name and files.
    pub packages: &'static [(&'static str, BundledFiles)],
}

impl Bundle {
    pub const EMPTY: Self = Self { fingerprint: "", packages: &[] };

    pub(crate) fn has(&self, name: &str) -> bool {
        self.packages.iter().any(|(bundled, _)| *bundled == name)
    }

    pub(crate) fn package(&self, name: &str) -> Option<Result<Package>> {
        let (_, files) = self.packages.iter().find(|(bundled, _)| *bundled == name)?;
        Some(Package::from_files(files))
    }
}

impl Pantry {
    pub(super) fn is_in_step_with_bundle(&self, state: &State) -> bool {
        state.bundle.fingerprint.as_deref() == Some(self.bundle.fingerprint)
    }

    /// Installs this binary's packages, except where the user has removed, pinned or replaced one.
    /// Optional ones wait until they are asked for or needed. Choosing the binary was the consent;
    /// revocations hold.
    pub(super) fn follow_bundle(&self, state: &mut State) -> Result<()> {
        if self.is_in_step_with_bundle(state) {
            return Ok(());
        }
        state.bundle.fingerprint = Some(self.bundle.fingerprint.to_owned());
        state.bundle.faults.clear();
        state.packages.retain(|name, record| {
            record.current.source != Source::Bundled
                || record.choices.pinned
                || self.bundle.has(name)
        });
        // A package that cannot move without breaking another, or that needs one which the user has
        // removed or pinned, stays as it is. That may hold back others in turn.
        let mut held = BTreeSet::new();
        loop {
            let mut next = state.clone();
            self.take_bundle(&mut next, &held)?;
            let has_moved = |name: &&String| {
                next.packages
                    .get(*name)
                    .is_some_and(|now| now.current != state.packages[*name].current)
            };
            let fault = state.packages.keys().filter(has_moved).find_map(|name| {
                let fault = consistency::check(&next, name).err()?;
                consistency::check(state, name).is_ok().then(|| (name.clone(), fault))
            });
            let Some((name, fault)) = fault else {
                *state = next;
                return Ok(());
            };
            log::warn!("{name} stays at its version. With the new one: {fault}");
            held.insert(name);
        }
    }

    fn take_bundle(&self, state: &mut State, held: &BTreeSet<String>) -> Result<()> {
        let mut newcomers = Vec::new();
        let mut optional = Vec::new();
        for &(name, files) in self.bundle.packages {
            let record = state.packages.get(name);
            let is_wanted = record.map_or(!state.bundle.declined.contains(name), |record| {
                record.current.source == Source::Bundled && !record.choices.pinned
            });
            if !is_wanted || held.contains(name) {
                continue;
            }
            match Package::from_files(files) {
                Ok(package) if package.manifest().package.optional && record.is_none() => {
                    optional.push((name, package));
                }
                Ok(package) => {
                    newcomers.extend(record.is_none().then_some(name));
                    self.admit(state, &package, &Source::Bundled)?;
                }
                Err(error) => {
                    state.packages.remove(name);
                    state.bundle.faults.insert(name.to_owned(), error.to_string());
                }
            }
        }
        while let Some(needed) = optional.iter().position(|(name, _)| is_needed(state, name)) {
            let (name, package) = optional.swap_remove(needed);
            newcomers.push(name);
            self.admit(state, &package, &Source::Bundled)?;
        }
        // A package that the user already has keeps its commands.
        for name in newcomers {
            if let Err(error) = consistency::check(state, name) {
                log::warn!("{name} is installed but disabled. {error}");
                state.choices(name)?.disabled = true;
            }
        }
        Ok(())
    }
}

/// Only our own packages can bring one in unasked.
fn is_needed(state: &State, name: &str) -> bool {
    let mut editions = state.packages.values().map(|record| &record.current);
    editions.any(|it| it.source == Source::Bundled && it.dependencies.contains_key(name))
}
