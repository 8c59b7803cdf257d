//! Giving, checking and taking away credentials.

use jarvis_assistant::{Assistant, Error, Result};
use jarvis_store::{Client, ClientKind, HOST, Person, Role, SettingId, now_ms, sync_key_name};
use jarvis_types::{Door, Origin};

use crate::crypto;

const INVITATION_MS: i64 = 5 * 60_000;
/// Writing down every request would wear out a memory card.
const SEEN_EVERY_MS: i64 = 10 * 60_000;
const MAX_NAME_CHARS: usize = 100;

pub struct Invitation {
    pub link: String,
    /// Unix milliseconds.
    pub expires: i64,
    pub role: Role,
    pub person: Option<String>,
}

/// The secret is in the link's fragment, which a browser never sends. The phone shows one value
/// derived from it and keeps another as its sync key, so the wire tells nothing about that key.
///
/// With no `role`, it is the person's, or else an owner's. Someone new is added.
pub fn invite(
    assistant: &Assistant,
    url: &str,
    role: Option<Role>,
    person: Option<&str>,
) -> Result<Invitation> {
    let add = |name| -> Result<Person> {
        Ok(assistant.home.store.ensure_person(&checked_name(name)?, role.unwrap_or(Role::Owner))?)
    };
    let person = person.map(add).transpose()?;
    if let Some(Person { name, role: theirs }) = &person
        && role.is_some_and(|role| role != *theirs)
    {
        return Err(Error::Invalid(format!(
            "{name} is here already, as {}. Invite them as that, or use another name.",
            theirs.as_str()
        )));
    }
    let role = person.as_ref().map(|person| person.role).or(role).unwrap_or(Role::Owner);
    let person = person.map(|person| person.name);
    let secret = crypto::random::<32>();
    let derived = |purpose| crypto::encode(&crypto::derive(&secret, purpose));
    let phone =
        Client { person: person.clone(), ..new_client(String::new(), role, ClientKind::Phone) };
    let expires = phone.created + INVITATION_MS;
    let proof = crypto::hash(derived("jarvis pairing proof 1"));
    assistant.home.store.add_client(&phone, &proof, Some(expires))?;
    let id = SettingId { package: HOST, key: &sync_key_name(&phone.id), room: None };
    assistant.settings.vault.set(id, &derived("jarvis sync key 1"), true)?;
    Ok(Invitation {
        link: format!("{url}/#pair={}", crypto::encode(&secret)),
        expires,
        role,
        person,
    })
}

/// The phone and its token, unless the proof is wrong, used or late. `person` counts only if the
/// invitation names nobody.
pub(crate) fn accept(
    assistant: &Assistant,
    proof: &str,
    name: &str,
    person: Option<&str>,
) -> Result<Option<(Client, String)>> {
    let (store, token, name) = (&assistant.home.store, new_token(), checked_name(name)?);
    let Some(invited) = store.invitation(&crypto::hash(proof))? else { return Ok(None) };
    if let Some(person) = person.filter(|_| invited.person.is_none()) {
        let person = checked_name(person)?;
        // Otherwise any link would open someone else's reminders and settings.
        let is_owner = |known: &Person| known.role == Role::Owner && invited.role == Role::Owner;
        if store.person(&person)?.is_some_and(|known| !is_owner(&known)) {
            return Err(Error::Invalid(format!(
                "Someone here is called {person} already. If that is you, ask an owner for a link in your name."
            )));
        }
        store.give_client(&invited.id, &store.ensure_person(&person, invited.role)?.name)?;
    }
    let name = free_name(assistant, &invited.id, &name)?;
    store.accept_invitation(&crypto::hash(proof), &crypto::hash(&token), &name)?;
    Ok(store.client_by_hash(&crypto::hash(&token))?.map(|client| (client, token)))
}

/// A second "iPhone" is "iPhone 2".
pub(crate) fn free_name(assistant: &Assistant, id: &str, wanted: &str) -> Result<String> {
    let others = clients(assistant)?.into_iter().filter(|client| client.id != id);
    let taken: Vec<_> = others.map(|client| client.name.to_lowercase()).collect();
    let mut names = [wanted.to_owned()].into_iter().chain((2..).map(|n| format!("{wanted} {n}")));
    Ok(names.find(|name| !taken.contains(&name.to_lowercase())).unwrap_or_default())
}

pub fn person(assistant: &Assistant, name: &str) -> Result<Person> {
    let unknown =
        || Error::NotFound(format!("Nobody here is called {name}. See `jarvis pair list`."));
    assistant.home.store.person(name)?.ok_or_else(unknown)
}

/// On whose behalf a credential asks. With no `room`, it is in its own.
pub(crate) fn origin_of(client: &Client, room: Option<String>) -> Origin {
    let (person, role) = (client.person.clone(), Some(client.role));
    let via = (!crate::guard::is_local(&client.id)).then(|| client.name.clone());
    Origin { person, role, via, ..Origin::new(Door::Api, room.or_else(|| client.room.clone())) }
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
    Client { id, name, role, kind, room: None, created: now_ms(), seen: None, person: None }
}

/// The prefix lets a secret scanner recognise one.
fn new_token() -> String {
    format!("jarvis_{}", crypto::secret())
}

/// An empty one counts as none.
pub(crate) fn optional_name(name: Option<&str>) -> Result<Option<String>> {
    name.filter(|name| !name.trim().is_empty()).map(checked_name).transpose()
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
