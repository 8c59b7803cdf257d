//! `Idempotency-Key`: a request that is sent again, because its answer was lost, is done once.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use axum::body::{Bytes, to_bytes};
use axum::extract::{Request, State};
use axum::http::header::ACCEPT;
use axum::http::response::Parts;
use axum::http::{HeaderName, Method};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use futures_util::FutureExt;
use futures_util::future::{BoxFuture, Shared};
use jarvis_store::Client;

use crate::error::ApiError;
use crate::host::Host;
use crate::routes::EVENT_STREAM;
use crate::{guard, lock};

const HEADER: HeaderName = HeaderName::from_static("idempotency-key");
/// It must be beyond guessing, since the answer to a pairing is a credential.
const KEY_LENGTHS: std::ops::RangeInclusive<usize> = 22..=128;
const KEPT_FOR: Duration = Duration::from_secs(600);
const MOST_KEPT: usize = 512;
const LARGEST_KEPT: usize = 64 << 10;

type Answer = Shared<BoxFuture<'static, Option<(Parts, Bytes)>>>;

/// Oldest first.
#[derive(Default)]
pub struct Repeats(Mutex<VecDeque<(String, Instant, Answer)>>);

/// A repeat gets the first one's answer, and waits for it if need be. A refusal is not kept.
pub async fn once(
    State(host): State<Arc<Host>>,
    request: Request,
    next: Next,
) -> Result<Response, ApiError> {
    let headers = request.headers();
    let is_streamed = guard::text(headers, ACCEPT).is_some_and(|it| it.contains(EVENT_STREAM));
    let key = guard::text(headers, HEADER).filter(|_| request.method() != Method::GET);
    let Some(key) = key.filter(|_| !is_streamed) else { return Ok(next.run(request).await) };
    if !KEY_LENGTHS.contains(&key.len()) {
        return Err(ApiError::invalid("An Idempotency-Key is 22 to 128 random characters."));
    }
    let client = request.extensions().get::<Client>().map_or("", |client| &client.id);
    let id = format!("{client} {key} {} {}", request.method(), request.uri());
    let answer = {
        let mut kept = lock(&host.repeats.0);
        kept.retain(|(_, since, _)| since.elapsed() < KEPT_FOR);
        let known = kept.iter().find(|(known, ..)| *known == id).map(|(.., it)| it.clone());
        known.unwrap_or_else(|| {
            let work = answer(host.clone(), id.clone(), next.run(request));
            // A task of its own goes on when the sender hangs up.
            let answer = tokio::spawn(work).map(|it| it.ok().flatten()).boxed().shared();
            kept.push_back((id, Instant::now(), answer.clone()));
            if kept.len() > MOST_KEPT {
                kept.pop_front();
            }
            answer
        })
    };
    let failed = || ApiError::internal("The host failed. Its log says why.");
    Ok(answer.await.ok_or_else(failed)?.into_response())
}

async fn answer(
    host: Arc<Host>,
    id: String,
    response: impl Future<Output = Response>,
) -> Option<(Parts, Bytes)> {
    let (parts, body) = response.await.into_parts();
    let body = to_bytes(body, usize::MAX).await.ok();
    if !parts.status.is_success() || body.as_ref().is_none_or(|it| it.len() > LARGEST_KEPT) {
        lock(&host.repeats.0).retain(|(known, ..)| *known != id);
    }
    Some((parts, body?))
}
