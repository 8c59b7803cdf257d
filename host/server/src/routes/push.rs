//! Turning a phone's notifications on and off.

use jarvis_network::Reach;
use jarvis_store::{ActiveAlert, Role, Subscription, now_ms};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use url::Url;

use crate::crypto;
use crate::error::ApiError;
use crate::openapi::Operation;
use crate::push::{self, HomeKey, Notice};
use crate::route::Access::Member;
use crate::route::{Done, Gives, Json, Reply, Request, Route};

const SECRET_BYTES: usize = 16;

pub fn routes() -> Vec<Route> {
    vec![
        Route::new("GET /api/v1/me/push", Member, "Whether this phone is notified", read),
        Route::new("PUT /api/v1/me/push", Member, "Notify it by Web Push", subscribe)
            .limit(8 << 10),
        Route::new("DELETE /api/v1/me/push", Member, "Notify it no more", unsubscribe),
        Route::new("POST /api/v1/me/push", Member, "Send it a test", test),
    ]
}

#[derive(Serialize, JsonSchema)]
struct PushState {
    /// The home's, to subscribe with.
    key: String,
    endpoint: Option<String>,
}

fn own(request: &Request) -> Reply<Option<Subscription>> {
    let (all, id) = (request.host.assistant.home.store.subscriptions()?, &request.client()?.id);
    Ok(all.into_iter().find(|subscription| subscription.client == *id))
}

fn read(request: &Request, (): ()) -> Reply<PushState> {
    let endpoint = own(request)?.map(|subscription| subscription.endpoint);
    Ok(PushState { key: HomeKey::of(&request.host)?.public(), endpoint })
}

/// As a browser's `PushSubscription.toJSON` gives it.
#[derive(Deserialize, JsonSchema)]
struct Offered {
    endpoint: String,
    keys: Keys,
}

#[derive(Deserialize, JsonSchema)]
struct Keys {
    p256dh: String,
    auth: String,
}

fn subscribe(request: &Request, Json(Offered { endpoint, keys }): Json<Offered>) -> Reply {
    let (home, client) = (&request.host.assistant.home, request.client()?);
    // A service on this machine is for someone who runs their own, and has no certificate.
    let may_be_plain = client.role == Role::Owner || home.config.network.reach == Reach::Loopback;
    let is_sound = Url::parse(&endpoint).is_ok_and(|url| match url.scheme() {
        "http" => may_be_plain && matches!(url.host_str(), Some("127.0.0.1" | "localhost")),
        scheme => scheme == "https",
    });
    if !is_sound {
        return Err(ApiError::invalid("A push service's address must begin with https://."));
    }
    let [public_key, secret] = [keys.p256dh, keys.auth]
        .map(|text| crypto::decode(text.trim_end_matches('=')).unwrap_or_default());
    if secret.len() != SECRET_BYTES || push::seal(&public_key, &secret, b"").is_err() {
        return Err(ApiError::invalid("These are not the keys of a push subscription."));
    }
    // What is already waiting is on the screen that this was asked from.
    let sent = home.store.alerts()?.iter().map(ActiveAlert::mark).collect();
    let client = client.id.clone();
    home.store.subscribe(&Subscription { client, endpoint, public_key, secret, sent })?;
    Ok(Done {})
}

fn unsubscribe(request: &Request, (): ()) -> Reply {
    own(request)?.map(|it| request.host.assistant.home.store.unsubscribe(&it)).transpose()?;
    Ok(Done {})
}

/// Its description names what a push holds.
struct Sent;

impl Gives for Sent {
    fn respond(self) -> Reply<axum::response::Response> {
        Done {}.respond()
    }

    fn describe(operation: &mut Operation) {
        operation.gives_json::<Done>();
        operation.mentions::<Notice>();
    }
}

fn test(request: &Request, (): ()) -> Reply<Sent> {
    let _slot = super::streamed::slot(request)?;
    let to = own(request)?.ok_or_else(|| ApiError::not_found("Turn notifications on first."))?;
    let message = "Notifications work on this phone.".to_owned();
    push::deliver(&request.host, &to, &Notice { message, raised: now_ms(), ..Notice::default() })?;
    Ok(Sent)
}
