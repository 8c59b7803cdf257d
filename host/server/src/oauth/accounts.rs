//! Sign-ins, and which packages may use each.
//!
//! An account is one of the host's own secrets. A package's right to use it is stored among that
//! package's settings, under a key that no manifest can declare, so that a purge ends it.

use std::collections::BTreeMap;

use jarvis_assistant::Assistant;
use jarvis_store::{HOST, SettingId};
use jarvis_types::{Alert, Manifest, OAuthSpec};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::provider::{App, Tokens};
use crate::error::ApiError;

const FORMAT: u32 = 1;
const ACCOUNT_PREFIX: &str = "oauth account ";
/// Its value is an account's id, a space, and the setting that the owner agreed to have filled.
const MEMBERSHIP: &str = "oauth membership";
const ALERT: &str = "jarvis-sign-in";

#[derive(Serialize, Deserialize)]
pub struct Account {
    format: u32,
    pub app: App,
    /// `None` once the user must sign in again.
    pub tokens: Option<Tokens>,
}

impl Account {
    pub fn new(app: App, tokens: Tokens) -> Self {
        Self { format: FORMAT, app, tokens: Some(tokens) }
    }

    pub fn save(&self, assistant: &Assistant, id: &str) -> Result<(), ApiError> {
        let key = format!("{ACCOUNT_PREFIX}{id}");
        Ok(assistant.vault().set(setting(HOST, &key), &json!(self).to_string(), true)?)
    }

    /// Providers word the scopes that they grant in their own ways, so these are the ones asked for.
    fn serves(&self, spec: &OAuthSpec) -> bool {
        self.tokens.is_some()
            && spec.scopes.iter().all(|scope| self.app.spec.scopes.contains(scope))
    }
}

struct Member {
    package: String,
    account: String,
    spec: OAuthSpec,
}

#[derive(Default)]
pub struct Accounts {
    accounts: BTreeMap<String, Account>,
    members: Vec<Member>,
    /// Packages that are gone or no longer declare what was agreed to, with their token's setting.
    lapsed: Vec<(String, String)>,
}

impl Accounts {
    pub fn load(assistant: &Assistant) -> Result<Self, ApiError> {
        let (stored, mut all) = (assistant.vault().list()?, Self::default());
        for row in stored.iter().filter(|row| row.package == HOST) {
            let Some(id) = row.key.strip_prefix(ACCOUNT_PREFIX) else { continue };
            let saved = assistant.vault().get(setting(HOST, &row.key))?.unwrap_or_default();
            let saved: Value = serde_json::from_str(&saved).unwrap_or_default();
            // Passing it over would sign its packages out.
            if saved["format"].as_u64() > Some(FORMAT.into()) {
                return Err(ApiError::needs_setup(
                    "A sign-in was stored by a newer Jarvis. Update Jarvis.",
                ));
            }
            let account = Account::deserialize(saved).ok();
            all.accounts.extend(account.map(|account| (id.to_owned(), account)));
        }
        for row in stored.iter().filter(|row| row.key == MEMBERSHIP) {
            let (id, key) =
                row.value.as_deref().and_then(|value| value.split_once(' ')).unwrap_or_default();
            let is_as_agreed = |spec: &OAuthSpec| {
                let account = all.accounts.get(id);
                spec.token_setting == key
                    && account.is_some_and(|it| it.app.spec.is_same_provider(spec))
            };
            let package = row.package.clone();
            match assistant.oauth_spec(&package)?.filter(is_as_agreed) {
                Some(spec) => all.members.push(Member { package, account: id.to_owned(), spec }),
                None => all.lapsed.push((package, key.to_owned())),
            }
        }
        Ok(all)
    }

    pub fn id_for(&self, package: &str) -> Option<&str> {
        self.members
            .iter()
            .find(|member| member.package == package)
            .map(|member| member.account.as_str())
    }

    pub fn sharing_with(&self, package: &str) -> impl Iterator<Item = &OAuthSpec> {
        self.partners(package).map(|member| &member.spec)
    }

    fn partners(&self, package: &str) -> impl Iterator<Item = &Member> {
        let id = self.id_for(package);
        self.members
            .iter()
            .filter(move |member| Some(&*member.account) == id && member.package != package)
    }

