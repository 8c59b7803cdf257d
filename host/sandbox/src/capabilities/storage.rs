//! The package's own keys and values.

use jarvis_types::permissions::STORAGE;

use crate::Served;
use crate::bindings::{Answer, storage};
use crate::instance::HostState;
use crate::limits::{self, check_size};

capability!(storage "storage" |_| Some(STORAGE));

pub trait Storage: Send + Sync {
    fn get(&self, key: &str) -> Served<Option<Vec<u8>>>;
    /// With no value, deletes the key.
    fn set(&self, key: &str, value: Option<&[u8]>, expires_in_ms: Option<u64>) -> Served<()>;
    fn keys(&self, prefix: &str) -> Served<Vec<String>>;
    fn swap(&self, key: &str, expected: Option<&[u8]>, value: Option<&[u8]>) -> Served<bool>;
}

/// A thousand years: as good as for ever, and safe to add to a timestamp.
const LONGEST_LIFE_MS: u64 = 1000 * 365 * 24 * 60 * 60 * 1000;

impl HostState {
    pub(super) fn storage(&self, key: &str, value: Option<&[u8]>) -> Served<&dyn Storage> {
        let storage = self.context.granted::<dyn Storage>(STORAGE)?;
        check_size("A storage key", key.len(), limits::NAME_BYTES)?;
        check_size("A stored value", value.map_or(0, <[u8]>::len), limits::STORED_VALUE_BYTES)?;
        Ok(storage)
    }
}

impl storage::Host for HostState {
    fn get(&mut self, key: String) -> Answer<Option<Vec<u8>>> {
        Ok(self.storage(&key, None)?.get(&key)?)
    }

    fn set(&mut self, key: String, value: Vec<u8>, expires_in_ms: Option<u64>) -> Answer<()> {
        let expires_in_ms = expires_in_ms.map(|ms| ms.min(LONGEST_LIFE_MS));
        Ok(self.storage(&key, Some(&value))?.set(&key, Some(&value), expires_in_ms)?)
    }

    fn delete(&mut self, key: String) -> Answer<()> {
        Ok(self.storage(&key, None)?.set(&key, None, None)?)
    }

    fn keys(&mut self, prefix: String) -> Answer<Vec<String>> {
        Ok(self.storage(&prefix, None)?.keys(&prefix)?)
    }

    fn swap(
        &mut self,
        key: String,
        expected: Option<Vec<u8>>,
        value: Option<Vec<u8>>,
    ) -> Answer<bool> {
        let (expected, value) = (expected.as_deref(), value.as_deref());
        Ok(self.storage(&key, value)?.swap(&key, expected, value)?)
    }
}
