//! The package's own keys and values.

use crate::bindings::{Answer, storage};
use crate::instance::HostState;
use crate::limits::{self, check_size};
use crate::{Served, Services, permission};

/// A thousand years: as good as for ever, and safe to add to a timestamp.
const LONGEST_LIFE_MS: u64 = 1000 * 365 * 24 * 60 * 60 * 1000;

impl HostState {
    fn storage(&self, key: &str, value: Option<&[u8]>) -> Served<&dyn Services> {
        self.context.require(permission::STORAGE)?;
        check_size("A storage key", key.len(), limits::NAME_BYTES)?;
        check_size("A stored value", value.map_or(0, <[u8]>::len), limits::STORED_VALUE_BYTES)?;
        Ok(&*self.context.services)
    }
}

impl storage::Host for HostState {
    fn get(&mut self, key: String) -> Answer<Option<Vec<u8>>> {
        Ok(self.storage(&key, None)?.storage_get(&key)?)
    }

    fn set(&mut self, key: String, value: Vec<u8>, expires_in_ms: Option<u64>) -> Answer<()> {
        let expires_in_ms = expires_in_ms.map(|ms| ms.min(LONGEST_LIFE_MS));
        Ok(self.storage(&key, Some(&value))?.storage_set(&key, &value, expires_in_ms)?)
    }

    fn delete(&mut self, key: String) -> Answer<()> {
        Ok(self.storage(&key, None)?.storage_delete(&key)?)
    }

    fn keys(&mut self, prefix: String) -> Answer<Vec<String>> {
        Ok(self.storage(&prefix, None)?.storage_keys(&prefix)?)
    }

    fn swap(
        &mut self,
        key: String,
        expected: Option<Vec<u8>>,
        value: Option<Vec<u8>>,
    ) -> Answer<bool> {
        let (expected, value) = (expected.as_deref(), value.as_deref());
        Ok(self.storage(&key, value)?.storage_swap(&key, expected, value)?)
    }
}
