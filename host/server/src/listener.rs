//! Accepts connections, and speaks HTTP on them until the server closes.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::http::HeaderMap;
use axum::http::header::CONNECTION;
use axum::response::{IntoResponse, Response};
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpListener, TcpStream, UnixListener};
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsAcceptor;

use crate::error::ApiError;
use crate::guard::Peer;
use crate::hub::Hub;
use crate::limiter::Slots;

const MAX_CONNECTIONS: usize = 384;
/// So that one machine cannot take them all.
const MAX_FROM_ONE_ADDRESS: usize = 128;
/// So many more are told why they are refused. That takes a connection too.
const MAX_REFUSALS: usize = 64;
/// For the TLS handshake, and for each request's headers.
const HEADER_TIMEOUT: Duration = Duration::from_secs(30);

/// A shortage of descriptors passes, and must not close the socket for good.
const ACCEPT_PAUSE: Duration = Duration::from_millis(250);

#[derive(Clone)]
pub struct Listener {
    pub router: Router,
    pub tls: Option<TlsAcceptor>,
    pub hub: Arc<Hub>,
    /// Its connections may be a reverse proxy's, which carry the whole household.
    pub is_behind_proxy: bool,
}

impl Listener {
    /// Returns when the hub has closed and the last request has been answered.
    pub async fn run(self, socket: TcpListener) {
        let most = if self.is_behind_proxy { MAX_CONNECTIONS } else { MAX_FROM_ONE_ADDRESS };
        let (slots, refusals) = (Slots::new(most), Slots::new(MAX_REFUSALS));
        let refuser = Self { router: Router::new().fallback(refuse), ..self.clone() };
        let mut connections = JoinSet::new();
        loop {
            tokio::select! {
                () = self.hub.closed() => break,
                Some(_) = connections.join_next() => {}
                accepted = socket.accept(), if connections.len() < MAX_CONNECTIONS => match accepted {
                    Ok((stream, from)) => {
                        let address = from.ip().to_string();
                        let served = slots.take(&address).map(|slot| (slot, self.clone()));
                        let refused = || Some((refusals.take(&address)?, refuser.clone()));
                        let Some((slot, listener)) = served.or_else(refused) else { continue };
                        let peer = Peer { ip: from.ip(), is_encrypted: self.tls.is_some(), is_local: false };
                        connections.spawn(async move {
                            listener.connect(stream, peer).await;
                            drop(slot);
                        });
                    }
                    Err(error) => {
                        log::warn!("A connection was lost: {error}.");
                        sleep(ACCEPT_PAUSE).await;
                    }
                },
            }
        }
        drop(socket);
        while connections.join_next().await.is_some() {}
    }

    /// The same for the verbs on this machine.
    pub async fn run_locally(self, socket: UnixListener) {
        let peer = Peer { ip: Ipv4Addr::LOCALHOST.into(), is_encrypted: false, is_local: true };
        let mut connections = JoinSet::new();
        loop {
            tokio::select! {
                () = self.hub.closed() => break,
                Some(_) = connections.join_next() => {}
                accepted = socket.accept() => match accepted {
                    Ok((stream, _)) => {
                        let listener = self.clone();
                        connections.spawn(async move { listener.converse(stream, peer).await });
                    }
                    Err(_) => sleep(ACCEPT_PAUSE).await,
                },
            }
        }
        drop(socket);
        connections.join_all().await;
    }

    async fn connect(&self, stream: TcpStream, peer: Peer) {
        stream.set_nodelay(true).ok();
        let Some(tls) = &self.tls else { return self.converse(stream, peer).await };
        match timeout(HEADER_TIMEOUT, tls.accept(stream)).await {
            Ok(Ok(stream)) => self.converse(stream, peer).await,
            Ok(Err(error)) => log::debug!("{}: {error}", peer.ip),
            Err(_) => {}
        }
    }

    async fn converse(&self, stream: impl AsyncRead + AsyncWrite + Unpin, peer: Peer) {
        let router = TowerToHyperService::new(self.router.clone());
        let is_behind_proxy = self.is_behind_proxy;
        let service = service_fn(move |mut request: hyper::Request<hyper::body::Incoming>| {
            let ip = is_behind_proxy.then(|| forwarded_for(request.headers())).flatten();
            request.extensions_mut().insert(Peer { ip: ip.unwrap_or(peer.ip), ..peer });
            router.call(request)
        });
        let mut http = http1::Builder::new();
        http.timer(TokioTimer::new()).header_read_timeout(HEADER_TIMEOUT).max_buf_size(64 << 10);
        let mut connection = pin!(http.serve_connection(TokioIo::new(stream), service));
        tokio::select! {
            _ = connection.as_mut() => {}
            () = self.hub.closed() => {
                connection.as_mut().graceful_shutdown();
                connection.await.ok();
            }
        }
    }
}

async fn refuse() -> Response {
    let message =
        format!("An address may have {MAX_FROM_ONE_ADDRESS} connections open. Close some first.");
    ([(CONNECTION, "close")], ApiError::rate_limited(message)).into_response()
}

/// The proxy adds the last address. Any before it are the client's own claims.
fn forwarded_for(headers: &HeaderMap) -> Option<IpAddr> {
    let list = headers.get_all("x-forwarded-for").iter().next_back()?.to_str().ok()?;
    let last = list.rsplit(',').next()?.trim();
    last.parse().ok().or_else(|| last.parse::<SocketAddr>().ok().map(|it| it.ip()))
}
