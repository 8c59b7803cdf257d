//! Settings and secrets. Sensitive values are encrypted; the others stay readable while the key
//! is out of reach.

pub(crate) mod cipher;
mod keys;
pub(crate) mod place;

use std::sync::{Arc, Mutex, MutexGuard};

use rusqlite::params;

use self::keys::OpenKey;
pub use self::place::KeyPlace;
use crate::database::{row, rows};
use crate::{Error, Result, Store};

const MAX_VALUE_BYTES: usize = 64 << 10;

/// Called only when a passphrase is needed.
pub type PassphraseSource = Arc<dyn Fn() -> Option<String> + Send + Sync>;

pub struct Vault {
    store: Arc<Store>,
    preferred_place: Option<KeyPlace>,
    passphrase: PassphraseSource,
    key: Mutex<Option<OpenKey>>,
}

#[derive(Debug, Clone, Copy)]
pub struct SettingId<'a> {
    pub package: &'a str,
    pub key: &'a str,
    /// `None` for the household's value.
    pub room: Option<&'a str>,
}

impl SettingId<'_> {
    fn room_column(&self) -> &str {
        self.room.unwrap_or_default()
    }

    /// Bound into the ciphertext, so that a value cannot be moved to another row.
    fn context(&self) -> Vec<u8> {
        let room = self.room_column().to_ascii_lowercase();
        format!("jarvis setting 1\0{}\0{}\0{room}", self.package, self.key).into_bytes()
    }

    fn damaged(&self) -> Error {
        Error::DamagedSecret { package: self.package.to_owned(), key: self.key.to_owned() }
    }
}

/// What may be shown of a setting.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct StoredSetting {
    pub package: String,
    pub key: String,
    pub room: Option<String>,
    /// `None` if it is sensitive.
    pub value: Option<String>,
}

impl Vault {
    /// Touches no key until a sensitive value is read or written. `preferred_place` is where a
    /// first key goes.
    pub fn new(
        store: Arc<Store>,
        preferred_place: Option<KeyPlace>,
        passphrase: PassphraseSource,
    ) -> Self {
        Self { store, preferred_place, passphrase, key: Mutex::new(None) }
    }

    pub fn get(&self, id: SettingId) -> Result<Option<String>> {
        let read = || {
            let sql =
                "SELECT value, sensitive FROM settings WHERE package = ? AND key = ? AND room = ?";
            row(&self.store.read(), sql, [id.package, id.key, id.room_column()], |row| {
                Ok((row.get::<_, Vec<u8>>(0)?, row.get::<_, bool>(1)?))
            })
        };
        // The second try is for a key that another process rotated between the two reads.
        for _ in 0..2 {
            let plain = match read()? {
                None => return Ok(None),
                Some((plain, false)) => Some(plain),
                Some((sealed, true)) => self
                    .existing_key()?
                    .and_then(|open| open.key.open(&sealed, &id.context()))
                    .map(|plain| plain.to_vec()),
            };
            if let Some(plain) = plain {
                return String::from_utf8(plain).map(Some).map_err(|_| id.damaged());
            }
        }
        Err(id.damaged())
    }

    /// Needs no key.
    pub fn is_set(&self, id: SettingId) -> Result<bool> {
        let sql = "SELECT 1 FROM settings WHERE package = ? AND key = ? AND room = ?";
        Ok(self.store.read().prepare_cached(sql)?.exists([id.package, id.key, id.room_column()])?)
    }

    pub fn set(&self, id: SettingId, value: &str, sensitive: bool) -> Result<()> {
        if value.len() > MAX_VALUE_BYTES {
            let limit = MAX_VALUE_BYTES >> 10;
            return Err(Error::Limit(format!(
                "The value of {} is over the limit of {limit} KB.",
                id.key
            )));
        }
        let key = sensitive.then(|| self.key_for_writing()).transpose()?;
        self.store.write(|transaction| {
            let stored = match &key {
                Some(open) if !open.is_current(transaction)? => return Err(Error::Busy),
                Some(open) => open.key.seal(value.as_bytes(), &id.context())?,
                None => value.as_bytes().to_vec(),
            };
            transaction.execute(
                "INSERT OR REPLACE INTO settings VALUES (?, ?, ?, ?, ?)",
                params![id.package, id.key, id.room_column(), stored, sensitive],
            )?;
            Ok(())
        })
    }

    /// Says whether there was a value.
    pub fn remove(&self, id: SettingId) -> Result<bool> {
        let sql = "DELETE FROM settings WHERE package = ? AND key = ? AND room = ?";
        Ok(self.store.read().execute(sql, [id.package, id.key, id.room_column()])? > 0)
    }

    /// Needs no key.
    pub fn list(&self) -> Result<Vec<StoredSetting>> {
        let sql = "SELECT package, key, nullif(room, ''), iif(sensitive, NULL, CAST(value AS TEXT))
                   FROM settings ORDER BY package, key, room";
        rows(&self.store.read(), sql, [], |row| {
            Ok(StoredSetting {
                package: row.get(0)?,
                key: row.get(1)?,
                room: row.get(2)?,
                value: row.get(3)?,
            })
        })
    }

    /// Every sensitive value, so that they can be kept out of what is logged, stored and prompted.
    pub fn sensitive_values(&self) -> Result<Vec<String>> {
        let mut values = Vec::new();
        for StoredSetting { package, key, room, .. } in
            self.list()?.iter().filter(|s| s.value.is_none())
        {
            match self.get(SettingId { package, key, room: room.as_deref() }) {
                Err(Error::DamagedSecret { .. }) => {}
                value => values.extend(value?),
            }
        }
        Ok(values)
    }

    pub(crate) fn store(&self) -> &Store {
        &self.store
    }

    fn cached_key(&self) -> MutexGuard<'_, Option<OpenKey>> {
        jarvis_types::lock(&self.key)
    }
}
