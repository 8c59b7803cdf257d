//! Giving, checking and taking away credentials.

use jarvis_assistant::{Assistant, Error, Result};
use jarvis_store::{Client, ClientKind, HOST, Role, SettingId, now_ms, sync_key_name};

use crate::crypto;

const INVITATION_MS: i64 = 5 * 60_000;
/// Writing down every request would wear out a memory card.
const SEEN_EVERY_MS: i64 = 10 * 60_000;
const MAX_NAME_CHARS: usize = 100;

pub struct Invitation {
    pub link: String,
    /// Unix milliseconds.
    pub expires: i64,
}

/// The secret is in the link's fragment, which a browser never sends. The phone shows one value
/// derived from it and keeps another as its sync key, so the wire tells nothing about that key.
pub fn invite(assistant: &Assistant, url: &str, role: Role) -> Result<Invitation> {
    let secret = crypto::random::<32>();
    let derived = |purpose| crypto::encode(&crypto::derive(&secret, purpose));
    let phone = new_client(String::new(), role, ClientKind::Phone);
    let expires = phone.created + INVITATION_MS;
    let proof = crypto::hash(derived("jarvis pairing proof 1"));
    assistant.home.store.add_client(&phone, &proof, Some(expires))?;
    let id = SettingId { package: HOST, key: &sync_key_name(&phone.id), room: None };
    assistant.settings.vault.set(id, &derived("jarvis sync key 1"), true)?;
    Ok(Invitation { link: format!("{url}/#pair={}", crypto::encode(&secret)), expires })
}

/// The phone and its token, unless the proof is wrong, used or late.
pub(crate) fn accept(
    assistant: &Assistant,
    proof: &str,
    name: &str,
) -> Result<Option<(Client, String)>> {
    let (store, token) = (&assistant.home.store, new_token());
    store.accept_invitation(&crypto::hash(proof), &crypto::hash(&token), &checked_name(name)?)?;
    Ok(store.client_by_hash(&crypto::hash(&token))?.map(|client| (client, token)))
}

/// An API key and its token, which is never shown again.
pub fn issue_key(
    assistant: &Assistant,
    name: &str,
    role: Role,
    room: Option<&str>,
) -> Result<(Client, String)> {
    let room = room.map(checked_name).transpose()?;
    let client = Client { room, ..new_client(checked_name(name)?, role, ClientKind::Key) };
    let token = new_token();
    assistant.home.store.add_client(&client, &crypto::hash(&token), None)?;
    Ok((client, token))
}

pub fn authenticate(assistant: &Assistant, token: &str) -> Result<Option<Client>> {
    let store = &assistant.home.store;
    let client = store.client_by_hash(&crypto::hash(token))?;
    if let Some(client) = &client
        && client.seen.is_none_or(|seen| (now_ms() - seen).abs() > SEEN_EVERY_MS)
        && let Err(error) = store.mark_client_seen(&client.id)
    {
        log::warn!("{error}");
    }
    Ok(client)
}

pub fn clients(assistant: &Assistant) -> Result<Vec<Client>> {
    Ok(assistant.home.store.clients()?)
}

/// Takes away the credential with this id or, failing that, this name.
pub fn revoke(assistant: &Assistant, which: &str) -> Result<Client> {
    let mut found = clients(assistant)?;
    match found.iter().any(|client| client.id == which) {
        true => found.retain(|client| client.id == which),
        false => found.retain(|client| client.name.to_lowercase() == which.to_lowercase()),
    }
    match &found[..] {
        [client] => Ok(assistant.home.store.remove_client(&client.id).map(|_| client.clone())?),
        [] => Err(Error::NotFound(format!(
            "No phone or key is called {which}. See `jarvis pair list`."
        ))),
        _ => Err(Error::Invalid(format!(
            "Several are called {which}. Use an id from `jarvis pair list`."
        ))),
    }
}

fn new_client(name: String, role: Role, kind: ClientKind) -> Client {
    let id = hex::encode(crypto::random::<6>());
    Client { id, name, role, kind, room: None, created: now_ms(), seen: None }
}

/// The prefix lets a secret scanner recognise one.
fn new_token() -> String {
    format!("jarvis_{}", crypto::secret())
}

pub(crate) fn checked_name(name: &str) -> Result<String> {
    let name = name.trim();
    if !(1..=MAX_NAME_CHARS).contains(&name.chars().count()) || name.contains(char::is_control) {
        return Err(Error::Invalid(format!(
            "A name is one line of 1 to {MAX_NAME_CHARS} characters."
        )));
    }
    Ok(name.to_owned())
}
