//! Speaking to an authorization server, by RFC 6749 and RFC 7636.

use std::borrow::Cow;
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use jarvis_network::{Reach, http};
use jarvis_store::now_ms;
use jarvis_types::OAuthSpec;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use url::{Url, form_urlencoded};

use crate::crypto;
use crate::error::ApiError;

const TIMEOUT: Duration = Duration::from_secs(20);
const MAX_ANSWER_BYTES: u64 = 24 << 10;
/// The errors of RFC 6749 section 5.2 that no waiting will mend.
const REFUSALS: &[&str] =
    &["invalid_grant", "invalid_client", "unauthorized_client", "invalid_scope"];

/// Jarvis as one provider knows it.
#[derive(Serialize, Deserialize)]
pub struct App {
    pub spec: OAuthSpec,
    pub id: String,
    pub secret: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Tokens {
    pub access: String,
    refresh: Option<String>,
    /// When to refresh, in Unix milliseconds. `None` for a token that lasts.
    pub due: Option<i64>,
    /// The way that worked.
    #[serde(default)]
    secret_in: SecretIn,
}

/// RFC 6749 section 2.3.1 has every provider take the header, but some take only the body.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum SecretIn {
    #[default]
    Header,
    Body,
}

impl Tokens {
    pub fn is_due(&self) -> bool {
        self.due.is_some_and(|due| due <= now_ms())
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// Only signing in again can help.
    #[error("{0}")]
    Refused(String),
    #[error("{0}")]
    Unavailable(String),
}

impl App {
    pub fn sign_in_url(
        &self,
        redirect_uri: &str,
        state: &str,
        verifier: &str,
    ) -> Result<String, ApiError> {
        let url = Url::parse(&self.spec.authorize_url).ok();
        let mut url =
            url.filter(|url| matches!(url.scheme(), "https" | "http")).ok_or_else(|| {
                ApiError::needs_setup(format!(
                    "First enter the web address of your {}.",
                    self.spec.provider
                ))
            })?;
        url.query_pairs_mut().extend_pairs([
            ("response_type", "code"),
            ("client_id", self.id.as_str()),
            ("redirect_uri", redirect_uri),
            ("state", state),
            ("code_challenge", crypto::encode(&crypto::hash(verifier)).as_str()),
            ("code_challenge_method", "S256"),
        ]);
        // Google gives a refresh token only when it has shown its consent page.
        let is_offline = url.query_pairs().any(|it| it == ("access_type".into(), "offline".into()));
        let is_told = |(key, _): (Cow<str>, _)| key == "prompt" || key == "approval_prompt";
        if is_offline && !url.query_pairs().any(is_told) {
            url.query_pairs_mut().append_pair("prompt", "consent");
        }
        if !self.spec.scopes.is_empty() {
            url.query_pairs_mut().append_pair("scope", &self.spec.scopes.join(" "));
        }
        Ok(url.into())
    }

    /// If the provider gives no refresh token, that of the `earlier` sign-in is kept.
    pub fn redeem(
        &self,
        code: &str,
        redirect_uri: &str,
        verifier: &str,
        earlier: Option<&Tokens>,
        reach: Reach,
    ) -> Result<Tokens, Failure> {
        let grant = ("grant_type", "authorization_code");
        self.ask(
            &[grant, ("code", code), ("redirect_uri", redirect_uri), ("code_verifier", verifier)],
            earlier,
            reach,
        )
    }

    pub fn refresh(&self, old: &Tokens, reach: Reach) -> Result<Tokens, Failure> {
        let token = old
            .refresh
            .as_deref()
            .ok_or_else(|| Failure::Refused("The sign-in has run out.".to_owned()))?;
        self.ask(&[("grant_type", "refresh_token"), ("refresh_token", token)], Some(old), reach)
    }

