//! HTTPS, with the user's certificate or one from the home's own authority.

mod authority;
mod check;

use std::net::IpAddr;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use jarvis_assistant::{Assistant, Config};
use jarvis_store::now_ms;
use rustls::ServerConfig;
use rustls::crypto::CryptoProvider;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::server::{ClientHello, ResolvesServerCert};
use rustls::sign::CertifiedKey;
use tokio_rustls::TlsAcceptor;

use self::authority::Authority;
pub use self::authority::Subjects;
pub use self::check::check_https;
use crate::{Error, lock};

const FOLDER: &str = "tls";
/// A certificate that is due or has been replaced is noticed this soon. It goes by the wall clock,
/// so that setting a wrong clock right is noticed at once.
const LOOK_AGAIN_MS: u64 = 3_600_000;
const MAX_PEM_BYTES: usize = 1 << 20;

pub struct Tls {
    pub acceptor: TlsAcceptor,
    /// The certificate of the home's authority, unless the user brought their own.
    pub authority: Option<Vec<u8>>,
    uncovered: Vec<IpAddr>,
}

impl Tls {
    pub fn new(assistant: &Assistant, wanted: Subjects) -> Result<Self, Error> {
        let home = &assistant.home.paths.home;
        let (source, authority, uncovered) = match Source::named_by(&assistant.home.config, home)? {
            Some(files) => (files, None, Vec::new()),
            None => {
                let authority = Authority::open(&home.join(FOLDER), &wanted)?;
                let uncovered = authority.uncovered(wanted);
                let certificate = authority.certificate()?;
                (Source::Home(authority), Some(certificate), uncovered.addresses)
            }
        };
        let current = Mutex::new((now_ms(), source.load()?));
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
    /// The user's own files, if there are any.
    fn named_by(config: &Config, home: &Path) -> Result<Option<Self>, Error> {
        match (&config.server.certificate, &config.server.key) {
            (Some(certificate), Some(key)) => {
                Ok(Some(Self::Files { certificate: home.join(certificate), key: home.join(key) }))
            }
            (None, None) => Ok(None),
            _ => Err(Error::Config(
                "Set both server.certificate and server.key, or neither.".to_owned(),
            )),
        }
    }

    fn load(&self) -> Result<Arc<CertifiedKey>, Error> {
        let (chain, key) = match self {
            Self::Files { certificate, key } => {
                let (chain, secret) = (read_text(certificate)?, read_text(key)?);
                (parse_chain(&chain, certificate)?, parse_key(&secret, key)?)
            }
            Self::Home(authority) => authority.leaf(authority.subjects(), now_ms())?,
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
    current: Mutex<(i64, Arc<CertifiedKey>)>,
}

impl ResolvesServerCert for Renewing {
    fn resolve(&self, _: ClientHello) -> Option<Arc<CertifiedKey>> {
        let (loaded, key) = &mut *lock(&self.current);
        if now_ms().abs_diff(*loaded) > LOOK_AGAIN_MS {
            *loaded = now_ms();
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
