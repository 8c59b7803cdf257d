//! The keys that pairing leaves behind, kept in the vault.

use std::collections::BTreeMap;

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use serde::{Deserialize, Serialize};

use crate::crypto::Key;

const SETTING: &str = "PAIRINGS";
const FORMAT: u32 = 1;

#[derive(Clone, Serialize, Deserialize)]
pub struct Credentials {
    pub own_id: String,
    pub own_secret: Key,
    pub tv_id: Vec<u8>,
    pub tv_key: Key,
}

#[derive(Serialize, Deserialize)]
struct Pairings {
    format: u32,
    /// By the device's id.
    devices: BTreeMap<String, Credentials>,
}

pub fn find(device: &Device) -> Result<Option<Credentials>> {
    Ok(load()?.devices.remove(&device.id))
}

pub fn save(device: &Device, credentials: Credentials) -> Result<()> {
    let mut pairings = load()?;
    pairings.devices.insert(device.id.clone(), credentials);
    settings::set(SETTING, &serde_json::to_string(&pairings)?)
}

fn load() -> Result<Pairings> {
    let Some(text) = settings::get(SETTING)? else {
        return Ok(Pairings { format: FORMAT, devices: BTreeMap::new() });
    };
    // The parser's own error could quote a key.
    let pairings = serde_json::from_str::<Pairings>(&text).ok();
    let pairings = pairings.filter(|pairings| pairings.format == FORMAT);
    pairings.ok_or_else(|| Error::needs_setup(message!("unreadable-keys")))
}
