//! Finding, making and rotating the vault's key.

use rusqlite::{Connection, params};

use super::cipher::{Key, random};
use super::place::{self, IF_LOST};
use super::{KeyPlace, SettingId, Vault};
use crate::database::{row, rows};
use crate::{Error, Result};

const PROOF_CONTEXT: &[u8] = b"jarvis vault proof 1";

/// The database's note of which key its secrets are under.
#[derive(Clone)]
pub(crate) struct KeyRecord {
    id: String,
    place: KeyPlace,
    proof: Vec<u8>,
}

#[derive(Clone)]
pub(crate) struct OpenKey {
    id: String,
    pub key: Key,
}

impl OpenKey {
    /// Inside a transaction, makes sure that no other process has rotated the key meanwhile.
    pub(super) fn is_current(&self, connection: &Connection) -> Result<bool> {
        Ok(key_record(connection)?.is_some_and(|record| record.id == self.id))
    }
}

fn key_record(connection: &Connection) -> Result<Option<KeyRecord>> {
    row(connection, "SELECT key_id, place, proof FROM vault", [], |row| {
        let place = serde_json::from_value(row.get::<_, String>(1)?.into())?;
        Ok(KeyRecord { id: row.get(0)?, place, proof: row.get(2)? })
    })
}

impl Vault {
    /// Where the key is kept, or `None` before the first secret.
    pub fn key_place(&self) -> Result<Option<KeyPlace>> {
        Ok(key_record(&self.store.read())?.map(|record| record.place))
    }

    /// Fails if there is a key and it cannot be had.
    pub fn unlock(&self) -> Result<()> {
        self.existing_key().map(drop)
    }

    /// Encrypts every secret again under a new key, kept in `place` or where the old one was.
    pub fn rotate(
        &self,
        place: Option<KeyPlace>,
        new_passphrase: Option<&str>,
    ) -> Result<KeyPlace> {
        let old = self.existing_key()?;
        let old_record = key_record(&self.store.read())?;
        let place = place.or(old_record.as_ref().map(|record| record.place));
        let new = self.replace_key(old.as_ref(), place, new_passphrase)?.ok_or(Error::Busy)?;
        if let Some(record) = old_record {
            place::discard(self.store.home(), &record.id, record.place);
        }
        self.store.erase_old_pages()?;
        Ok(new.place)
    }

    /// The way out when the key is lost: deletes every sensitive value, and says how many.
    pub fn reset(&self) -> Result<usize> {
        self.store.write(|transaction| {
            transaction.execute("DELETE FROM vault", [])?;
            Ok(transaction.execute("DELETE FROM settings WHERE sensitive", [])?)
        })
    }

    /// Moves a restored database from the key in its backup to one kept on this machine.
    pub(crate) fn adopt(&self, key: Key) -> Result<()> {
        let Some(record) = key_record(&self.store.read())? else { return Ok(()) };
        self.replace_key(Some(&OpenKey { id: record.id, key }), None, None).map(drop)
    }

    /// Never makes a key: one that cannot be had is an error.
    pub(crate) fn existing_key(&self) -> Result<Option<OpenKey>> {
        let Some(record) = key_record(&self.store.read())? else { return Ok(None) };
        let mut cached = self.cached_key();
        if let Some(open) = cached.as_ref().filter(|open| open.id == record.id) {
            return Ok(Some(open.clone()));
        }
        let key = match record.place {
            KeyPlace::Keyring => place::read_keyring(&record.id)?,
            KeyPlace::File => place::read_file(self.store.home(), &record.id)?,
            KeyPlace::Passphrase => {
                Key::from_passphrase(&self.passphrase()?, record.id.as_bytes())?
            }
        };
        if key.open(&record.proof, PROOF_CONTEXT).is_none() {
            let what = if record.place == KeyPlace::Passphrase { "passphrase" } else { "key" };
            return Err(Error::Locked(format!("That is not this vault's {what}. {IF_LOST}")));
        }
        Ok(Some(cached.insert(OpenKey { id: record.id, key }).clone()))
    }

