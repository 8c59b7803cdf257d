//! The packages of one home.
//!
//! Readers take no lock: they read `state.json`, which names folders that never change. Writers
//! take turns, put the folders in place, and then replace that file.

mod bundle;
mod choices;
mod consistency;
mod origin;
mod plan;
mod snapshot;
pub(crate) mod state;
mod store;

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

pub use bundle::Bundle;
use jarvis_network::Reach;
pub(crate) use origin::takeover;
pub use plan::{Inspector, Plan, Step};
pub use snapshot::{Damaged, Installed, Snapshot};
pub use state::Source;
use state::State;
use store::Store;

use crate::disk::{self, FORMAT, Stored};
use crate::{Error, Result};

#[derive(Clone)]
pub struct Pantry {
    pub(crate) folder: PathBuf,
    pub(crate) bundle: Bundle,
    pub(crate) reach: Reach,
}

impl Pantry {
    /// Opens the folder, and installs the bundled packages if this binary is new to it.
    pub fn open(folder: &Path, bundle: Bundle) -> Result<Self> {
        let pantry = Self { folder: folder.to_owned(), bundle, reach: Reach::default() };
        let state = pantry.state()?;
        if !pantry.is_in_step_with_bundle(&state) {
            match pantry.change(|state| pantry.follow_bundle(state)) {
                Err(error @ Error::DiskFull) if !state.packages.is_empty() => {
                    log::warn!("The packages of the earlier Jarvis stay in use. {error}");
                }
                outcome => outcome?,
            }
        }
        Ok(pantry)
    }

    /// Registries that are further away are neither fetched nor pushed to.
    pub fn within(self, reach: Reach) -> Self {
        Self { reach, ..self }
    }

    fn store(&self) -> Store {
        Store(self.folder.join("store"))
    }

    fn state_path(&self) -> PathBuf {
        self.folder.join("state.json")
    }

    pub(crate) fn state(&self) -> Result<State> {
        Ok(self.read_state()?.0)
    }

    fn read_state(&self) -> Result<(State, Option<File>)> {
        let path = self.state_path();
        let mut file = match File::open(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Default::default()),
            opened => opened.map_err(Error::io("read", &path))?,
        };
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(Error::io("read", &path))?;
        match State::from_json(&path, &bytes) {
            Err(damage @ Error::File { .. }) => Err(Error::DamagedState(Box::new(damage))),
            state => Ok((state?, Some(file))),
        }
    }

    /// Edits the state under the lock, and commits it if the edit succeeds.
    pub(crate) fn change<T>(&self, edit: impl FnOnce(&mut State) -> Result<T>) -> Result<T> {
        let _lock = disk::lock(&self.folder.join("state.lock"))?;
        let before = self.state()?;
        let mut state = before.clone();
        let value = edit(&mut state)?;
        state.format = FORMAT;
        let (store, in_use) = (self.store(), state.digests());
        before.digests().difference(&in_use).for_each(|digest| store.retire(digest));
        // Written even if equal: files may have been mended, and running hosts should look again.
        disk::replace(&self.state_path(), &state.to_json()?)?;
        store.sweep(&in_use);
        Ok(value)
    }
}
