//! The packages that ship inside the binary.

use super::state::State;
use super::{Pantry, Source, harmony};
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
    /// Optional ones wait to be asked for. Choosing the binary was the consent; revocations hold.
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
        let mut newcomers = Vec::new();
        for &(name, files) in self.bundle.packages {
            let record = state.packages.get(name);
            let is_wanted = record.map_or(!state.bundle.declined.contains(name), |record| {
                record.current.source == Source::Bundled && !record.choices.pinned
            });
            if !is_wanted {
                continue;
            }
            match Package::from_files(files) {
                Ok(package) if package.manifest().package.optional && record.is_none() => {}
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
        // A package that the user already has keeps its commands.
        for name in newcomers {
            if let Err(error) = harmony::check(state, name) {
                log::warn!("{name} is installed but disabled. {error}");
                state.choices(name)?.disabled = true;
            }
        }
        Ok(())
    }
}
