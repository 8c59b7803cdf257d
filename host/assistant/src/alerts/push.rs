//! Sends new alerts to an ntfy topic, if the user has named one.

use std::time::{Duration, Instant};

use jarvis_network::{Reach, http};
use jarvis_store::{ActiveAlert, now_ms};

use crate::config::Priority;
use crate::error::{Error, Result};
use crate::home::Home;
use crate::settings::Settings;

const TIMEOUT: Duration = Duration::from_secs(10);
const FIRST_PAUSE: Duration = Duration::from_secs(2);
const LONGEST_PAUSE: Duration = Duration::from_secs(300);
/// An alert that could not be pushed within this time is no longer news.
const STALE_MS: i64 = 3_600_000;
/// ntfy turns a longer message into an attachment.
const MAX_MESSAGE_BYTES: usize = 4_000;
const MAX_REFUSAL_BYTES: u64 = 4_096;

#[derive(Default)]
pub(crate) struct Pusher {
    /// When a push last failed, and how long to wait after that.
    setback: Option<(Instant, Duration)>,
}

impl Pusher {
    pub fn tick(&mut self, home: &Home, settings: &Settings) -> Result<()> {
        let options = &home.config.alerts;
        let Some(url) = &options.ntfy_url else { return Ok(()) };
        if self.setback.is_some_and(|(at, pause)| at.elapsed() < pause) {
            return Ok(());
        }
        let mut waiting = home.store.alerts()?;
        waiting.retain(|active| {
            !active.pushed
                && now_ms() - active.raised < STALE_MS
                && Priority::of(&active.alert) >= options.push_from.unwrap_or_default()
        });
        let outcome = waiting.iter().try_for_each(|active| {
            let token = settings.ntfy_token()?;
            publish(url, token.as_deref(), active, home.config.network.reach)?;
            Ok(home.store.mark_pushed(active)?)
        });
        let pause = self.setback.map_or(FIRST_PAUSE, |(_, pause)| LONGEST_PAUSE.min(pause * 2));
        self.setback = outcome.is_err().then(|| (Instant::now(), pause));
        outcome
    }
}

/// No error here repeats the address: on a public server, a topic's name is its password.
fn publish(url: &str, token: Option<&str>, active: &ActiveAlert, reach: Reach) -> Result<()> {
    let priority = match Priority::of(&active.alert) {
        Priority::Low => "2",
        Priority::Normal => "3",
        Priority::High => "4",
        Priority::Ring => "5",
    };
    let mut request = reach
        .agent(http::private(url).timeout_global(Some(TIMEOUT)))
        .post(url)
        .content_type("text/plain; charset=utf-8")
        .header("Title", format!("Jarvis: {}", active.package))
        .header("Priority", priority);
    if let Some(token) = token {
        request = request.header("Authorization", format!("Bearer {}", token.trim()));
    }
    let message = &active.alert.message;
    let cause = match request.send(&message[..message.floor_char_boundary(MAX_MESSAGE_BYTES)]) {
        Ok(mut response) => match response.status().as_u16() {
            200..300 => return Ok(()),
            401 | 403 => "it refused us. Run `jarvis secret set jarvis NTFY_TOKEN`".to_owned(),
            429 => {
                let body = response.body_mut().with_config().limit(MAX_REFUSAL_BYTES).read_to_vec();
                limit_reached(&body.unwrap_or_default()).to_owned()
            }
            status @ 500.. => format!("it is down or failing, with status {status}"),
            status => format!("it answered with status {status}. Check alerts.ntfy-url"),
        },
        Err(error) => error.to_string().replace(url, "the topic"),
    };
    Err(Error::Invalid(format!("An alert could not be pushed to the ntfy server: {cause}.")))
}

/// ntfy tells its limits apart by a code in the body.
fn limit_reached(body: &[u8]) -> &'static str {
    let refusal: serde_json::Value = serde_json::from_slice(body).unwrap_or_default();
    match refusal["code"].as_u64() {
        Some(42904) => "it has no room for a new topic",
        Some(42908) => "the day's quota of messages is used up",
        Some(42909) => {
            "it has had too many wrong tokens. Run `jarvis secret set jarvis NTFY_TOKEN`"
        }
        _ => "it has had too many requests. The alert will be sent again",
    }
}
