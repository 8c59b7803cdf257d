//! What is known of a package besides its files: its notes, its reviews and its keys.

use serde::Serialize;

use crate::home::state::State;
use crate::index::Index;
use crate::{KeyChange, Package, Pantry, PublicKey, Rating, ReleaseNote, Result, Review, Source};

#[derive(Debug, Clone, Default, Serialize, schemars::JsonSchema)]
pub struct Background {
    /// Newest first.
    pub release_notes: Vec<ReleaseNote>,
    pub rating: Option<Rating>,
    /// Newest first.
    pub reviews: Vec<Review>,
    /// Oldest first.
    pub key_changes: Vec<KeyChange>,
}

impl Index<'_> {
    pub fn background(&self, name: &str, publisher: PublicKey) -> Background {
        let reviews = self.reviews(name);
        Background {
            release_notes: self.notes(name, publisher),
            rating: Rating::of(&reviews),
            reviews,
            key_changes: self.handovers(name).changes(name, publisher),
        }
    }
}

impl Pantry {
    /// From the registry as last fetched, or from the folder as it is now.
    pub fn background(&self, package: &Package, source: &Source) -> Result<Background> {
        let (state, name) = (self.state()?, package.name());
        let published = self.consult(&state, source, |index, key| index.background(name, key));
        Ok(published.unwrap_or_else(|| Background {
            release_notes: self.release_notes(&state, package, source),
            ..Background::default()
        }))
    }

    pub(crate) fn release_notes(
        &self,
        state: &State,
        package: &Package,
        source: &Source,
    ) -> Vec<ReleaseNote> {
        match source {
            Source::Local { folder } if folder.is_dir() => {
                let notes = crate::read_changelog(folder);
                notes.inspect_err(|error| log::warn!("{error}")).ok().flatten()
            }
            _ => self.consult(state, source, |index, key| index.notes(package.name(), key)),
        }
        .unwrap_or_default()
    }

    /// Looks in a source's registry, with its publisher's key. `None` if the home has no copy of one.
    pub(crate) fn consult<T>(
        &self,
        state: &State,
        source: &Source,
        look: impl FnOnce(&Index, PublicKey) -> T,
    ) -> Option<T> {
        let Source::Registry { name, publisher } = source else { return None };
        let mirror = self.mirror(&state.registries.get(name)?.url).ok()?;
        let index = mirror.index().ok()?;
        Some(look(&index, *publisher))
    }
}
