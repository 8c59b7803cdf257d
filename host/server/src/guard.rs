//! What every request passes before it reaches a handler.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::{Request, State};
use axum::http::header::{self, HeaderMap, HeaderName, HeaderValue};
use axum::http::uri::Authority;
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use jarvis_store::{Client, ClientKind, Role};

use crate::clients::authenticate;
use crate::error::ApiError;
use crate::host::Host;
use crate::limiter::{Rate, Slots};
use crate::route::{Access, blocking};

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; \
    img-src 'self' data:; font-src 'self'; connect-src 'self'; media-src 'self' blob:; \
    worker-src 'self'; manifest-src 'self'; base-uri 'none'; form-action 'self'; \
    frame-ancestors 'none'";

/// The other end of a connection.
#[derive(Clone, Copy)]
pub struct Peer {
    pub ip: IpAddr,
    pub is_encrypted: bool,
    /// It came through the home's socket, which only the home's own user can open.
    pub is_local: bool,
}

/// No credential can have this id.
const LOCAL: &str = "local";

pub fn is_local(client_id: &str) -> bool {
    client_id == LOCAL
}

fn local_client() -> Client {
    let (id, name, role, kind) = (LOCAL.to_owned(), LOCAL.to_owned(), Role::Owner, ClientKind::Key);
    Client { id, name, role, kind, room: None, created: 0, seen: None, person: None }
}

/// The address at which a request's sender sees the host.
#[derive(Clone)]
pub struct Origin(pub String);

pub struct Limits {
    /// By address.
    pub pairing: Rate,
    pub wrong_tokens: Rate,
    /// By credential.
    requests: Rate,
    pub turns: Slots,
    pub streams: Slots,
    pub transcriptions: Slots,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            pairing: Rate::new(10, Duration::from_secs(6)),
            wrong_tokens: Rate::new(100, Duration::from_secs(1)),
            requests: Rate::new(300, Duration::from_millis(33)),
            turns: Slots::new(4),
            streams: Slots::new(8),
            transcriptions: Slots::new(2),
        }
    }
}

/// What the host answers to.
pub struct Names {
    pub own: Vec<String>,
    /// From `server.url`.
    pub public_origin: Option<String>,
}

impl Names {
    /// DNS rebinding needs a name, so a bare address is always safe.
    fn origin(&self, headers: &HeaderMap, is_encrypted: bool) -> Result<Origin, ApiError> {
        let is_ours = |authority: &Authority| {
            let name = authority.host().trim_matches(['[', ']']).trim_end_matches('.');
            name.parse::<IpAddr>().is_ok()
                || self.own.iter().any(|own| own.eq_ignore_ascii_case(name))
        };
        let authority =
            text(headers, header::HOST).and_then(|host| host.parse().ok()).filter(is_ours);
        let authority = authority.ok_or_else(|| {
            ApiError::forbidden(
                "This host does not answer to that name. To use it, set server.url.",
            )
        })?;
        let direct = format!("{}://{authority}", if is_encrypted { "https" } else { "http" });
        let Some(claimed) = headers.get(header::ORIGIN) else { return Ok(Origin(direct)) };
        let mut allowed = [direct].into_iter().chain(self.public_origin.clone());
        let origin =
            allowed.find(|origin| origin.as_bytes().eq_ignore_ascii_case(claimed.as_bytes()));
        origin
            .map(Origin)
            .ok_or_else(|| ApiError::forbidden("Pages from other sites may not use this host."))
    }
}

/// Turns away other sites, and tells browsers to trust nothing but the host's own files.
pub async fn check_site(
    State(host): State<Arc<Host>>,
    mut request: Request,
    next: Next,
) -> Response {
    let is_encrypted = request.extensions().get::<Peer>().is_some_and(|peer| peer.is_encrypted);
    let mut response = match host.names.origin(request.headers(), is_encrypted) {
        Ok(origin) => {
            request.extensions_mut().insert(origin);
            next.run(request).await
        }
        Err(error) => error.into_response(),
    };
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "no-store"),
        (HeaderName::from_static("cross-origin-resource-policy"), "same-origin"),
        (HeaderName::from_static("cross-origin-opener-policy"), "same-origin"),
    ] {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}

/// Checks the credential, the role, the rate and the declared size, before any body is read.
pub async fn admit(
    State((host, access, limit)): State<(Arc<Host>, Access, usize)>,
    mut request: Request,
    next: Next,
) -> Result<Response, ApiError> {
    if access != Access::Open {
        let client = identify(host, request.headers(), request.extensions().get().copied()).await?;
        if access == Access::Owner && client.role != Role::Owner {
            return Err(ApiError::forbidden("Only an owner of this home may do that."));
        }
        request.extensions_mut().insert(client);
    }
    let length = text(request.headers(), header::CONTENT_LENGTH)
        .and_then(|length| length.parse::<usize>().ok());
    if length.is_some_and(|length| length > limit) {
        return Err(ApiError::too_large(limit));
    }
    Ok(next.run(request).await)
}

/// Asks the database every time, so that revoking needs no message to the running host.
pub async fn identify(
    host: Arc<Host>,
    headers: &HeaderMap,
    peer: Option<Peer>,
) -> Result<Client, ApiError> {
    if peer.is_some_and(|peer| peer.is_local) {
        return Ok(local_client());
    }
    let address = peer.map(|peer| peer.ip.to_string()).unwrap_or_default();
    let token = text(headers, header::AUTHORIZATION).and_then(|value| value.split_once(' '));
    let token = token.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"));
    let token = token.map(|(_, token)| token.trim().to_owned()).ok_or_else(|| {
        ApiError::unauthorized(
            "Send a credential as `Authorization: Bearer TOKEN`. `jarvis pair` gives one.",
        )
    })?;
    blocking(move || match authenticate(&host.assistant, &token)? {
        Some(client) if host.limits.requests.allows(&client.id) => Ok(client),
        None if host.limits.wrong_tokens.allows(&address) => Err(ApiError::unauthorized(
            "This credential is unknown or has been revoked. Pair again with `jarvis pair`.",
        )),
        _ => Err(ApiError::rate_limited("There have been too many requests. Wait a moment.")),
    })
    .await
}

pub fn address(extensions: &axum::http::Extensions) -> String {
    extensions.get::<Peer>().map(|peer| peer.ip.to_string()).unwrap_or_default()
}

pub fn text(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
    headers.get(name)?.to_str().ok()
}
