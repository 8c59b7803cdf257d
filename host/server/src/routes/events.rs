//! The event stream.

use std::sync::Arc;
use std::time::Duration;

use jarvis_store::{Client, Role};
use jarvis_types::Alert;
use serde::Deserialize;
use serde_json::Value;
use tokio::sync::broadcast::Receiver;
use tokio::time::{Instant, interval_at};

use super::streamed::EVENT_STREAM;
use super::turns::conversation_prefix;
use crate::error::ApiError;
use crate::guard::is_local;
use crate::host::Host;
use crate::hub::Stream;
use crate::route::Access::Member;
use crate::route::{Reply, Request, Route, blocking, made_by_hand};
use crate::wire::{ServerEvent, StreamEvent};

/// Keeps proxies from closing a quiet stream, and shows up a reader that has vanished.
const PING: Duration = Duration::from_secs(15);

pub fn routes() -> Vec<Route> {
    vec![Route::new(
        "GET /api/v1/events",
        Member,
        "What happens in the home, as it happens",
        events,
    )]
}

made_by_hand!(Events, |it| it.gives_as::<StreamEvent>(EVENT_STREAM));

fn events(request: &Request, (): ()) -> Reply<Events> {
    let (host, client) = (request.host.clone(), request.client()?.clone());
    let slot = host.limits.streams.take(&client.id);
    if slot.is_none() && !is_local(&client.id) {
        return Err(ApiError::rate_limited("Close one of your other event streams."));
    }
    let events = host.hub.subscribe();
    let (stream, response) = Stream::open();
    stream.send(&ServerEvent::Hello { revision: host.assistant.home.store.settings_revision()? });
    tokio::spawn(async move {
        forward(&host, client, events, &stream).await;
        drop(slot);
    });
    Ok(Events(response))
}

async fn forward(
    host: &Arc<Host>,
    mut client: Client,
    mut events: Receiver<Arc<Value>>,
    stream: &Stream,
) {
    let mut pings = interval_at(Instant::now() + PING, PING);
    loop {
        let mut batch = tokio::select! {
            () = host.hub.closed() => return,
            () = stream.closed() => return,
            _ = pings.tick() => Vec::new(),
            event = events.recv() => match event {
                Ok(event) if may_see(&client, &event) => vec![event],
                Ok(_) => continue,
                Err(_) => return,
            },
        };
        for _ in 0..events.len() {
            let Ok(event) = events.try_recv() else { return };
            batch.push(event);
        }
        // Asked after the events were taken, so that nothing slips out after a change of role.
        if !is_local(&client.id) {
            let (asked, id) = (host.clone(), client.id.clone());
            match blocking(move || Ok(asked.assistant.home.store.client(&id)?)).await {
                Ok(Some(current)) => client = current,
                Ok(None) => {
                    stream.send(&ServerEvent::Revoked);
                    return;
                }
                Err(_) => return,
            }
        }
        batch.retain(|event| may_see(&client, event));
        let is_read = match batch.is_empty() {
            true => stream.ping(),
            false => batch.iter().all(|event| stream.send(&**event)),
        };
        if !is_read {
            return;
        }
    }
}

/// What others say is for owners alone, and someone's own alert is for them.
fn may_see(client: &Client, event: &Value) -> bool {
    if let Some(alert) = event.get("alert").and_then(|alert| Alert::deserialize(alert).ok()) {
        return alert.is_shown_to(client.person.as_deref());
    }
    let is_own = |conversation: &str| conversation.starts_with(&conversation_prefix(client));
    client.role == Role::Owner
        || event["conversation"].as_str().map_or(event["event"] != "partial", is_own)
}
