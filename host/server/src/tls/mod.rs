//! HTTPS, with the user's certificate or one from the home's own authority.

mod authority;

use std::net::IpAddr;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use jarvis_assistant::Assistant;
use rustls::ServerConfig;
use rustls::crypto::CryptoProvider;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::server::{ClientHello, ResolvesServerCert};
use rustls::sign::CertifiedKey;
use tokio_rustls::TlsAcceptor;

use self::authority::Authority;
pub use self::authority::Subjects;
use crate::{Error, lock};

/// A certificate that is due or has been replaced is noticed this soon.
const LOOK_AGAIN: Duration = Duration::from_secs(3_600);
const MAX_PEM_BYTES: usize = 1 << 20;

pub struct Tls {
    pub acceptor: TlsAcceptor,
    /// The certificate of the home's authority, unless the user brought their own.
    pub authority: Option<Vec<u8>>,
    uncovered: Vec<IpAddr>,
}

impl Tls {
    pub fn new(assistant: &Assistant, wanted: Subjects) -> Result<Self, Error> {
        let (home, config) = (&assistant.home.paths.home, &assistant.home.config.server);
        let (source, authority, uncovered) = match (&config.certificate, &config.key) {
            (Some(certificate), Some(key)) => (
                Source::Files { certificate: home.join(certificate), key: home.join(key) },
                None,
                Vec::new(),
            ),
            (None, None) => {
                let authority = Authority::open(&home.join("tls"), &wanted)?;
                let uncovered = authority.uncovered(wanted);
                let certificate = authority.certificate()?;
                (Source::Home(authority), Some(certificate), uncovered.addresses)
            }
            _ => {
                return Err(Error::Config(
                    "Set both server.certificate and server.key, or neither.".to_owned(),
                ));
            }
        };
        let current = Mutex::new((source.load()?, Instant::now()));
        let config = ServerConfig::builder_with_provider(Arc::new(cryptography()))
            .with_safe_default_protocol_versions()?
            .with_no_client_auth()
            .with_cert_resolver(Arc::new(Renewing { source, current }));
        Ok(Self { acceptor: Arc::new(config).into(), authority, uncovered })
    }

    pub fn covers(&self, address: &IpAddr) -> bool {
        !self.uncovered.contains(address)
    }
}

#[allow(deprecated, reason = "ring lacks post-quantum key exchange")]
pub fn cryptography() -> CryptoProvider {
    rustls::crypto::ring::default_provider()
}

enum Source {
    Files { certificate: PathBuf, key: PathBuf },
    Home(Authority),
}

impl Source {
    fn load(&self) -> Result<Arc<CertifiedKey>, Error> {
        let (chain, key) = match self {
            Self::Files { certificate, key } => {
                let (chain, secret) = (read_text(certificate)?, read_text(key)?);
                (parse_chain(&chain, certificate)?, parse_key(&secret, key)?)
            }
            Self::Home(authority) => {
                authority.leaf(authority.subjects(), jarvis_store::now_ms())?
            }
        };
        Ok(Arc::new(CertifiedKey::from_der(chain, key, &cryptography())?))
    }
}

fn read_text(path: &Path) -> Result<String, Error> {
    let bytes = jarvis_assistant::read_named(path, MAX_PEM_BYTES);
    let bytes = bytes.map_err(|error| Error::Config(error.to_string()))?;
    jarvis_types::text::decode(&bytes).map_err(|_| Error::file(path, "it is not in PEM form"))
}

fn parse_chain(pem: &str, path: &Path) -> Result<Vec<CertificateDer<'static>>, Error> {
    let chain = CertificateDer::pem_slice_iter(pem.as_bytes()).collect::<Result<Vec<_>, _>>();
    let chain = chain.ok().filter(|chain| !chain.is_empty());
    chain.ok_or_else(|| Error::file(path, "it holds no certificate in PEM form"))
}

fn parse_key(pem: &str, path: &Path) -> Result<PrivateKeyDer<'static>, Error> {
    PrivateKeyDer::from_pem_slice(pem.as_bytes())
        .map_err(|_| Error::file(path, "it holds no unencrypted private key in PEM form"))
}

struct Renewing {
    source: Source,
    current: Mutex<(Arc<CertifiedKey>, Instant)>,
}

impl ResolvesServerCert for Renewing {
    fn resolve(&self, _: ClientHello) -> Option<Arc<CertifiedKey>> {
        let (key, loaded) = &mut *lock(&self.current);
        if loaded.elapsed() > LOOK_AGAIN {
            *loaded = Instant::now();
            match self.source.load() {
                Ok(fresh) => *key = fresh,
                Err(error) => log::warn!("{error} The old certificate stays in use."),
            }
        }
        Some(key.clone())
    }
}

impl std::fmt::Debug for Renewing {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Renewing").finish_non_exhaustive()
    }
}
