//! The three places where the vault's key can be kept.

use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;
use std::{fs, io, thread};

#[cfg(target_os = "macos")]
use apple_native_keyring_store::keychain::Store as Keyring;
use keyring_core::Entry;
use keyring_core::api::CredentialStoreApi;
use serde::{Deserialize, Serialize};
#[cfg(not(target_os = "macos"))]
use zbus_secret_service_keyring_store::Store as Keyring;
use zeroize::Zeroizing;

use super::cipher::Key;
use crate::private::write_private_file;
use crate::{Error, Result};

/// Long enough for someone to answer the desktop's unlock prompt.
const KEYRING_TIMEOUT: Duration = Duration::from_secs(30);

const MAX_KEY_FILE_BYTES: u64 = 4 << 10;

pub(crate) const KEY_FILE_EXTENSION: &str = "key";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum KeyPlace {
    Keyring,
    File,
    Passphrase,
}

impl KeyPlace {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Keyring => "keyring",
            Self::File => "file",
            Self::Passphrase => "passphrase",
        }
    }
}

/// Each key has its own name, so the old one outlives a rotation that is cut short.
pub(super) fn key_file(home: &Path, key_id: &str) -> PathBuf {
    home.join(format!("vault-{key_id}.{KEY_FILE_EXTENSION}"))
}

pub(super) fn write_file(home: &Path, key_id: &str, key: &Key) -> Result<()> {
    write_private_file(&key_file(home, key_id), key.to_hex().as_bytes())
}

pub(super) fn read_file(home: &Path, key_id: &str) -> Result<Key> {
    let path = key_file(home, key_id);
    let problem =
        |what: &str| Error::Locked(format!("The vault's key file, {}, {what}", path.display()));
    let damaged = || problem(&format!("is damaged. {IF_LOST}"));
    if fs::metadata(&path).is_ok_and(|file| !file.is_file() || file.len() > MAX_KEY_FILE_BYTES) {
        return Err(damaged());
    }
    let bytes = match fs::read(&path) {
        Ok(bytes) => Zeroizing::new(bytes),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            return Err(problem(&format!("is missing. Put it back. {IF_LOST}")));
        }
        Err(error) => return Err(problem(&format!("cannot be read: {error}."))),
    };
    if fs::metadata(&path).map_err(Error::file(&path))?.permissions().mode() & 0o077 != 0 {
        return Err(problem("is open to other users. Run `chmod 600` on it."));
    }
    // It may have been put back by hand, from a password manager.
    let text = jarvis_types::text::decode(&bytes).map(Zeroizing::new);
    text.ok().and_then(|text| Key::from_hex(&text)).ok_or_else(damaged)
}

pub(super) const IF_LOST: &str = "If the key is lost for good, restore a backup with \
    `jarvis restore FILE --replace`, or run `jarvis secret reset` and enter the secrets \
    again.";

pub(super) fn write_keyring(key_id: &str, key: &Key) -> Result<()> {
    let hex = key.to_hex();
    // Reading it back catches a keyring that accepts a key and keeps nothing.
    with_keyring(key_id, move |entry| entry.set_password(&hex).and_then(|()| entry.get_password()))
        .map(|stored| drop(Zeroizing::new(stored)))
        .map_err(|cause| {
            Error::Locked(format!(
                "The system keyring cannot keep the vault's key ({cause}). Unlock it, or keep the \
                 key in a file or behind a passphrase."
            ))
        })
}

pub(super) fn read_keyring(key_id: &str) -> Result<Key> {
    let problem = |cause: &str| {
        Error::Locked(format!(
            "The vault's key is in the system keyring, which did not give it ({cause}). Unlock \
             the keyring, or run this in the desktop session that has it. {IF_LOST}"
        ))
    };
    let hex =
        with_keyring(key_id, |entry| entry.get_password()).map_err(|cause| problem(&cause))?;
    Key::from_hex(&Zeroizing::new(hex)).ok_or_else(|| problem("the entry is damaged"))
}

/// A key that nothing uses any more does no harm if it stays, so failures are only logged.
pub(super) fn discard(home: &Path, key_id: &str, place: KeyPlace) {
    let outcome = match place {
        KeyPlace::Keyring => with_keyring(key_id, |entry| entry.delete_credential()),
        KeyPlace::File => {
            let removed = fs::remove_file(key_file(home, key_id));
            removed.and_then(|()| jarvis_disk::flush(home)).map_err(|error| error.to_string())
        }
        KeyPlace::Passphrase => Ok(()),
    };
    if let Err(cause) = outcome {
        log::debug!("the vault's old key was not removed: {cause}");
    }
}

/// On a thread of its own, because a locked keyring may wait for ever on a prompt nobody sees.
fn with_keyring<T: Send + 'static>(
    key_id: &str,
    operation: impl FnOnce(Entry) -> keyring_core::Result<T> + Send + 'static,
) -> Result<T, String> {
    let (sender, receiver) = mpsc::channel();
    let account = format!("vault-{key_id}");
    thread::spawn(move || {
        // A new connection each time, since the keyring may have started or restarted meanwhile.
        let outcome = match Keyring::new() {
            Ok(keyring) => keyring
                .build("jarvis", &account, None)
                .and_then(operation)
                .map_err(|e| e.to_string()),
            Err(_) => Err("no keyring is running".to_owned()),
        };
        sender.send(outcome).ok();
    });
    receiver.recv_timeout(KEYRING_TIMEOUT).unwrap_or_else(|_| Err("it did not answer".to_owned()))
}
