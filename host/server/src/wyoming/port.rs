//! A port that only listed peers can use.

use std::io::{self, ErrorKind};
use std::net::{IpAddr, SocketAddr, TcpListener};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use super::frame::Frame;
use super::link::Link;
use crate::satellites::{Connection, Key};
use crate::{Error, lock};

const MAX_CONNECTIONS: usize = 16;
const TIMEOUT: Duration = Duration::from_secs(60);
const AFTER_FAILURE: Duration = Duration::from_millis(200);

/// Takes no more connections once it is dropped.
pub struct Port {
    address: SocketAddr,
    is_over: Arc<AtomicBool>,
}

impl Port {
    pub(super) fn open(
        address: SocketAddr,
        peers: &[IpAddr],
        key: Option<Key>,
        serve: impl Fn(&Link) -> io::Result<()> + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        if peers.is_empty() {
            return Err(Error::Config(
                "Wyoming has no passwords, so list the addresses that may connect: \
                 jarvis config set wyoming.peers '[\"192.168.1.10\"]'"
                    .to_owned(),
            ));
        }
        let listener = TcpListener::bind(address).map_err(|cause| {
            Error::Config(format!(
                "Cannot listen for Wyoming on {address}: {cause}. Choose another address."
            ))
        })?;
        let port = Self { address: listener.local_addr()?, is_over: Arc::default() };
        let peers: Vec<IpAddr> = peers.iter().map(IpAddr::to_canonical).collect();
        let last_trouble = Mutex::default();
        let serve = move |connection: Connection, peer| {
            let secured = match &key {
                Some(key) => connection.clone().demand(key),
                None => connection.check_encryption().map(|()| connection.clone()),
            };
            let link = Link(secured.as_ref().map_or(connection, Connection::clone));
            part(&link, peer, secured.and_then(|_| serve(&link)), &last_trouble);
        };
        let (serve, is_over) = (Arc::new(serve), port.is_over.clone());
        thread::spawn(move || {
            let mut last_refused = None;
            while !is_over.load(Ordering::Relaxed) {
                let Ok((stream, from)) = listener.accept() else {
                    thread::sleep(AFTER_FAILURE);
                    continue;
                };
                let peer = from.ip().to_canonical();
                if !peers.contains(&peer) {
                    if last_refused.replace(peer) != Some(peer) {
                        log::warn!("refused {peer}, which is not among the Wyoming peers");
                    }
                } else if Arc::strong_count(&serve) <= MAX_CONNECTIONS
                    && !is_over.load(Ordering::Relaxed)
                    && let Ok(connection) = Connection::new(stream, TIMEOUT)
                {
                    let serve = serve.clone();
                    thread::spawn(move || serve(connection, peer));
                }
            }
        });
        Ok(port)
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }
}

impl Drop for Port {
    fn drop(&mut self) {
        self.is_over.store(true, Ordering::Relaxed);
    }
}

fn part(link: &Link, peer: IpAddr, outcome: io::Result<()>, last_trouble: &Mutex<String>) {
    let is_at_fault = |error: &io::Error| {
        matches!(error.kind(), ErrorKind::InvalidData | ErrorKind::InvalidInput)
    };
    if let Some(error) = outcome.err().filter(is_at_fault) {
        let trouble = format!("dropped the Wyoming peer {peer}: {error}");
        if std::mem::replace(&mut *lock(last_trouble), trouble.clone()) != trouble {
            log::warn!("{trouble}");
        }
        link.send(&Frame::with_text("error", &format!("The client was dropped: {error}."))).ok();
    }
    link.close();
}
