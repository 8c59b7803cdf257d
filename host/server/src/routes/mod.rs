//! Every route. A route that is not in this table is neither served nor documented.

mod access;
mod agents;
mod alerts;
mod cards;
mod devices;
mod events;
mod health;
mod history;
mod home;
mod installing;
mod mcp;
mod packages;
mod people;
mod push;
mod rooms;
mod routines;
mod sealed;
mod settings;
mod sign_in;
mod site;
mod streamed;
mod transcriptions;
mod turns;
mod verbose;

use std::sync::Arc;

use axum::extract::{DefaultBodyLimit, Request, State};
use axum::http::{Method, StatusCode};
use axum::middleware::from_fn_with_state;
use axum::response::Response;
use axum::{Extension, Router};
use serde_json::Value;

pub use self::streamed::EVENT_STREAM;
use crate::error::ApiError;
use crate::host::Host;
use crate::openapi::Document;
use crate::route::{Access, BodyLimit, Reply, Route};
use crate::{assets, guard, repeats};

fn all() -> Vec<Route> {
    let groups = [
        site::routes(),
        vec![Route::new("GET /api/v1/openapi.json", Access::Member, "This document", |_, ()| {
            Ok(document().as_object().cloned().unwrap_or_default())
        })],
        access::routes(),
        people::routes(),
        home::routes(),
        turns::routes(),
        transcriptions::routes(),
        events::routes(),
        history::routes(),
        alerts::routes(),
        cards::routes(),
        push::routes(),
        rooms::routes(),
        health::routes(),
        routines::routes(),
        devices::routes(),
        packages::routes(),
        installing::routes(),
        settings::routes(),
        sign_in::routes(),
        agents::routes(),
        mcp::routes(),
    ];
    groups.into_iter().flatten().collect()
}

fn document() -> Value {
    let mut document = Document::default();
    for Route { method, path, access, summary, describe, limit, .. } in all() {
        let scopes = match access {
            Access::Open => None,
            Access::Member => Some(&[][..]),
            Access::Owner => Some(&["owner"][..]),
        };
        describe(&mut document.add((method.as_str(), path), summary, scopes, limit));
    }
    document.finish()
}

pub fn router(host: &Arc<Host>) -> Router {
    let mut router = Router::new();
    for Route { path, access, limit, service, .. } in all() {
        let admit = from_fn_with_state((host.clone(), access, limit), guard::admit);
        let once = from_fn_with_state(host.clone(), repeats::once);
        let layers = (admit, once, DefaultBodyLimit::max(limit), Extension(BodyLimit(limit)));
        router = router.route(path, service.route_layer(layers));
    }
    router
        .fallback(unrouted)
        .method_not_allowed_fallback(wrong_method)
        .layer(from_fn_with_state(host.clone(), guard::check_site))
        .with_state(host.clone())
}

async fn unrouted(State(host): State<Arc<Host>>, request: Request) -> Reply<Response> {
    let (parts, _) = request.into_parts();
    check_stranger(host, &parts).await?;
    let is_read = matches!(parts.method, Method::GET | Method::HEAD);
    let asset = is_read.then(|| assets::serve(parts.uri.path(), &parts.headers)).flatten();
    asset.ok_or_else(|| ApiError::not_found("There is nothing at this address."))
}

async fn wrong_method(State(host): State<Arc<Host>>, request: Request) -> Reply<Response> {
    let (parts, _) = request.into_parts();
    check_stranger(host, &parts).await?;
    let message = format!("This address does not take {}.", parts.method);
    Err(ApiError::new(StatusCode::METHOD_NOT_ALLOWED, "invalid", message))
}

/// Under `/api/` and `/v1/`, a stranger does not even learn which routes there are.
async fn check_stranger(
    host: Arc<Host>,
    parts: &axum::http::request::Parts,
) -> Result<(), ApiError> {
    if ["/api/", "/v1/"].iter().any(|prefix| parts.uri.path().starts_with(prefix)) {
        guard::identify(host, &parts.headers, parts.extensions.get().copied()).await?;
    }
    Ok(())
}