    /// Providers turn down a secret in the wrong place with all sorts of errors, so after any
    /// refusal the other place is tried.
    fn ask(
        &self,
        form: &[(&str, &str)],
        old: Option<&Tokens>,
        reach: Reach,
    ) -> Result<Tokens, Failure> {
        let (first, second) = match old.map(|old| old.secret_in).unwrap_or_default() {
            SecretIn::Header => (SecretIn::Header, SecretIn::Body),
            SecretIn::Body => (SecretIn::Body, SecretIn::Header),
        };
        let (status, answer) = self.post(form, first, reach)?;
        let outcome = self.read(status, &answer, first, old);
        if outcome.is_ok() || self.secret.is_none() || !matches!(status, 200 | 400 | 401 | 403) {
            return outcome;
        }
        // If both fail, the cause is that of the way which the provider seems to take.
        let is_taken = old.is_some() || answer["error"] == "invalid_grant";
        let (status, answer) = self.post(form, second, reach)?;
        match self.read(status, &answer, second, old) {
            Err(_) if is_taken => outcome,
            other => other,
        }
    }

    /// A request may prove who sends it in only one way.
    fn post(
        &self,
        form: &[(&str, &str)],
        secret_in: SecretIn,
        reach: Reach,
    ) -> Result<(u16, Value), Failure> {
        let provider = &self.spec.provider;
        let unavailable =
            |error| Failure::Unavailable(format!("{provider} could not be reached: {error}."));
        let url = &self.spec.token_url;
        let agent = reach.agent(http::private(url).timeout_global(Some(TIMEOUT)));
        let mut request = agent.post(url).header("Accept", "application/json");
        let mut form = form.to_vec();
        form.push(("client_id", &self.id));
        match (&self.secret, secret_in) {
            (Some(secret), SecretIn::Header) => {
                let escaped = |text: &str| {
                    form_urlencoded::byte_serialize(text.as_bytes()).collect::<String>()
                };
                let pair =
                    BASE64_STANDARD.encode(format!("{}:{}", escaped(&self.id), escaped(secret)));
                request = request.header("Authorization", format!("Basic {pair}"));
            }
            (Some(secret), SecretIn::Body) => form.push(("client_secret", secret)),
            (None, _) => {}
        }
        let mut response = request.send_form(form).map_err(unavailable)?;
        let body = response.body_mut().with_config().limit(MAX_ANSWER_BYTES).read_to_vec();
        let answer = serde_json::from_slice(&body.map_err(unavailable)?).unwrap_or_default();
        Ok((response.status().as_u16(), answer))
    }

    fn read(
        &self,
        status: u16,
        answer: &Value,
        secret_in: SecretIn,
        old: Option<&Tokens>,
    ) -> Result<Tokens, Failure> {
        let provider = &self.spec.provider;
        let Some(access) = answer["access_token"]
            .as_str()
            .filter(|token| (200..300).contains(&status) && !token.is_empty())
        else {
            return Err(match REFUSALS.iter().find(|code| answer["error"] == **code) {
                Some(code) => Failure::Refused(format!("{provider} refused the sign-in ({code}).")),
                None if matches!(status, 200 | 400 | 401) && !answer["error"].is_null() => {
                    Failure::Refused(format!("{provider} refused the sign-in."))
                }
                None => {
                    Failure::Unavailable(format!("{provider} gave no token (status {status})."))
                }
            });
        };
        let refresh = answer["refresh_token"].as_str().filter(|token| !token.is_empty());
        let refresh = refresh.map(str::to_owned).or_else(|| old?.refresh.clone());
        let lifetime = &answer["expires_in"];
        let seconds = lifetime.as_f64().or_else(|| lifetime.as_str()?.parse().ok());
        // A quarter of its life is left for trying again. One that cannot be refreshed is used up.
        let ms_per_second = if refresh.is_some() { 750.0 } else { 1000.0 };
        let due = seconds
            .filter(|seconds| *seconds > 0.0)
            .map(|seconds| now_ms().saturating_add((seconds * ms_per_second) as i64));
        Ok(Tokens { access: access.to_owned(), refresh, due, secret_in })
    }
}
