//! One entry in the table of routes. Its handler's types say what it takes and gives, so the router
//! and the OpenAPI document cannot disagree.

use std::sync::Arc;
use std::time::Duration;

use axum::body::{Bytes, to_bytes};
use axum::extract::{FromRequestParts, RawPathParams, State};
use axum::http::header::CONTENT_TYPE;
use axum::http::{Extensions, HeaderMap, Method, StatusCode};
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodFilter, MethodRouter, on};
use jarvis_store::Client;
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::ApiError;
use crate::host::Host;
use crate::openapi::Operation;

const DEFAULT_LIMIT: usize = 64 << 10;
const BODY_TIMEOUT: Duration = Duration::from_secs(120);

pub type Reply<T = Done> = Result<T, ApiError>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Open,
    Member,
    Owner,
}

pub struct Route {
    pub method: Method,
    pub path: &'static str,
    pub access: Access,
    pub summary: &'static str,
    pub describe: fn(&mut Operation),
    pub limit: usize,
    pub service: MethodRouter<Arc<Host>>,
}

/// The size that a request's body may have.
#[derive(Clone, Copy)]
pub struct BodyLimit(pub usize);

impl Route {
    /// `line` is a method and a path. The handler runs on a thread where it may block.
    pub fn new<In: Takes + 'static, Out: Gives + 'static>(
        line: &'static str,
        access: Access,
        summary: &'static str,
        handler: fn(&Request, In) -> Reply<Out>,
    ) -> Self {
        let serve = move |State(host): State<Arc<Host>>, request: axum::extract::Request| async move {
            let request = Request::read(host, request).await?;
            blocking(move || handler(&request, In::read(&request)?)?.respond()).await
        };
        let describe = |operation: &mut Operation| {
            In::describe(operation);
            Out::describe(operation);
        };
        Self::raw(line, access, summary, describe, |method| on(method, serve))
    }

    /// For a handler that is written for axum itself.
    pub fn raw(
        line: &'static str,
        access: Access,
        summary: &'static str,
        describe: fn(&mut Operation),
        service: impl FnOnce(MethodFilter) -> MethodRouter<Arc<Host>>,
    ) -> Self {
        let (method, path) = line.split_once(' ').expect("a route has a method and a path");
        let method: Method = method.parse().expect("a route's method is known");
        let service = service(method.clone().try_into().expect("a route's method is known"));
        Self { method, path, access, summary, describe, limit: DEFAULT_LIMIT, service }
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
    query: String,
}

impl Request {
    async fn read(host: Arc<Host>, request: axum::extract::Request) -> Reply<Self> {
        let (mut parts, body) = request.into_parts();
        let params =
            RawPathParams::from_request_parts(&mut parts, &()).await.map_err(ApiError::invalid)?;
        let params =
            params.iter().map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
        let query = parts.uri.query().unwrap_or_default().to_owned();
        let limit = parts.extensions.get().map_or(DEFAULT_LIMIT, |BodyLimit(limit)| *limit);
        let body = tokio::time::timeout(BODY_TIMEOUT, to_bytes(body, limit)).await;
        let late = |_| {
            ApiError::new(StatusCode::REQUEST_TIMEOUT, "invalid", "The request came too slowly.")
        };
        let body = body.map_err(late)?.map_err(|_| ApiError::too_large(limit))?;
        Ok(Self { host, headers: parts.headers, extensions: parts.extensions, body, params, query })
    }

    /// Fails only on an open route.
    pub fn client(&self) -> Reply<&Client> {
        self.extensions.get().ok_or_else(|| ApiError::unauthorized("This needs a credential."))
    }

    pub fn param(&self, name: &str) -> &str {
        self.params.iter().find(|(key, _)| key == name).map_or("", |(_, value)| value)
    }
}

/// What a handler reads from its request.
pub trait Takes: Sized {
    fn read(request: &Request) -> Reply<Self>;
    fn describe(operation: &mut Operation);
}

/// No body reads as `{}`.
pub struct Json<T>(pub T);
/// An empty value counts as none, and of two values the first counts.
pub struct Query<T>(pub T);

impl Takes for () {
    fn read(_: &Request) -> Reply<Self> {
        Ok(())
    }

    fn describe(_: &mut Operation) {}
}

impl<One: Takes, Other: Takes> Takes for (One, Other) {
    fn read(request: &Request) -> Reply<Self> {
        Ok((One::read(request)?, Other::read(request)?))
    }

    fn describe(operation: &mut Operation) {
        One::describe(operation);
        Other::describe(operation);
    }
}

impl<T: DeserializeOwned + JsonSchema> Takes for Json<T> {
    fn read(request: &Request) -> Reply<Self> {
        let body = if request.body.is_empty() { b"{}" } else { &request.body[..] };
        let unreadable = |error| ApiError::invalid(format!("The request cannot be read: {error}."));
        jarvis_types::text::from_json(body).map(Self).map_err(unreadable)
    }

    fn describe(operation: &mut Operation) {
        operation.takes_json::<T>();
    }
}

impl<T: DeserializeOwned + JsonSchema> Takes for Query<T> {
    fn read(request: &Request) -> Reply<Self> {
        let mut seen = std::collections::HashSet::new();
        let pairs = request.query.split('&').filter(|pair| {
            pair.split_once('=').is_some_and(|(name, value)| seen.insert(name) && !value.is_empty())
        });
        let query = pairs.collect::<Vec<_>>().join("&");
        let pairs =
            serde_urlencoded::Deserializer::new(url::form_urlencoded::parse(query.as_bytes()));
        serde_path_to_error::deserialize(pairs).map(Self).map_err(|error| {
            ApiError::invalid(match error.path().iter().next() {
                Some(name) => format!("That is not a value for `{name}`."),
                None => format!("The query cannot be read: {}.", error.inner()),
            })
        })
    }

    fn describe(operation: &mut Operation) {
        operation.takes_query::<T>();
    }
}

/// What a handler answers with.
pub trait Gives {
    fn respond(self) -> Reply<Response>;
    fn describe(operation: &mut Operation);
}

#[derive(Serialize, JsonSchema)]
pub struct Done {}

impl<T: Serialize + JsonSchema> Gives for T {
    fn respond(self) -> Reply<Response> {
        let body = serde_json::to_vec(&self).map_err(ApiError::internal)?;
        Ok(([(CONTENT_TYPE, "application/json")], body).into_response())
    }

    fn describe(operation: &mut Operation) {
        operation.gives_json::<T>();
    }
}

/// Declares a response that its handler makes itself, and how it is described.
macro_rules! made_by_hand {
    ($(#[$doc:meta])* $visibility:vis $name:ident, $describe:expr) => {
        $(#[$doc])*
        $visibility struct $name(axum::response::Response);

        impl $crate::route::Gives for $name {
            fn respond(self) -> $crate::route::Reply<axum::response::Response> {
                Ok(self.0)
            }

            fn describe(operation: &mut $crate::openapi::Operation) {
                let describe: fn(&mut $crate::openapi::Operation) = $describe;
                describe(operation);
            }
        }
    };
}
pub(crate) use made_by_hand;

pub async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Reply<T> + Send + 'static,
) -> Reply<T> {
    let outcome = tokio::task::spawn_blocking(work).await;
    outcome.map_err(|_| ApiError::internal("The host failed. Its log says why."))?
}
