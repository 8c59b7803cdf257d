//! One entry in the table from which both the router and the OpenAPI document are made.

use std::sync::Arc;
use std::time::Duration;

use axum::body::{Bytes, to_bytes};
use axum::extract::{FromRequestParts, RawPathParams, State};
use axum::http::header::CONTENT_TYPE;
use axum::http::{Extensions, HeaderMap, Method, StatusCode};
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodFilter, MethodRouter, on};
use jarvis_store::Client;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::error::ApiError;
use crate::host::Host;

const DEFAULT_LIMIT: usize = 64 << 10;
const BODY_PATIENCE: Duration = Duration::from_secs(120);

pub type Reply = Result<Response, ApiError>;
/// Runs on a thread where it may block.
pub type Handler = fn(Request) -> Reply;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Open,
    Member,
    Owner,
}

/// Bodies and queries are described by the shapes that `openapi` explains.
pub struct Route {
    pub method: Method,
    pub path: &'static str,
    pub access: Access,
    pub summary: &'static str,
    pub query: Value,
    pub takes: Value,
    pub gives: Value,
    pub limit: usize,
    pub service: MethodRouter<Arc<Host>>,
}

/// The size that a request's body may have.
#[derive(Clone, Copy)]
pub struct BodyLimit(pub usize);

impl Route {
    pub fn get(
        path: &'static str,
        access: Access,
        summary: &'static str,
        handler: Handler,
    ) -> Self {
        Self::custom(Method::GET, path, access, summary, service(MethodFilter::GET, handler))
    }

    pub fn post(
        path: &'static str,
        access: Access,
        summary: &'static str,
        handler: Handler,
    ) -> Self {
        Self::custom(Method::POST, path, access, summary, service(MethodFilter::POST, handler))
    }

    pub fn put(
        path: &'static str,
        access: Access,
        summary: &'static str,
        handler: Handler,
    ) -> Self {
        Self::custom(Method::PUT, path, access, summary, service(MethodFilter::PUT, handler))
    }

    pub fn patch(
        path: &'static str,
        access: Access,
        summary: &'static str,
        handler: Handler,
    ) -> Self {
        Self::custom(Method::PATCH, path, access, summary, service(MethodFilter::PATCH, handler))
    }

    pub fn delete(
        path: &'static str,
        access: Access,
        summary: &'static str,
        handler: Handler,
    ) -> Self {
        Self::custom(Method::DELETE, path, access, summary, service(MethodFilter::DELETE, handler))
    }

    /// For a handler that is written for axum itself.
    pub fn custom(
        method: Method,
        path: &'static str,
        access: Access,
        summary: &'static str,
        service: MethodRouter<Arc<Host>>,
    ) -> Self {
        let (query, takes, gives) = (Value::Null, Value::Null, json!({}));
        Self { method, path, access, summary, query, takes, gives, limit: DEFAULT_LIMIT, service }
    }

    pub fn query(self, query: Value) -> Self {
        Self { query, ..self }
    }

    pub fn takes(self, takes: Value) -> Self {
        Self { takes, ..self }
    }

    pub fn gives(self, gives: Value) -> Self {
        Self { gives, ..self }
    }

    pub fn limit(self, limit: usize) -> Self {
        Self { limit, ..self }
    }
}

pub struct Request {
    pub host: Arc<Host>,
    pub headers: HeaderMap,
    pub extensions: Extensions,
    pub body: Bytes,
    params: Vec<(String, String)>,
    query: Vec<(String, String)>,
}

impl Request {
    /// Fails only on an open route.
    pub fn client(&self) -> Result<&Client, ApiError> {
        self.extensions.get().ok_or_else(|| ApiError::unauthorized("This needs a credential."))
    }

    pub fn param(&self, name: &str) -> &str {
        find(&self.params, name).unwrap_or_default()
    }

    /// An empty value counts as none.
    pub fn query(&self, name: &str) -> Option<&str> {
        find(&self.query, name).filter(|value| !value.is_empty())
    }

    pub fn parsed<T: std::str::FromStr>(&self, name: &str, default: T) -> Result<T, ApiError> {
        let parsed = self.query(name).map_or(Ok(default), str::parse);
        parsed.map_err(|_| ApiError::invalid(format!("That is not a value for `{name}`.")))
    }

    /// No body reads as `{}`.
    pub fn json<T: DeserializeOwned>(&self) -> Result<T, ApiError> {
        jarvis_types::text::from_json(if self.body.is_empty() { b"{}" } else { &self.body })
            .map_err(|error| ApiError::invalid(format!("The request cannot be read: {error}.")))
    }
}

fn find<'a>(pairs: &'a [(String, String)], name: &str) -> Option<&'a str> {
    pairs.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
}

pub fn ok(value: &impl Serialize) -> Reply {
    let body = serde_json::to_vec(value).map_err(ApiError::internal)?;
    Ok(([(CONTENT_TYPE, "application/json")], body).into_response())
}

pub fn done() -> Reply {
    ok(&json!({}))
}

pub async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, ApiError> + Send + 'static,
) -> Result<T, ApiError> {
    let outcome = tokio::task::spawn_blocking(work).await;
    outcome.map_err(|_| ApiError::internal("The host failed. Its log says why."))?
}

fn service(method: MethodFilter, handler: Handler) -> MethodRouter<Arc<Host>> {
    on(method, move |State(host): State<Arc<Host>>, request: axum::extract::Request| {
        handle(host, request, handler)
    })
}

async fn handle(host: Arc<Host>, request: axum::extract::Request, handler: Handler) -> Reply {
    let (mut parts, body) = request.into_parts();
    let params =
        RawPathParams::from_request_parts(&mut parts, &()).await.map_err(ApiError::invalid)?;
    let params = params.iter().map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
    let query = parts.uri.query().unwrap_or_default().as_bytes();
    let query = url::form_urlencoded::parse(query).into_owned().collect();
    let limit = parts.extensions.get().map_or(DEFAULT_LIMIT, |BodyLimit(limit)| *limit);
    let body = tokio::time::timeout(BODY_PATIENCE, to_bytes(body, limit)).await;
    let late =
        |_| ApiError::new(StatusCode::REQUEST_TIMEOUT, "invalid", "The request came too slowly.");
    let body = body.map_err(late)?.map_err(|_| ApiError::too_large(limit))?;
    let request =
        Request { host, headers: parts.headers, extensions: parts.extensions, body, params, query };
    blocking(move || handler(request)).await
}
