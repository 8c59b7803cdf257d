//! The vault's key, and the backups that carry what it locks.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use jarvis_store::KeyPlace;
use jarvis_store::backup::{self, NewKey};

use super::passphrase::{first_key_place, passphrase_from_environment};
use super::values::Settings;
use crate::config::Config;
use crate::error::Result;
use crate::paths::Paths;

impl Settings {
    /// Whether the vault wants a passphrase that the environment doesn't give.
    pub fn needs_passphrase(&self) -> Result<bool> {
        let place = self.vault.key_place()?.or(self.home.config.vault.key);
        Ok(place == Some(KeyPlace::Passphrase) && passphrase_from_environment().is_none())
    }

    pub fn unlock(&self, passphrase: String) -> Result<()> {
        self.typed_passphrase.get_or_init(|| passphrase);
        Ok(self.vault.unlock()?)
    }

    /// Where the key is kept, or `None` before the first secret.
    pub fn key_place(&self) -> Result<Option<KeyPlace>> {
        Ok(self.vault.key_place()?)
    }

    pub fn rotate_key(
        &self,
        place: Option<KeyPlace>,
        new_passphrase: Option<&str>,
    ) -> Result<KeyPlace> {
        Ok(self.vault.rotate(place, new_passphrase)?)
    }

    /// Deletes every sensitive value, for when the key is lost. Returns how many there were.
    pub fn reset_vault(&self) -> Result<usize> {
        Ok(self.vault.reset()?)
    }

    pub fn back_up(&self, file: &Path, passphrase: &str) -> Result<()> {
        Ok(backup::create(&self.vault, file, passphrase)?)
    }
}

/// Works on a home that cannot be opened. Returns the folder that holds what was replaced.
pub fn restore(paths: &Paths, file: &Path, passphrase: &str) -> Result<Option<PathBuf>> {
    let place = first_key_place(&Config::load(paths).unwrap_or_default());
    let new_key = NewKey { place, passphrase: Arc::new(passphrase_from_environment) };
    Ok(backup::restore(&paths.home, file, passphrase, new_key)?)
}
