//! Finding, making and rotating the vault's key.

use std::fs::File;

use rusqlite::{Connection, params};

use super::cipher::{Key, random};
use super::place::{self, IF_LOST};
use super::{KeyPlace, SettingId, Vault};
use crate::database::{row, rows};
use crate::{Error, Result};

const PROOF_CONTEXT: &[u8] = b"jarvis vault proof 1";
const LOCK_FILE: &str = ".vault.lock";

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
        Ok(KeyRecord { id: row.get(0)?, place: place_named(row.get(1)?)?, proof: row.get(2)? })
    })
}

fn place_named(name: String) -> Result<KeyPlace> {
    Ok(serde_json::from_value(name.into())?)
}

fn spare_keys(connection: &Connection) -> Result<Vec<(String, KeyPlace)>> {
    let sql = "SELECT key_id, place FROM spare_keys";
    rows(connection, sql, [], |row| Ok((row.get(0)?, place_named(row.get(1)?)?)))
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
        let place = place.or(self.key_place()?);
        let new = self.replace_key(old.as_ref(), place, new_passphrase)?.ok_or(Error::Busy)?;
        self.store.erase_old_pages();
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
            let problem = match record.place {
                KeyPlace::Passphrase => "That is not this vault's passphrase".to_owned(),
                KeyPlace::Keyring => "The key in the system keyring is not this vault's".to_owned(),
                KeyPlace::File => {
                    let path = place::key_file(self.store.home(), &record.id);
                    format!("The vault's key file, {}, holds another key", path.display())
                }
            };
            return Err(Error::Locked(format!("{problem}. {IF_LOST}")));
        }
        Ok(Some(cached.insert(OpenKey { id: record.id, key }).clone()))
    }

    /// The key, made now if this vault has never had one.
    pub(super) fn key_for_writing(&self) -> Result<OpenKey> {
        if let Some(open) = self.existing_key()? {
            if !spare_keys(&self.store.read())?.is_empty() {
                let _turn = self.take_turn()?;
                self.discard_spare_keys()?;
            }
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
        let _turn = self.take_turn()?;
        self.discard_spare_keys()?;
        let replace = || -> Result<Option<KeyRecord>> {
            let (record, key) = self.make_key(place.or(self.preferred_place), passphrase)?;
            let replaced = self.store.write(|transaction| {
                if key_record(transaction)?.map(|it| it.id) != old.map(|old| old.id.clone()) {
                    return Ok(false);
                }
                reencrypt(transaction, old, &key)?;
                transaction.execute("DELETE FROM spare_keys WHERE key_id = ?", [&record.id])?;
                transaction
                    .execute("INSERT INTO spare_keys SELECT key_id, place FROM vault", [])?;
                transaction.execute(
                    "INSERT OR REPLACE INTO vault VALUES (1, ?, ?, ?)",
                    params![record.id, record.place.as_str(), record.proof],
                )?;
                Ok(true)
            })?;
            if replaced {
                *self.cached_key() = Some(OpenKey { id: record.id.clone(), key });
            }
            Ok(replaced.then_some(record))
        };
        // After an error the new key stays for now: a commit that failed may yet be on disk.
        let record = replace()?;
        self.discard_spare_keys().unwrap_or_else(|error| log::debug!("{error}"));
        Ok(record)
    }

    /// Held while keys are made or discarded, so that none is discarded just before it is used.
    fn take_turn(&self) -> Result<File> {
        let path = self.store.home().join(LOCK_FILE);
        File::create(&path).and_then(|file| file.lock().map(|()| file)).map_err(Error::file(&path))
    }

    fn discard_spare_keys(&self) -> Result<()> {
        let spare = spare_keys(&self.store.read())?;
        for (id, place) in spare {
            place::discard(self.store.home(), &id, place);
            self.store.read().execute("DELETE FROM spare_keys WHERE key_id = ?", [id])?;
        }
        Ok(())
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
        let keep_in = |place: KeyPlace| -> Result<KeyPlace> {
            let sql = "INSERT OR REPLACE INTO spare_keys VALUES (?, ?)";
            self.store.read().execute(sql, [&id, place.as_str()])?;
            match place {
                KeyPlace::Keyring => place::write_keyring(&id, &key)?,
                KeyPlace::File => place::write_file(self.store.home(), &id, &key)?,
                KeyPlace::Passphrase => {}
            }
            Ok(place)
        };
        let place = match place {
            Some(place) => keep_in(place)?,
            None => keep_in(KeyPlace::Keyring).or_else(|_| keep_in(KeyPlace::File))?,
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
