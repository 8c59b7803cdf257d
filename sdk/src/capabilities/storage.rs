//! The package's own keys and values, kept as JSON. Needs `storage = true`.
//!
//! A write is on disk when it returns. What is stored outlives updates and rollbacks, so put a
//! version in the key, as in `v1/cups`, and use a new key when the value's form changes.
//!
//! ```
//! # use jarvis_sdk::prelude::*;
//! let cups = storage::update("cups", |cups: &mut u32| {
//!     *cups += 1;
//!     Ok(*cups)
//! })?;
//! assert_eq!(storage::get("cups")?, Some(cups));
//! storage::set_expiring("forecast", "rain", Duration::from_secs(600))?;
//! # Ok::<(), Error>(())
//! ```

use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Context, Error, Result, host, message};

const UPDATE_ATTEMPTS: usize = 100;

pub fn get<T: DeserializeOwned>(key: &str) -> Result<Option<T>> {
    get_bytes(key)?.map(|bytes| decode(key, &bytes)).transpose()
}

pub fn set<T: Serialize + ?Sized>(key: &str, value: &T) -> Result<()> {
    set_bytes(key, &serde_json::to_vec(value)?)
}

/// Stores a value that is gone after `lifetime`.
pub fn set_expiring<T: Serialize + ?Sized>(key: &str, value: &T, lifetime: Duration) -> Result<()> {
    host::storage_set(key, &serde_json::to_vec(value)?, Some(lifetime))
}

pub fn delete(key: &str) -> Result<()> {
    host::storage_delete(key)
}

/// The keys that start with `prefix`.
pub fn keys(prefix: &str) -> Result<Vec<String>> {
    host::storage_keys(prefix)
}

pub fn get_bytes(key: &str) -> Result<Option<Vec<u8>>> {
    host::storage_get(key)
}

pub fn set_bytes(key: &str, value: &[u8]) -> Result<()> {
    host::storage_set(key, value, None)
}

/// Changes a value, starting from the default if there is none, without losing a change that
/// another call makes at the same time.
///
/// `change` runs again if another call wrote first, so it should do nothing but change the value.
/// If it fails, nothing is written.
pub fn update<T, R>(key: &str, change: impl FnMut(&mut T) -> Result<R>) -> Result<R>
where
    T: Serialize + DeserializeOwned + Default,
{
    update_by(key, change, |old, new, _| {
        Ok(old == Some(new) || host::storage_swap(key, old, Some(new))?)
    })
}

/// `swap` is given the old bytes, the new ones and their value, and says whether it wrote.
pub(crate) fn update_by<T, R>(
    key: &str,
    mut change: impl FnMut(&mut T) -> Result<R>,
    swap: impl Fn(Option<&[u8]>, &[u8], &T) -> Result<bool>,
) -> Result<R>
where
    T: Serialize + DeserializeOwned + Default,
{
    for _ in 0..UPDATE_ATTEMPTS {
        let old = get_bytes(key)?;
        let mut value =
            old.as_ref().map_or_else(|| Ok(T::default()), |bytes| decode(key, bytes))?;
        let result = change(&mut value)?;
        if swap(old.as_deref(), &serde_json::to_vec(&value)?, &value)? {
            return Ok(result);
        }
    }
    Err(Error::limit(message!("jarvis-storage-busy", key)))
}

fn decode<T: DeserializeOwned>(key: &str, bytes: &[u8]) -> Result<T> {
    serde_json::from_slice(bytes).with_context(|| message!("jarvis-storage-unreadable", key))
}
