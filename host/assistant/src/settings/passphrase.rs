//! The vault's passphrase, when the environment gives it.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::Once;

use jarvis_store::KeyPlace;
use jarvis_types::text;

use crate::config::Config;
use crate::error::{Error, Result};
use crate::files;

const MAX_PASSPHRASE_BYTES: usize = 64 << 10;

/// `JARVIS_PASSPHRASE`, or the contents of the file that `JARVIS_PASSPHRASE_FILE` names.
pub fn passphrase_from_environment() -> Option<String> {
    static REPORTED: Once = Once::new();
    let from_file = || {
        let outcome = read_passphrase(&passphrase_file()?);
        outcome.inspect_err(|error| REPORTED.call_once(|| log::warn!("{error}"))).ok()
    };
    env::var("JARVIS_PASSPHRASE")
        .ok()
        .filter(|passphrase| !passphrase.is_empty())
        .or_else(from_file)
}

fn passphrase_file() -> Option<PathBuf> {
    env::var_os("JARVIS_PASSPHRASE_FILE").filter(|path| !path.is_empty()).map(PathBuf::from)
}

fn read_passphrase(path: &Path) -> Result<String> {
    let bytes = files::read_up_to(path, MAX_PASSPHRASE_BYTES)?;
    let wrong = |what| Error::file(path, format!("{what}; correct JARVIS_PASSPHRASE_FILE"));
    let text = text::decode(&bytes.ok_or_else(|| wrong("there is no such file"))?);
    match text.map_err(|error| Error::file(path, error))?.trim_end_matches('\n') {
        "" => Err(wrong("this file is empty")),
        passphrase => Ok(passphrase.to_owned()),
    }
}

pub(super) fn first_key_place(config: &Config) -> Option<KeyPlace> {
    // A file that cannot be read must not put the key somewhere weaker.
    let is_asked_for = passphrase_file().is_some() || passphrase_from_environment().is_some();
    config.vault.key.or(is_asked_for.then_some(KeyPlace::Passphrase))
}
