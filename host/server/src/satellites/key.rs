//! The key that a satellite and its host share, and its place in the vault.

use std::fmt;
use std::str::FromStr;

use base64::prelude::{BASE64_STANDARD, Engine};
use jarvis_assistant::Endpoint;
use jarvis_store::{HOST, Result, SettingId, Vault};

use crate::crypto;

/// This machine's own. Another's has its address after this.
const NAME: &str = "SATELLITE_KEY";

#[derive(Clone)]
pub struct Key(pub(super) [u8; 32]);

impl Key {
    /// The one with which this machine is a satellite, made at its first use.
    pub fn own(vault: &Vault) -> Result<Self> {
        if let Some(key) = Self::read(vault, NAME)? {
            return Ok(key);
        }
        let key = Self(crypto::random());
        vault.set(id(NAME), &key.to_string(), true).map(|()| key)
    }

    pub(super) fn of(vault: &Vault, satellite: &Endpoint) -> Result<Option<Self>> {
        Self::read(vault, &name_of(satellite))
    }

    /// With no key, the satellite's is forgotten.
    pub(super) fn keep(vault: &Vault, satellite: &Endpoint, key: Option<&Self>) -> Result<()> {
        let name = name_of(satellite);
        match key {
            Some(key) => vault.set(id(&name), &key.to_string(), true),
            None => vault.remove(id(&name)).map(drop),
        }
    }

    fn read(vault: &Vault, name: &str) -> Result<Option<Self>> {
        Ok(vault.get(id(name))?.and_then(|text| text.parse().ok()))
    }
}

fn name_of(satellite: &Endpoint) -> String {
    format!("{NAME} {}", satellite.0)
}

fn id(key: &str) -> SettingId<'_> {
    SettingId { package: HOST, key, room: None }
}

impl FromStr for Key {
    type Err = &'static str;

    /// It may come with the quotes that it has in a device's YAML.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let bytes = BASE64_STANDARD.decode(text.trim().trim_matches(['"', '\''])).ok();
        let key = bytes.and_then(|bytes| bytes.try_into().ok());
        key.map(Self)
            .ok_or("That is not a satellite's key, which is 44 characters and ends in `=`.")
    }
}

impl fmt::Display for Key {
    fn fmt(&self, to: &mut fmt::Formatter) -> fmt::Result {
        to.write_str(&BASE64_STANDARD.encode(self.0))
    }
}
