//! Sign-ins, and which packages may use each.
//!
//! An account is one of the host's own secrets. A package's right to use it is stored among that
//! package's settings, under a key that no manifest can declare, so that a purge ends it.

use std::collections::BTreeMap;

use jarvis_assistant::Assistant;
use jarvis_store::{HOST, SettingId};
use jarvis_types::{Manifest, OAuthSpec};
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
        Ok(assistant.settings.vault.set(setting(HOST, &key), &json!(self).to_string(), true)?)
    }

    /// Providers word the scopes that they grant in their own ways, so these are the ones asked for.
    fn serves(&self, spec: &OAuthSpec) -> bool {
        self.tokens.is_some()
            && spec.scopes.iter().all(|scope| self.app.spec.scopes.contains(scope))
    }
}

/// What a phone is shown.
#[derive(Serialize, schemars::JsonSchema)]
pub struct SignIn {
    provider: String,
    host: String,
    scopes: Vec<String>,
    state: SignInState,
    shared_with: Vec<String>,
    can_share: Option<String>,
    sealed_to: Vec<String>,
}

#[derive(PartialEq, Serialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum SignInState {
    SignedOut,
    SignedIn,
    Expired,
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
        let (stored, mut all) = (assistant.settings.vault.list()?, Self::default());
        for row in stored.iter().filter(|row| row.package == HOST) {
            let Some(id) = row.key.strip_prefix(ACCOUNT_PREFIX) else { continue };
            let saved = assistant.settings.vault.get(setting(HOST, &row.key))?.unwrap_or_default();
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
            match assistant.plugins.oauth_spec(&package)?.filter(is_as_agreed) {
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

    /// The package's tokens, if they were given to this app and for all of its scopes.
    pub fn tokens_for(&self, package: &str, app: &App) -> Option<&Tokens> {
        let account = &self.accounts[self.id_for(package)?];
        account.tokens.as_ref().filter(|_| account.app.id == app.id && account.serves(&app.spec))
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

    pub fn status(&self, manifest: &Manifest, spec: &OAuthSpec) -> SignIn {
        let package = &manifest.package.name;
        let page = url::Url::parse(&spec.authorize_url).ok();
        let state = match self.id_for(package).map(|id| self.accounts[id].serves(spec)) {
            None => SignInState::SignedOut,
            Some(true) => SignInState::SignedIn,
            Some(false) => SignInState::Expired,
        };
        let token = manifest.setting(&spec.token_setting);
        let offer = self.to_share(package, spec).filter(|_| state != SignInState::SignedIn);
        SignIn {
            provider: spec.provider.clone(),
            host: page.as_ref().and_then(url::Url::host_str).unwrap_or(&spec.provider).to_owned(),
            scopes: spec.scopes.clone(),
            state,
            shared_with: self.partners(package).map(|member| member.package.clone()).collect(),
            can_share: offer.map(|(_, package)| package.to_owned()),
            sealed_to: token.map(|token| token.sealed_to.clone()).unwrap_or_default(),
        }
    }

    /// Brings each package's token into line with its account, and forgets unused accounts.
    pub fn deliver(&self, assistant: &Assistant) -> Result<(), ApiError> {
        let vault = &assistant.settings.vault;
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
                    assistant.settings.set(package, id.key, None, Some(fresh))?;
                    assistant.alerts.withdraw(package, ALERT)?;
                }
                (Some(_), None) => {
                    vault.remove(id)?;
                    assistant.alerts.ask_to_sign_in(package, ALERT, &spec.provider)?;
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
    Ok(assistant.settings.vault.set(setting(package, MEMBERSHIP), &membership, false)?)
}

pub fn leave(assistant: &Assistant, package: &str, token_setting: &str) -> Result<(), ApiError> {
    assistant.settings.vault.remove(setting(package, token_setting))?;
    assistant.settings.vault.remove(setting(package, MEMBERSHIP))?;
    Ok(assistant.alerts.withdraw(package, ALERT)?)
}

fn setting<'a>(package: &'a str, key: &'a str) -> SettingId<'a> {
    SettingId { package, key, room: None }
}
