//! OAuth for plugins: the authorization code flow with PKCE. The host holds the refresh token;
//! a plugin has only the access token, and that sealed.

mod accounts;
mod provider;

use std::collections::HashMap;
use std::sync::Mutex;

use jarvis_assistant::Assistant;
use jarvis_store::{Client, SettingId, now_ms};
use jarvis_types::OAuthSpec;

use self::accounts::Account;
pub use self::accounts::{Accounts, SignIn};
use self::provider::{App, Failure};
use crate::error::ApiError;
use crate::host::Host;
use crate::{crypto, lock};

const SIGN_IN_MS: i64 = 15 * 60_000;
/// The pause before a provider that could not be reached is tried again.
const RETRY_MS: i64 = 30_000;

#[derive(Default)]
pub struct SignIns {
    /// By `state`.
    pending: Mutex<HashMap<String, Pending>>,
    /// Held while accounts change, since a refresh token may work only once.
    changing: Mutex<()>,
}

struct Pending {
    client: String,
    package: String,
    app: App,
    verifier: String,
    redirect_uri: String,
    until: i64,
}

/// The address of the provider's sign-in page.
pub fn begin(
    host: &Host,
    client: &Client,
    package: &str,
    redirect_uri: &str,
) -> Result<String, ApiError> {
    let assistant = &host.assistant;
    let mut spec = spec(assistant, package)?;
    // Signing in again must serve all who share the sign-in.
    for shared in Accounts::load(assistant)?.sharing_with(package) {
        spec.scopes.extend(shared.scopes.iter().cloned());
    }
    spec.scopes.sort();
    spec.scopes.dedup();
    let setting = |key: &Option<String>| {
        key.as_ref().map_or(Ok(None), |key| {
            assistant.settings.vault.get(SettingId { package, key, room: None })
        })
    };
    let id = spec.client_id.clone().or(setting(&spec.client_id_setting)?).ok_or_else(|| {
        let provider = &spec.provider;
        ApiError::needs_setup(format!(
            "First register an app with {provider}, with the redirect address {redirect_uri}, and enter its client id."
        ))
    })?;
    let app = App { id, secret: setting(&spec.client_secret_setting)?, spec };
    let (state, verifier) = (crypto::secret(), crypto::secret());
    let url = app.sign_in_url(redirect_uri, &state, &verifier)?;
    let mut pending = lock(&host.sign_ins.pending);
    pending.retain(|_, other| other.until > now_ms() && other.package != package);
    let (client, package, redirect_uri) =
        (client.id.clone(), package.to_owned(), redirect_uri.to_owned());
    pending.insert(
        state,
        Pending { client, package, app, verifier, redirect_uri, until: now_ms() + SIGN_IN_MS },
    );
    Ok(url)
}

pub fn finish(host: &Host, state: &str, code: Result<&str, ApiError>) -> Result<(), ApiError> {
    let assistant = &host.assistant;
    let stale = || ApiError::invalid("That sign-in is no longer open. Start it again.");
    let pending = lock(&host.sign_ins.pending).remove(state).ok_or_else(stale)?;
    let Pending { client, package, app, verifier, redirect_uri, until } = pending;
    let now = spec(assistant, &package)?;
    let is_unchanged =
        now.is_same_provider(&app.spec) && now.token_setting == app.spec.token_setting;
    if until < now_ms()
        || !is_unchanged
        || !assistant.home.store.client(&client)?.is_some_and(|it| it.role == crate::Role::Owner)
    {
        return Err(stale());
    }
    let reach = assistant.home.config.network.reach;
    let _changing = lock(&host.sign_ins.changing);
    let accounts = Accounts::load(assistant)?;
    let earlier = accounts.tokens_for(&package, &app);
    let tokens =
        app.redeem(code?, &redirect_uri, &verifier, earlier, reach).map_err(ApiError::failed)?;
    let known = accounts.id_for(&package).map(str::to_owned);
    let id = known.unwrap_or_else(|| hex::encode(crypto::random::<8>()));
    Account::new(app, tokens).save(assistant, &id)?;
    accounts::join(assistant, &package, &now, &id)?;
    Accounts::load(assistant)?.deliver(assistant)
}

/// The owner's request is the consent.
pub fn share(host: &Host, package: &str) -> Result<(), ApiError> {
    let (assistant, _changing) = (&host.assistant, lock(&host.sign_ins.changing));
    let (spec, accounts) = (spec(assistant, package)?, Accounts::load(assistant)?);
    let (id, _) = accounts.to_share(package, &spec).ok_or_else(|| {
        ApiError::conflict(format!(
            "There is no sign-in to {} that {package} could share.",
            spec.provider
        ))
    })?;
    accounts::join(assistant, package, &spec, id)?;
    Accounts::load(assistant)?.deliver(assistant)
}

pub fn sign_out(host: &Host, package: &str) -> Result<(), ApiError> {
    let (assistant, _changing) = (&host.assistant, lock(&host.sign_ins.changing));
    accounts::leave(assistant, package, &spec(assistant, package)?.token_setting)?;
    Accounts::load(assistant)?.deliver(assistant)
}

/// Refreshes the tokens that are due, and passes on the news.
pub fn keep_fresh(host: &Host) -> Result<(), ApiError> {
    let (assistant, _changing) = (&host.assistant, lock(&host.sign_ins.changing));
    let mut accounts = Accounts::load(assistant)?;
    for (id, account) in accounts.in_use() {
        let Some(tokens) = account.tokens.as_mut().filter(|tokens| tokens.is_due()) else {
            continue;
        };
        match account.app.refresh(tokens, assistant.home.config.network.reach) {
            Ok(fresh) => *tokens = fresh,
            Err(Failure::Refused(_)) => account.tokens = None,
            Err(Failure::Unavailable(cause)) => {
                log::warn!("{cause}");
                tokens.due = Some(now_ms() + RETRY_MS);
            }
        }
        account.save(assistant, id)?;
    }
    accounts.deliver(assistant)
}

fn spec(assistant: &Assistant, package: &str) -> Result<OAuthSpec, ApiError> {
    let spec = assistant.plugins.oauth_spec(package)?;
    spec.ok_or_else(|| {
        ApiError::not_found(format!("No package named {package} signs in anywhere."))
    })
}