    /// An account that would serve the package, and one of those who use it.
    pub fn to_share(&self, package: &str, spec: &OAuthSpec) -> Option<(&str, &str)> {
        let fits = |member: &&Member| {
            let account = &self.accounts[&member.account];
            self.id_for(package) != Some(&member.account)
                && account.app.spec.is_same_provider(spec)
                && account.serves(spec)
        };
        self.members
            .iter()
            .find(fits)
            .map(|member| (member.account.as_str(), member.package.as_str()))
    }

    pub fn in_use(&mut self) -> impl Iterator<Item = (&String, &mut Account)> {
        let members = &self.members;
        self.accounts
            .iter_mut()
            .filter(move |(id, _)| members.iter().any(|member| member.account == **id))
    }

    /// What a phone is shown.
    pub fn status(&self, manifest: &Manifest, spec: &OAuthSpec) -> Value {
        let package = &manifest.package.name;
        let page = url::Url::parse(&spec.authorize_url).ok();
        let state = match self.id_for(package).map(|id| self.accounts[id].serves(spec)) {
            None => "signed-out",
            Some(true) => "signed-in",
            Some(false) => "expired",
        };
        let offer = self.to_share(package, spec).filter(|_| state != "signed-in");
        json!({
            "provider": spec.provider,
            "host": page.as_ref().and_then(url::Url::host_str).unwrap_or(&spec.provider),
            "scopes": spec.scopes,
            "state": state,
            "shared_with": Vec::from_iter(self.partners(package).map(|member| &member.package)),
            "can_share": offer.map(|(_, package)| package),
            "sealed_to": manifest.setting(&spec.token_setting).map(|token| &token.sealed_to),
        })
    }

    /// Brings each package's token into line with its account, and forgets unused accounts.
    pub fn deliver(&self, assistant: &Assistant) -> Result<(), ApiError> {
        let vault = assistant.vault();
        for (package, key) in &self.lapsed {
            leave(assistant, package, key)?;
        }
        for id in self.accounts.keys().filter(|id| self.members.iter().all(|it| it.account != **id))
        {
            vault.remove(setting(HOST, &format!("{ACCOUNT_PREFIX}{id}")))?;
        }
        for Member { package, account, spec } in &self.members {
            let (id, account) = (setting(package, &spec.token_setting), &self.accounts[account]);
            let tokens = account.tokens.as_ref().filter(|_| account.serves(spec));
            match (vault.get(id)?, tokens.map(|tokens| tokens.access.as_str())) {
                (Some(held), Some(fresh)) if held != fresh => vault.set(id, fresh, true)?,
                (None, Some(fresh)) => {
                    assistant.set_setting(package, id.key, None, Some(fresh))?;
                    assistant.withdraw_alert(package, ALERT)?;
                }
                (Some(_), None) => {
                    vault.remove(id)?;
                    assistant.raise_alert(package, sign_in_alert(package, spec))?;
                }
                _ => {}
            }
        }
        Ok(())
    }
}

pub fn join(
    assistant: &Assistant,
    package: &str,
    spec: &OAuthSpec,
    account: &str,
) -> Result<(), ApiError> {
    let membership = format!("{account} {}", spec.token_setting);
    Ok(assistant.vault().set(setting(package, MEMBERSHIP), &membership, false)?)
}

pub fn leave(assistant: &Assistant, package: &str, token_setting: &str) -> Result<(), ApiError> {
    assistant.vault().remove(setting(package, token_setting))?;
    assistant.vault().remove(setting(package, MEMBERSHIP))?;
    Ok(assistant.withdraw_alert(package, ALERT)?)
}

fn setting<'a>(package: &'a str, key: &'a str) -> SettingId<'a> {
    SettingId { package, key, room: None }
}

/// It can wait until morning, so it is shown and not spoken.
fn sign_in_alert(package: &str, spec: &OAuthSpec) -> Alert {
    Alert {
        id: ALERT.to_owned(),
        message: format!(
            "Sign in to {} again for {package}, in the phone app's settings.",
            spec.provider
        ),
        priority: "low".to_owned(),
        room: None,
        expires: None,
    }
}
