//! Asking an Open-Meteo server, with a cache in front.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use jarvis_sdk::wording::sentence;
use serde::Serialize;
use serde::de::DeserializeOwned;

const TIMEOUT: Duration = Duration::from_secs(4);

/// One of the two services.
pub struct Endpoint {
    /// The setting that holds the server's address.
    pub setting: &'static str,
    pub path: &'static str,
    pub keep_for: Duration,
}

impl Endpoint {
    /// `subject` tells this query from the others in the cache.
    pub fn get<T>(&self, subject: &str, query: &[(&str, &str)]) -> Result<T>
    where
        T: Serialize + DeserializeOwned,
    {
        let server = settings::require(self.setting)?;
        let key = format!("v1{}/{subject}", self.path);
        if let Ok(Some((from, answer))) = storage::get::<(String, T)>(&key)
            && from == server
        {
            return Ok(answer);
        }
        let base = server.trim_end_matches('/').trim_end_matches(self.path);
        let request = http::get(format!("{base}{}", self.path)).timeout(TIMEOUT);
        let request = query.iter().fold(request, |request, (key, value)| request.query(key, value));
        let response = request.send().map_err(|error| match error.code.as_str() {
            "unreachable" | "timeout" => {
                Error::unreachable(message!("unreachable", cause = error.message))
            }
            _ => error,
        })?;
        if response.status != 200 {
            let body: Value = serde_json::from_slice(&response.body).unwrap_or_default();
            let status = response.status;
            return Err(Error::failed(match body["reason"].as_str() {
                Some(reason) => {
                    message!("refused", status, reason = sentence(&format!("{reason:.200}")))
                }
                None => message!("refused-without-reason", status),
            }));
        }
        let answer = response
            .json()
            .map_err(|_| Error::failed(message!("garbled", setting = self.setting)))?;
        let entry = (server, answer);
        if let Err(error) = storage::set_expiring(&key, &entry, self.keep_for) {
            log::warn(format!("The answer could not be cached. {}", error.message));
        }
        Ok(entry.1)
    }
}
