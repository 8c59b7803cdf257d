//! The server's address and key, and making a request of it.

use std::time::{Duration, Instant};

use jarvis_network::{Reach, http};
use jarvis_types::text::printable;
use serde_json::Value;
use ureq::Agent;
use url::Url;

use super::RemoteSettings;
use super::events::Events;
use crate::{Cancel, Error};

const PATH: &str = "/chat/completions";
const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
const LONGEST_TIMEOUT: Duration = Duration::from_secs(3600);
const LONGEST_COMPLAINT: usize = 400;

pub struct Endpoint {
    url: Url,
    api_key: Option<String>,
    reach: Reach,
    pub timeout: Duration,
}

impl Endpoint {
    /// No error here repeats a setting: a key may have been pasted into the wrong one.
    pub fn new(settings: &RemoteSettings) -> Result<Self, Error> {
        let wrong = |cause: &str| Error::Settings(cause.to_owned());
        let mut url = Url::parse(settings.url.trim())
            .ok()
            .filter(|url| matches!(url.scheme(), "http" | "https"))
            .ok_or_else(|| wrong("the server's address must be like http://127.0.0.1:11434/v1"))?;
        if !url.username().is_empty() || url.password().is_some() {
            return Err(wrong("the server's address may hold no name or password; use an API key"));
        }
        let base = url.path().trim_end_matches('/').trim_end_matches(PATH);
        url.set_path(&format!("{}{PATH}", if url.path() == "/" { "/v1" } else { base }));
        url.set_fragment(None);

        let api_key = settings.api_key.as_deref().map(str::trim).filter(|key| !key.is_empty());
        if api_key.is_some_and(|key| !key.chars().all(|c| c.is_ascii_graphic())) {
            return Err(wrong("the API key has a space or an odd character in it; enter it again"));
        }
        if settings.timeout.is_zero() || settings.timeout > LONGEST_TIMEOUT {
            return Err(wrong("the time-out must be more than nothing and at most an hour"));
        }
        let RemoteSettings { reach, timeout, .. } = *settings;
        Ok(Self { url, api_key: api_key.map(str::to_owned), reach, timeout })
    }

    /// Returns once the server has agreed to answer. The time-out counts from `started`.
    pub fn post<'a>(
        &'a self,
        body: &Value,
        started: Instant,
        cancel: &'a Cancel,
    ) -> Result<Events<'a>, Error> {
        cancel.check()?;
        let agent = self.agent();
        let mut request = agent.post(self.url.as_str()).content_type("application/json");
        if let Some(key) = &self.api_key {
            request = request.header("Authorization", format!("Bearer {key}"));
        }
        let body = body.to_string();
        Events::start(self, agent, move || request.send(body), started + self.timeout, cancel)
    }

    /// A new one for each request, because cancelling shuts it down for good.
    fn agent(&self) -> Agent {
        let settings = http::private(self.url.as_str())
            .timeout_resolve(Some(CONNECT_TIMEOUT))
            .timeout_connect(Some(CONNECT_TIMEOUT));
        self.reach.agent(settings)
    }

    /// Without the path and query, which can hold secrets.
    pub fn server(&self) -> String {
        self.url.origin().ascii_serialization()
    }

    pub fn bad_answer(&self, cause: &str) -> Error {
        Error::BadAnswer { server: self.server(), cause: self.fit_to_show(cause) }
    }

    pub fn refusal(&self, status: u16, retry_after: Option<Duration>, body: &str) -> Error {
        let server = self.server();
        if matches!(status, 401 | 403) {
            // These bodies often repeat part of the key.
            return Error::Unauthorized { server, status };
        }
        let message = serde_json::from_str(body).map_or(body.to_owned(), |json| complaint(&json));
        let message = self.fit_to_show(&message);
        match status {
            // OpenAI's code for an account with no credit, which no wait cures.
            429 if body.contains("insufficient_quota") => Error::OutOfQuota,
            429 | 503 => {
                log::info!("{server} answered with status {status}: {message}.");
                Error::Busy { status, retry_after }
            }
            _ => Error::Refused { server, status, message },
        }
    }

    pub fn fit_to_show(&self, text: &str) -> String {
        let text = self.api_key.as_ref().map_or(text.to_owned(), |key| text.replace(key, "[key]"));
        let text = text.trim().trim_end_matches('.');
        let text = if text.is_empty() { "no reason given" } else { text };
        printable(&text[..text.floor_char_boundary(LONGEST_COMPLAINT)]).into_owned()
    }
}

/// The words of an error, wherever this server puts them.
pub fn complaint(json: &Value) -> String {
    let places = [&json["error"]["message"], &json["error"], &json["message"], &json["detail"]];
    places.into_iter().find_map(Value::as_str).map_or_else(|| json.to_string(), str::to_owned)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_are_read_as_people_give_them() {
        for (given, path) in [
            (" HTTP://127.0.0.1:8 ", "v1/chat/completions"),
            ("http://127.0.0.1:8/v1/", "v1/chat/completions"),
            ("http://127.0.0.1:8/v1/chat/completions", "v1/chat/completions"),
            ("http://127.0.0.1:8/api?version=2", "api/chat/completions?version=2"),
        ] {
            let endpoint = Endpoint::new(&RemoteSettings::new(given, "model")).unwrap();
            assert_eq!(endpoint.url.as_str(), format!("http://127.0.0.1:8/{path}"));
        }
    }

    #[test]
    fn wrong_settings_are_refused_without_being_repeated() {
        let settings = |url: &str, key: &str| RemoteSettings {
            api_key: Some(key.to_owned()),
            ..RemoteSettings::new(url, "model")
        };
        for settings in [
            settings("hunter2", ""),
            settings("localhost:8/hunter2", ""),
            settings("http://me:hunter2@127.0.0.1:8", ""),
            settings("http://127.0.0.1:8", "hunter2\r\nHost: other"),
        ] {
            let error = Endpoint::new(&settings).err().unwrap();
            assert!(matches!(error, Error::Settings(_)) && !error.to_string().contains("hunter2"));
        }
    }
}
