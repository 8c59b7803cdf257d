//! Work whose caller may follow its events, with `Accept: text/event-stream`.

use std::marker::PhantomData;
use std::sync::Mutex;

use axum::http::header::ACCEPT;
use axum::response::Response;
use jarvis_assistant::Cancel;
use schemars::JsonSchema;
use serde::Serialize;

use crate::error::ApiError;
use crate::guard;
use crate::host::Host;
use crate::hub::{RunningTurn, Stream};
use crate::limiter::Slot;
use crate::openapi::Operation;
use crate::route::{Gives, Reply, Request};
use crate::wire::{ServerEvent, StreamEvent};

pub const EVENT_STREAM: &str = "text/event-stream";

/// A `T`, or a stream of events that ends with one.
pub struct Streamed<T>(Response, PhantomData<T>);

impl<T: Serialize + JsonSchema> Streamed<T> {
    pub fn at_once(value: T) -> Reply<Self> {
        Ok(Self(value.respond()?, PhantomData))
    }
}

impl<T: JsonSchema> Gives for Streamed<T> {
    fn respond(self) -> Reply<Response> {
        Ok(self.0)
    }

    fn describe(operation: &mut Operation) {
        operation.gives_json::<T>();
        operation.gives_as::<StreamEvent>(EVENT_STREAM);
    }
}

pub fn slot(request: &Request) -> Reply<Option<Slot>> {
    slot_for(&request.host, &request.client()?.id)
}

/// The verbs on this machine need none.
pub fn slot_for(host: &Host, client: &str) -> Reply<Option<Slot>> {
    let busy = || ApiError::rate_limited("Wait for your other requests to be answered.");
    (!guard::is_local(client)).then(|| host.limits.turns.take(client).ok_or_else(busy)).transpose()
}

/// Work goes on when a phone hangs up, since one that sleeps has not changed its mind. A verb that
/// hangs up was interrupted, which would have ended the work had it worked alone.
pub fn run<T: Serialize + JsonSchema + 'static>(
    request: &Request,
    slot: Option<Slot>,
    (conversation, cancel): (Option<String>, Cancel),
    last_event: fn(T) -> ServerEvent,
    work: impl FnOnce() -> Reply<T> + Send + 'static,
) -> Reply<Streamed<T>> {
    let wants_stream =
        guard::text(&request.headers, ACCEPT).is_some_and(|kinds| kinds.contains(EVENT_STREAM));
    let (stream, response) = wants_stream.then(Stream::open).unzip();
    let client = request.client()?.id.clone();
    let is_local = guard::is_local(&client);
    let watch = stream.as_ref().filter(|_| is_local).map(|stream| {
        let (closed, cancel) = (stream.closed(), cancel.clone());
        tokio::spawn(async move {
            closed.await;
            cancel.cancel();
        })
    });
    let stream = Mutex::new(stream);
    let running =
        request.host.hub.begin(RunningTurn { client, conversation, cancel, is_local, stream });
    let Some(response) = response else { return Streamed::at_once(work()?) };
    tokio::task::spawn_blocking(move || {
        let last = work().map_or_else(|error| ServerEvent::Error(*error.body), last_event);
        drop(slot);
        running.turn.send(&last);
        watch.inspect(|watch| watch.abort());
        drop(running);
    });
    Ok(Streamed(response, PhantomData))
}
