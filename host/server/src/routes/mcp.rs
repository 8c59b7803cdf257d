//! MCP's Streamable HTTP. Each credential has its own sessions, room and open questions.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, Weak};

use axum::Extension;
use axum::extract::{Request, State};
use axum::http::{Method, StatusCode};
use axum::response::{IntoResponse, Response};
use axum::routing::on;
use jarvis_assistant::{Error, Turn, TurnTaker};
use jarvis_store::Client;
use jarvis_types::{Origin, Outcome, lock};
use rmcp::transport::streamable_http_server::session::local::LocalSessionManager;
use rmcp::transport::{StreamableHttpServerConfig, StreamableHttpService};

use super::streamed::{EVENT_STREAM, slot_for};
use crate::clients::origin_of;
use crate::error::ApiError;
use crate::host::Host;
use crate::hub::RunningTurn;
use crate::mcp::{Executor, Handler, Session};
use crate::openapi::Operation;
use crate::route::{Access, Reply, Route};

const MAX_BYTES: usize = 1 << 20;
const MAX_SESSIONS: usize = 32;

#[derive(Clone)]
struct Endpoint {
    service: StreamableHttpService<Handler, LocalSessionManager>,
    sessions: Arc<LocalSessionManager>,
}

pub fn routes() -> Vec<Route> {
    let endpoints = Arc::new(Mutex::new(HashMap::new()));
    let route = |(line, summary)| {
        let endpoints = endpoints.clone();
        let serve = move |State(host): State<Arc<Host>>,
                          Extension(client): Extension<Client>,
                          request| {
            let mut endpoints = lock(&endpoints);
            let own =
                endpoints.entry(client.id.clone()).or_insert_with(|| Endpoint::new(&host, client));
            own.clone().answer(request)
        };
        let describe = |operation: &mut Operation| operation.gives(EVENT_STREAM);
        Route::raw(line, Access::Member, summary, describe, |method| on(method, serve))
            .limit(MAX_BYTES)
    };
    let lines = [
        ("POST /mcp", "Send a Model Context Protocol message"),
        ("GET /mcp", "Follow an MCP session"),
        ("DELETE /mcp", "End an MCP session"),
    ];
    lines.map(route).into()
}

impl Endpoint {
    fn new(host: &Arc<Host>, client: Client) -> Self {
        let (plugins, devices) = (host.assistant.plugins.clone(), host.assistant.devices.clone());
        let executor = Box::new(Limited { host: Arc::downgrade(host), client: client.id });
        let session =
            Session { plugins, devices, executor, room: client.room, tickets: Default::default() };
        let (handler, sessions) =
            (Handler(Arc::new(session)), Arc::<LocalSessionManager>::default());
        // The guard has checked the host's name and the page's origin.
        let config = StreamableHttpServerConfig::default().disable_allowed_hosts();
        let (closing, hub) = (config.cancellation_token.clone(), host.hub.clone());
        tokio::spawn(async move {
            hub.closed().await;
            closing.cancel();
        });
        let config = config.with_max_request_body_bytes(MAX_BYTES);
        let service =
            StreamableHttpService::new(move || Ok(handler.clone()), sessions.clone(), config);
        Self { service, sessions }
    }

    async fn answer(self, request: Request) -> Reply<Response> {
        let is_new = !request.headers().contains_key("mcp-session-id");
        if is_new && self.sessions.sessions.read().await.len() >= MAX_SESSIONS {
            return Err(ApiError::rate_limited("End one of this key's other MCP sessions."));
        }
        let is_ending = request.method() == Method::DELETE;
        let mut response = self.service.handle(request).await.into_response();
        // The Python client takes rmcp's 202 for a failure.
        if is_ending && response.status() == StatusCode::ACCEPTED {
            *response.status_mut() = StatusCode::OK;
        }
        Ok(response)
    }
}

/// Takes a credential's turns within its limits, and only until it is revoked.
struct Limited {
    host: Weak<Host>,
    client: String,
}

impl Limited {
    fn host(&self) -> Result<Arc<Host>, Error> {
        self.host.upgrade().ok_or_else(|| Error::Invalid("The host is stopping.".to_owned()))
    }
}

impl TurnTaker for Limited {
    fn take(&self, mut request: jarvis_assistant::Request) -> Result<Turn, Error> {
        let (host, client) = (self.host()?, self.client.clone());
        if !crate::guard::is_local(&client) {
            let revoked = || Error::NotFound("This credential has been revoked.".to_owned());
            let current = host.assistant.home.store.client(&client)?.ok_or_else(revoked)?;
            let Origin { person, role, via, .. } = origin_of(&current, None);
            request.origin = Origin { person, role, via, ..request.origin };
        }
        let _slot =
            slot_for(&host, &client).map_err(|busy| Error::Invalid(busy.message().to_owned()))?;
        let (cancel, is_local) = (request.cancel.clone(), crate::guard::is_local(&client));
        let _running = host.hub.begin(RunningTurn {
            client,
            conversation: None,
            cancel,
            is_local,
            stream: Mutex::default(),
        });
        host.assistant.turns.take(request)
    }
}

impl Executor for Limited {
    fn device_states(&self, ids: Vec<String>) -> Result<Vec<Outcome>, Error> {
        self.host()?.assistant.devices.states(ids)
    }
}
