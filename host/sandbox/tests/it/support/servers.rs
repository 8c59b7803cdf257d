//! TCP servers that remember what reached them.

use std::convert::Infallible;
use std::net::SocketAddr;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use bytes::Bytes;
use futures_util::{SinkExt, StreamExt};
use http_body_util::{BodyExt, Full};
use hyper::body::Incoming;
use hyper::{Request, Response};
use hyper_util::rt::TokioIo;
use rustls::pki_types::PrivatePkcs8KeyDer;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio_rustls::TlsAcceptor;

const LOOPBACK: &str = "127.0.0.1:0";

type Seen = Arc<Mutex<Vec<String>>>;

pub struct Server {
    pub address: SocketAddr,
    connections: Arc<AtomicUsize>,
    seen: Seen,
}

impl Server {
    async fn start<F>(at: &str, serve: impl Fn(TcpStream, Seen) -> F + Send + 'static) -> Self
    where
        F: Future<Output: Send> + Send + 'static,
    {
        let listener = TcpListener::bind(at).await.unwrap();
        let (connections, seen) = <(Arc<AtomicUsize>, Seen)>::default();
        let address = listener.local_addr().unwrap();
        let server = Self { address, connections: connections.clone(), seen: seen.clone() };
        tokio::spawn(async move {
            while let Ok((stream, _)) = listener.accept().await {
                connections.fetch_add(1, Ordering::SeqCst);
                tokio::spawn(serve(stream, seen.clone()));
            }
        });
        server
    }

    pub async fn http() -> Self {
        Self::http_at(LOOPBACK).await
    }

    pub async fn http_at(address: &str) -> Self {
        Self::start(address, serve_http).await
    }

    /// With a self-signed certificate, which comes second in PEM, and its hash.
    pub async fn https_at(address: &str) -> (Self, String, String) {
        let (acceptor, pem, hash) = self_signed();
        let server = Self::start(address, move |stream, seen| {
            let accepting = acceptor.accept(stream);
            async move { serve_http(accepting.await.ok()?, seen).await }
        });
        (server.await, pem, hash)
    }

    /// Says "go", starts TLS, and repeats what it is sent. Its certificate's hash comes second.
    pub async fn echo_after_starttls() -> (Self, String) {
        let (acceptor, _, hash) = self_signed();
        let server = Self::start(LOOPBACK, move |mut stream, seen| {
            let acceptor = acceptor.clone();
            async move {
                stream.write_all(b"go").await.ok()?;
                echo(acceptor.accept(stream).await.ok()?, seen).await
            }
        });
        (server.await, hash)
    }

    /// Repeats each text message.
    pub async fn websocket() -> Self {
        let serve = |stream, seen: Seen| async move {
            let mut socket = tokio_tungstenite::accept_async(stream).await.ok()?;
            while let Ok(message) = socket.next().await? {
                if message.is_text() {
                    seen.lock().unwrap().push(message.to_string());
                    socket.send(message).await.ok()?;
                }
            }
            Some(())
        };
        Self::start(LOOPBACK, serve).await
    }

    pub async fn echo() -> Self {
        Self::start(LOOPBACK, echo).await
    }

    pub async fn silent() -> Self {
        let serve = |mut stream: TcpStream, _| async move {
            tokio::io::copy(&mut stream, &mut tokio::io::sink()).await
        };
        Self::start(LOOPBACK, serve).await
    }

    pub fn url(&self, path: &str) -> String {
        format!("http://{}{path}", self.address)
    }

    pub fn connections(&self) -> usize {
        self.connections.load(Ordering::SeqCst)
    }

    /// Each request or message, as text.
    pub fn seen(&self) -> Vec<String> {
        self.seen.lock().unwrap().clone()
    }
}

fn self_signed() -> (TlsAcceptor, String, String) {
    let made = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    let key = PrivatePkcs8KeyDer::from(made.signing_key.serialize_der());
    #[allow(deprecated, reason = "ring is the provider that the host is built with")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let config = rustls::ServerConfig::builder_with_provider(provider);
    let config = config.with_safe_default_protocol_versions().unwrap().with_no_client_auth();
    let config = config.with_single_cert(vec![made.cert.der().clone()], key.into()).unwrap();
    let acceptor = TlsAcceptor::from(Arc::new(config));
    (acceptor, made.cert.pem(), jarvis_sandbox::digest(made.cert.der()))
}

async fn echo(mut stream: impl AsyncRead + AsyncWrite + Unpin, seen: Seen) -> Option<()> {
    loop {
        let mut bytes = Vec::with_capacity(4096);
        stream.read_buf(&mut bytes).await.ok().filter(|count| *count > 0)?;
        seen.lock().unwrap().push(bytes.escape_ascii().to_string());
        stream.write_all(&bytes).await.ok()?;
    }
}

async fn serve_http(stream: impl AsyncRead + AsyncWrite + Unpin, seen: Seen) -> Option<()> {
    let service = hyper::service::service_fn(move |request| answer(request, seen.clone()));
    let server = hyper::server::conn::http1::Builder::new();
    server.serve_connection(TokioIo::new(stream), service).await.ok()
}

/// Repeats the request as text, unless its path asks for something else.
async fn answer(
    request: Request<Incoming>,
    seen: Seen,
) -> Result<Response<Full<Bytes>>, Infallible> {
    let (head, body) = request.into_parts();
    let mut text = format!("{} {}\n", head.method, head.uri);
    for (name, value) in &head.headers {
        text += &format!("{name}: {}\n", String::from_utf8_lossy(value.as_bytes()));
    }
    text += &String::from_utf8_lossy(&body.collect().await.unwrap().to_bytes());
    seen.lock().unwrap().push(text.clone());
    let (response, query) = (Response::builder(), head.uri.query().unwrap_or_default());
    let response = match head.uri.path() {
        "/302" => response.status(302).header("location", query).body(String::new()),
        "/307" => response.status(307).header("location", query).body(String::new()),
        "/loop" => response.status(302).header("location", "/loop").body(String::new()),
        "/large" => response.body("a".repeat(query.parse().unwrap())),
        "/gzip" => response.header("content-encoding", "gzip").body(text),
        "/history" => response.body(seen.lock().unwrap().concat()),
        _ => response.header("x-query", query).body(text),
    };
    Ok(response.unwrap().map(Full::from))
}
