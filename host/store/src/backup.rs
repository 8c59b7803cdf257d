//! A whole home in one encrypted file.
//!
//! The file is [`MAGIC`], a 16-byte salt, and a gzipped tar sealed under a key made from the
//! passphrase. The tar holds the home's files and the vault's key, but no models or caches.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use jarvis_disk::DraftFolder;
use zeroize::Zeroizing;

use crate::home::{contents, is_database, replace_contents};
use crate::private::write_private_file;
use crate::vault::cipher::{Key, random};
use crate::vault::place::KEY_FILE_EXTENSION;
use crate::{DATABASE_FILE, Error, KeyPlace, PassphraseSource, Result, Store, Vault};

pub(crate) const MAGIC: &[u8] = b"jarvis backup 1\n";
const SALT_BYTES: usize = 16;
const KEY_ENTRY: &str = "backup.key";
const MAX_BYTES: u64 = 1 << 30;

/// Writes the vault's home to `file`.
pub fn create(vault: &Vault, file: &Path, passphrase: &str) -> Result<()> {
    let home = vault.store().home();
    // A backup that could not be restored must not take the place of one that can.
    vault.store().check()?;
    let key = vault.existing_key()?;
    // In memory, so that a home can be backed up from a full disk.
    let database = vault.store().read().serialize(rusqlite::MAIN_DB)?.to_vec();

    let pack = || -> io::Result<Vec<u8>> {
        let mut tar = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::fast()));
        append(&mut tar, DATABASE_FILE, &database)?;
        for name in contents(home)?.iter().filter(|name| is_copied_as_it_is(&home.join(name))) {
            match home.join(name) {
                path if path.is_dir() => tar.append_dir_all(name, path)?,
                path => tar.append_path_with_name(path, name)?,
            }
        }
        if let Some(open) = key {
            append(&mut tar, KEY_ENTRY, open.key.to_hex().as_bytes())?;
        }
        tar.into_inner()?.finish()
    };
    let archive = Zeroizing::new(pack().map_err(Error::file(home))?);
    if archive.len() as u64 > MAX_BYTES {
        return Err(Error::Backup("The home is over the 1 GB that a backup can hold.".to_owned()));
    }
    let salt = random::<SALT_BYTES>()?;
    let sealed = Key::from_passphrase(passphrase, &salt)?.seal(&archive, MAGIC)?;
    write_private_file(file, &[MAGIC, &salt, &sealed].concat())
}

fn append(tar: &mut tar::Builder<impl io::Write>, name: &str, bytes: &[u8]) -> io::Result<()> {
    let mut header = tar::Header::new_gnu();
    header.set_size(bytes.len() as u64);
    header.set_mode(0o600);
    tar.append_data(&mut header, name, bytes)
}

/// How a restored vault keeps its new key. See [`Vault::new`].
pub struct NewKey {
    pub place: Option<KeyPlace>,
    pub passphrase: PassphraseSource,
}

/// Fills `home` from a backup. What was there is moved into a folder, which is returned.
pub fn restore(
    home: &Path,
    file: &Path,
    passphrase: &str,
    new_key: NewKey,
) -> Result<Option<PathBuf>> {
    let archive = decrypt(file, passphrase)?;
    let scratch = DraftFolder::new_in(home).map_err(Error::file(home))?;
    let key = unpack(&archive, scratch.path()).map_err(Error::file(file))?;
    {
        let store = Arc::new(Store::open_locked(scratch.path())?);
        store.check()?;
        if let Some(key) = key {
            Vault::new(store, new_key.place, new_key.passphrase).adopt(key)?;
        }
    }
    replace_contents(home, scratch)
}

fn decrypt(file: &Path, passphrase: &str) -> Result<Zeroizing<Vec<u8>>> {
    let problem = |what: &str| Error::Backup(format!("{} {what}", file.display()));
    if fs::metadata(file).map_err(Error::file(file))?.len() > MAX_BYTES + 1024 {
        return Err(problem("is over 1 GB, so it is not a Jarvis backup."));
    }
    let bytes = fs::read(file).map_err(Error::file(file))?;
    let Some((salt, sealed)) =
        bytes.strip_prefix(MAGIC).and_then(<[u8]>::split_first_chunk::<SALT_BYTES>)
    else {
        let is_newer = bytes.starts_with(b"jarvis backup ") && !bytes.starts_with(MAGIC);
        return Err(problem(if is_newer {
            "was made by a newer Jarvis. Update Jarvis."
        } else {
            "is not a Jarvis backup. `jarvis backup FILE` makes one."
        }));
    };
    Key::from_passphrase(passphrase, salt)?.open(sealed, MAGIC).ok_or_else(|| {
        problem(
            "did not open: the passphrase is wrong or the file is damaged. Nothing was changed.",
        )
    })
}

/// Returns the vault's key, which never touches the disk.
fn unpack(archive: &[u8], folder: &Path) -> io::Result<Option<Key>> {
    let mut key = None;
    let mut tar = tar::Archive::new(GzDecoder::new(archive).take(8 * MAX_BYTES));
    for entry in tar.entries()? {
        let mut entry = entry?;
        let kind = entry.header().entry_type();
        if entry.path()? == Path::new(KEY_ENTRY) {
            key = Key::from_hex(&Zeroizing::new(io::read_to_string(entry.take(1024))?));
        } else if kind.is_file() || kind.is_dir() {
            entry.unpack_in(folder)?;
        }
    }
    Ok(key)
}

/// The database and the vault's key go in by other means.
fn is_copied_as_it_is(path: &Path) -> bool {
    let is_vault_key = path.extension().is_some_and(|extension| extension == KEY_FILE_EXTENSION)
        && path.file_name().is_some_and(|name| name.to_string_lossy().starts_with("vault-"));
    (path.is_file() || path.is_dir()) && !is_database(path) && !is_vault_key
}
