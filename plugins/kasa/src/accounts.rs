//! The accounts that a device may have been set up with.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

/// An e-mail address and a password.
pub type Account = (String, String);

// What firmware falls back to when it is new, reset, or out of touch with TP-Link.
const BLANK: (&str, &str) = ("", "");
const KASA: (&str, &str) = ("kasa@tp-link.net", "kasaSetup");
const TAPO: (&str, &str) = ("test@tp-link.net", "test");

/// A device proves that it knows one of these before it is told anything.
pub fn for_klap() -> Result<Vec<Account>> {
    let own = own()?;
    // The Kasa app sets some devices up with the address and the factory's password.
    let half_own = own.iter().map(|(name, _)| (name.clone(), KASA.1.to_owned()));
    Ok(half_own.chain(own.clone()).chain([BLANK, KASA, TAPO].map(owned)).collect())
}

/// The AES login gives the password to whatever answers, so the user's is sent only with leave.
pub fn for_aes() -> Result<Vec<Account>> {
    let own = if may_reveal()? { own()? } else { Vec::new() };
    Ok(own.into_iter().chain([TAPO, BLANK].map(owned)).collect())
}

pub fn wrong() -> Error {
    Error::needs_setup(message!("wrong-account"))
}

pub fn wrong_for_aes() -> Error {
    match may_reveal() {
        Ok(true) => wrong(),
        Ok(false) => Error::needs_setup(message!("old-login")),
        Err(error) => error,
    }
}

fn may_reveal() -> Result<bool> {
    Ok(settings::parse("ALLOW_AES_LOGIN")? == Some(true))
}

fn own() -> Result<Vec<Account>> {
    let Some(name) = settings::get("KASA_USERNAME")? else { return Ok(Vec::new()) };
    let password = settings::get("KASA_PASSWORD")?.unwrap_or_default();
    let mut names = vec![name.clone(), name.trim().to_lowercase()];
    names.dedup();
    Ok(names.into_iter().map(|name| (name, password.clone())).collect())
}

fn owned((name, password): (&str, &str)) -> Account {
    (name.to_owned(), password.to_owned())
}
