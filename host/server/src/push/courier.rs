//! Sends each new alert to the phones that it is for, and tries again when that fails.

use std::collections::HashMap;
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use jarvis_network::http;
use jarvis_store::{ActiveAlert, Subscription, now_ms};
use jarvis_types::AlertButton;
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::json;
use url::Url;

use super::message::{MAX_BYTES, seal};
use super::vapid::HomeKey;
use crate::error::ApiError;
use crate::host::Host;

const TIMEOUT: Duration = Duration::from_secs(10);
const FIRST_PAUSE: Duration = Duration::from_secs(2);
const LONGEST_PAUSE: Duration = Duration::from_secs(300);
/// An alert that could not be delivered within this time is no longer news.
const STALE_SECONDS: i64 = 3_600;
const MAX_MESSAGE_BYTES: usize = 1_000;

/// What a phone's service worker is sent.
#[derive(Default, Serialize, JsonSchema)]
#[schemars(rename = "PushNotice")]
pub struct Notice {
    pub message: String,
    /// With `id`, the alert that it is. Both are empty in a test.
    pub package: String,
    pub id: String,
    pub rings: bool,
    pub room: Option<String>,
    pub buttons: Vec<AlertButton>,
    /// Unix milliseconds.
    pub raised: i64,
}

impl Notice {
    fn of(ActiveAlert { package, raised, alert, .. }: ActiveAlert) -> Self {
        let message = alert.message[..alert.message.floor_char_boundary(MAX_MESSAGE_BYTES)].into();
        let (id, rings, room, buttons) =
            (alert.id, alert.priority == "ring", alert.room, alert.buttons);
        let whole = Self { message, package, id, rings, room, buttons, raised };
        match json!(whole).to_string().len() <= MAX_BYTES {
            true => whole,
            false => Self {
                message: whole.message.replace(char::is_control, " "),
                raised,
                ..Self::default()
            },
        }
    }
}

/// Each phone's messages go on a thread of their own, so that a slow service delays no other's.
#[derive(Default)]
pub struct Courier {
    /// By endpoint.
    rounds: HashMap<String, Round>,
}

struct Round {
    /// Says whether everything was delivered.
    work: Option<JoinHandle<bool>>,
    pause: Duration,
    next: Instant,
}

impl Courier {
    pub fn tick(&mut self, host: &Arc<Host>) -> Result<(), ApiError> {
        // Before the subscriptions are read, so that those have all that a round has sent.
        for round in self.rounds.values_mut() {
            let Some(work) = round.work.take_if(|work| work.is_finished()) else { continue };
            let is_delivered = work.join().unwrap_or_default();
            round.pause = match is_delivered {
                true => Duration::ZERO,
                false => (round.pause * 2).clamp(FIRST_PAUSE, LONGEST_PAUSE),
            };
            round.next = Instant::now() + round.pause;
        }
        let store = &host.assistant.home.store;
        let subscriptions = store.subscriptions()?;
        self.rounds.retain(|endpoint, _| subscriptions.iter().any(|it| it.endpoint == *endpoint));
        if subscriptions.is_empty() {
            return Ok(());
        }
        let alerts = store.alerts()?;
        for mut subscription in subscriptions {
            let fresh = Round { work: None, pause: Duration::ZERO, next: Instant::now() };
            let round = self.rounds.entry(subscription.endpoint.clone()).or_insert(fresh);
            if round.work.is_some() || round.next > Instant::now() {
                continue;
            }
            let Some(phone) = store.client(&subscription.client)? else { continue };
            let mut due = alerts.clone();
            subscription.sent.retain(|mark| due.iter().any(|active| active.mark() == *mark));
            due.retain(|active| {
                active.alert.priority != "low"
                    && active.alert.is_for(phone.person.as_deref())
                    && now_ms() - active.raised < STALE_SECONDS * 1000
                    && !subscription.sent.contains(&active.mark())
            });
            if due.is_empty() {
                continue;
            }
            let (host, is_first_try) = (host.clone(), round.pause.is_zero());
            round.work = Some(thread::spawn(move || {
                let outcome = send_all(&host, subscription, due);
                if let (Err(error), true) = (&outcome, is_first_try) {
                    log::warn!("{} was not notified. {}", phone.name, error.message());
                }
                outcome.is_ok()
            }));
        }
        Ok(())
    }
}

fn send_all(host: &Host, mut to: Subscription, due: Vec<ActiveAlert>) -> Result<(), ApiError> {
    for active in due {
        to.sent.push(active.mark());
        deliver(host, &to, &Notice::of(active))?;
        host.assistant.home.store.mark_sent(&to)?;
    }
    Ok(())
}

/// No error here repeats the endpoint, which is a secret. One that has lapsed is forgotten.
pub fn deliver(host: &Host, to: &Subscription, notice: &Notice) -> Result<(), ApiError> {
    let (home, endpoint) = (&host.assistant.home, &to.endpoint);
    let (key, url) = (HomeKey::of(host)?, Url::parse(endpoint).map_err(ApiError::internal)?);
    let body = seal(&to.public_key, &to.secret, json!(notice).to_string().as_bytes());
    let lasts =
        if notice.rings { home.config.alerts.ring_seconds.get().into() } else { STALE_SECONDS };
    let sent =
        (home.config.network.reach.agent(http::private(endpoint).timeout_global(Some(TIMEOUT))))
            .post(endpoint)
            .content_type("application/octet-stream")
            .header("Content-Encoding", "aes128gcm")
            .header("Authorization", key.authorization(&url).unwrap_or_default())
            .header("TTL", lasts.to_string())
            .header("Urgency", if notice.rings { "high" } else { "normal" })
            .send(body.map_err(ApiError::internal)?);
    let cause = match sent.map(|response| response.status().as_u16()) {
        Ok(200..300) => return Ok(()),
        Ok(404 | 410) => {
            home.store.unsubscribe(to)?;
            "no longer knows it. Turn notifications on again".to_owned()
        }
        Ok(401 | 403) => "refused this home's key. Turn notifications off and on again".to_owned(),
        Ok(429) => "has had too many messages. They will be sent later".to_owned(),
        Ok(status) => format!("answered with status {status}"),
        Err(error) => format!("cannot be reached: {}", error.to_string().replace(endpoint, "it")),
    };
    Err(ApiError::failed(format!("The phone's push service {cause}.")))
}