    /// The key, made now if this vault has never had one.
    pub(super) fn key_for_writing(&self) -> Result<OpenKey> {
        if let Some(open) = self.existing_key()? {
            return Ok(open);
        }
        // If another process got there first, its key is the one.
        self.replace_key(None, None, None)?;
        self.existing_key()?.ok_or(Error::Busy)
    }

    /// Returns `None`, having changed nothing, if `old` is no longer the vault's key.
    fn replace_key(
        &self,
        old: Option<&OpenKey>,
        place: Option<KeyPlace>,
        passphrase: Option<&str>,
    ) -> Result<Option<KeyRecord>> {
        let (record, key) = self.make_key(place.or(self.preferred_place), passphrase)?;
        let replaced = self.store.write(|transaction| {
            if key_record(transaction)?.map(|record| record.id) != old.map(|old| old.id.clone()) {
                return Ok(false);
            }
            reencrypt(transaction, old, &key)?;
            transaction.execute(
                "INSERT OR REPLACE INTO vault VALUES (1, ?, ?, ?)",
                params![record.id, record.place.as_str(), record.proof],
            )?;
            Ok(true)
        })?;
        if !replaced {
            place::discard(self.store.home(), &record.id, record.place);
            return Ok(None);
        }
        *self.cached_key() = Some(OpenKey { id: record.id.clone(), key });
        Ok(Some(record))
    }

    /// With no place chosen: the keyring, or on a machine without one, a file.
    fn make_key(
        &self,
        place: Option<KeyPlace>,
        passphrase: Option<&str>,
    ) -> Result<(KeyRecord, Key)> {
        let id = hex::encode(random::<16>()?);
        let key = match (place, passphrase) {
            (Some(KeyPlace::Passphrase), Some(new)) => Key::from_passphrase(new, id.as_bytes())?,
            (Some(KeyPlace::Passphrase), None) => {
                Key::from_passphrase(&self.passphrase()?, id.as_bytes())?
            }
            _ => Key::generate()?,
        };
        let in_file = || place::write_file(self.store.home(), &id, &key).map(|()| KeyPlace::File);
        let in_keyring = || place::write_keyring(&id, &key).map(|()| KeyPlace::Keyring);
        let place = match place {
            Some(KeyPlace::Passphrase) => KeyPlace::Passphrase,
            Some(KeyPlace::File) => in_file()?,
            Some(KeyPlace::Keyring) => in_keyring()?,
            None => in_keyring().or_else(|_| in_file())?,
        };
        let proof = key.seal(&[], PROOF_CONTEXT)?;
        Ok((KeyRecord { id, place, proof }, key))
    }

    fn passphrase(&self) -> Result<zeroize::Zeroizing<String>> {
        (self.passphrase)().map(zeroize::Zeroizing::new).ok_or_else(|| {
            Error::Locked(
                "The vault needs its passphrase. Set JARVIS_PASSPHRASE, or JARVIS_PASSPHRASE_FILE \
                 to a file that holds it."
                    .to_owned(),
            )
        })
    }
}

fn reencrypt(connection: &Connection, old: Option<&OpenKey>, new: &Key) -> Result<()> {
    let sql = "SELECT package, key, room, value FROM settings WHERE sensitive";
    let secrets: Vec<(String, String, String, Vec<u8>)> =
        rows(connection, sql, [], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?, row.get(3)?)))?;
    for (package, key, room, sealed) in &secrets {
        let id = SettingId { package, key, room: Some(room) };
        let Some(old) = old else {
            return Err(Error::Locked(format!(
                "The vault has secrets but no record of their key. {IF_LOST}"
            )));
        };
        let plain = old.key.open(sealed, &id.context()).ok_or_else(|| id.damaged())?;
        connection.execute(
            "UPDATE settings SET value = ? WHERE package = ? AND key = ? AND room = ?",
            params![new.seal(&plain, &id.context())?, package, key, room],
        )?;
    }
    Ok(())
}
