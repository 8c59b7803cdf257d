//! A name stays with the registry and the key that it first came from, and with that key's heirs.

use super::state::{Record, State};
use super::{Pantry, Source};
use crate::index::handovers::Handovers;
use crate::{Error, Package, PublicKey, Result};

/// How the publishers of two sources are related.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kinship {
    /// They are one, or one signed the change to the other.
    Same,
    /// The registry's owner put one in place of the other.
    Replaced,
    Strangers,
}

impl Pantry {
    /// A registry with another owner has no say, even under the name of one that was removed.
    fn handovers(&self, state: &State, name: &str, source: &Source) -> Handovers {
        let owner = state.heritage.get(name).and_then(|heritage| heritage.owner);
        let found = self.consult(state, source, |index, _| {
            owner.is_none_or(|owner| owner == index.owner).then(|| index.handovers(name))
        });
        found.flatten().unwrap_or_default()
    }

    pub(super) fn kinship(&self, state: &State, name: &str, old: &Source, new: &Source) -> Kinship {
        if old == new {
            return Kinship::Same;
        }
        let Some((from, to)) = publishers(old, new) else { return Kinship::Strangers };
        match self.handovers(state, name, new).between(from, to) {
            Some(between) if between.iter().any(|it| it.is_by_owner()) => Kinship::Replaced,
            Some(_) => Kinship::Same,
            None => Kinship::Strangers,
        }
    }

    /// What has become of the key that this home knows for a name, or else of this source's.
    pub(crate) fn key_news(&self, state: &State, name: &str, source: &Source) -> Vec<String> {
        let known = state.origin(name).unwrap_or(source);
        let Some((key, _)) = publishers(known, source) else { return Vec::new() };
        self.handovers(state, name, source).after(key).map(|it| it.change(name).message).collect()
    }

    /// Pins the source's key if it is an heir of the pinned one. A pin never moves back.
    pub(super) fn follow_key(&self, state: &mut State, name: &str, source: &Source) {
        let keys = state.origin(name).and_then(|origin| publishers(origin, source));
        if keys.is_some_and(|(from, to)| self.handovers(state, name, source).leads(from, to))
            && let Some(heritage) = state.heritage.get_mut(name)
        {
            heritage.origin = Some(source.clone());
        }
    }

    pub(super) fn check_origin(
        &self,
        state: &State,
        package: &Package,
        source: &Source,
    ) -> Result<()> {
        let (name, version) = (package.name(), package.version());
        let (Source::Registry { name: registry, publisher }, Some(origin)) =
            (source, state.origin(name))
        else {
            return Ok(());
        };
        // A rollback must work with the registry gone.
        let mut known = state.packages.get(name).into_iter().flat_map(Record::editions);
        if known.any(|edition| edition.source == *source && edition.digest == package.digest())
            || self.kinship(state, name, origin, source) != Kinship::Strangers
        {
            return Ok(());
        }
        Err(match publishers(origin, source) {
            Some((pinned, _)) => Error::Untrusted(format!(
                "{name} {version} is signed by {publisher}, but this home first got it from \
                 {pinned}, which has not handed it over. {}",
                how_to_free(name)
            )),
            None => takeover(name, origin, registry),
        })
    }
}

/// The keys of two sources in one registry.
fn publishers(one: &Source, other: &Source) -> Option<(PublicKey, PublicKey)> {
    match (one, other) {
        (Source::Registry { name, publisher }, Source::Registry { publisher: theirs, .. }) => {
            other.is_shelf(Some(name)).then_some((*publisher, *theirs))
        }
        _ => None,
    }
}

pub(crate) fn takeover(name: &str, origin: &Source, registry: &str) -> Error {
    Error::Untrusted(format!(
        "This home got {name} from {origin}, so the registry {registry} cannot replace it. {}",
        how_to_free(name)
    ))
}

fn how_to_free(name: &str) -> String {
    format!(
        "If you trust the newcomer, first run `jarvis pantry remove --purge {name}`, which deletes \
         its data and settings."
    )
}

/// Catches a republished version even if the registry was removed and added again.
pub(super) fn check_unchanged(state: &State, package: &Package, source: &Source) -> Result<()> {
    let (name, version) = (package.name(), package.version());
    let mut known = state.packages.get(name).into_iter().flat_map(Record::editions);
    let was_other = known.any(|edition| {
        (&edition.source, &edition.version) == (source, version)
            && edition.digest != package.digest()
    });
    if was_other && matches!(source, Source::Registry { .. }) {
        return Err(Error::Untrusted(format!(
            "{name} {version} in {source} is not the {version} that this home installed from it. A \
             published version must never change. Tell the registry's owner."
        )));
    }
    Ok(())
}
