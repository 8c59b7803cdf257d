//! What the user can decide about an installed package.

use jarvis_types::Grant;

use super::{Pantry, consistency};
use crate::{Error, Result};

impl Pantry {
    /// Removes the packages together. Their names stay bound to where they came from.
    pub fn remove(&self, names: &[String]) -> Result<()> {
        self.change(|state| {
            for name in names {
                if !state.bundle.faults.contains_key(name) {
                    state.record(name)?;
                }
            }
            names.iter().for_each(|name| state.leave(name));
            names.iter().try_for_each(|name| consistency::check(state, name))
        })
    }

    /// Whether the package was removed, and has not been purged.
    pub fn was_removed(&self, name: &str) -> Result<bool> {
        let state = self.state()?;
        Ok(state.heritage.contains_key(name) && !state.packages.contains_key(name))
    }

    /// The removed packages whose data is kept.
    pub fn removed(&self) -> Result<Vec<String>> {
        let state = self.state()?;
        let names = state.heritage.keys().filter(|name| !state.packages.contains_key(*name));
        Ok(names.cloned().collect())
    }

    /// Frees a removed package's name for any source. Call it after deleting the package's data.
    pub fn forget(&self, name: &str) -> Result<()> {
        self.change(|state| {
            if state.packages.contains_key(name) {
                return Err(Error::Overtaken(name.to_owned()));
            }
            state.heritage.remove(name);
            Ok(())
        })
    }

    pub fn set_enabled(&self, name: &str, enabled: bool) -> Result<()> {
        self.change(|state| {
            state.choices(name)?.disabled = !enabled;
            consistency::check(state, name)
        })
    }

    pub fn set_pinned(&self, name: &str, pinned: bool) -> Result<()> {
        self.change(|state| state.choices(name).map(|choices| choices.pinned = pinned))
    }

    /// Revokes or restores one of the grants that the manifest asks for. `id` is a grant's id,
    /// or the part before a colon for all of a kind, as in `network`.
    pub fn set_granted(&self, name: &str, id: &str, granted: bool) -> Result<Vec<Grant>> {
        self.change(|state| {
            let permissions =
                self.stored(name, &state.record(name)?.current).manifest()?.permissions;
            let (named, others): (Vec<_>, Vec<_>) =
                permissions.grants().into_iter().partition(|grant| is_named(grant, id));
            if named.is_empty() {
                let ids: Vec<_> = others.iter().map(|grant| grant.id.as_str()).collect();
                let asked = if ids.is_empty() { "nothing".to_owned() } else { ids.join(", ") };
                let message = format!("{name} does not ask for {id:?}. It asks for {asked}.");
                return Err(Error::NotFound(message));
            }
            let revoked = &mut state.choices(name)?.revoked;
            revoked.retain(|id| named.iter().all(|grant| grant.id != *id));
            if !granted {
                revoked.extend(named.iter().map(|grant| grant.id.clone()));
            }
            let held = permissions.without(revoked).grants();
            if granted && !named.iter().all(|grant| held.contains(grant)) {
                return Err(Error::Conflict(format!(
                    "{id} rests on another grant that is revoked ({}). Grant that one first.",
                    revoked.join(", ")
                )));
            }
            Ok(named)
        })
    }
}

fn is_named(grant: &Grant, id: &str) -> bool {
    let (kind, rule) = grant.id.split_once(':').unwrap_or_default();
    !id.is_empty() && [&grant.id, kind, rule].iter().any(|name| name.eq_ignore_ascii_case(id))
}
