//! TLS, with the three kinds of trust that the WIT offers.

use std::io;
use std::sync::{Arc, LazyLock, OnceLock};

use jarvis_types::PluginError;
use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::crypto::{CryptoProvider, verify_tls12_signature, verify_tls13_signature};
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::{CertificateError, ClientConfig, DigitallySignedStruct, Error, SignatureScheme};
use tokio_rustls::TlsConnector;
use tokio_rustls::client::TlsStream;

use super::address::Host;
use super::connect::Io;
use crate::Served;
use crate::bindings::network::Trust;

#[allow(deprecated, reason = "ring lacks post-quantum key exchange, but builds everywhere")]
static PROVIDER: LazyLock<Arc<CryptoProvider>> =
    LazyLock::new(|| Arc::new(rustls::crypto::ring::default_provider()));

/// Each connection has its own, so that no plugin resumes another's session.
pub fn config(trust: &Trust) -> Served<ClientConfig> {
    let failed = |error| PluginError::failed(format!("TLS cannot be set up: {error}."));
    let verifier: Arc<dyn ServerCertVerifier> = match trust {
        Trust::System => system_verifier().map_err(failed)?,
        Trust::Pinned(hash) => Arc::new(Pin(Some(hash.to_ascii_lowercase()))),
        Trust::FirstUse => Arc::new(Pin(None)),
    };
    let builder = ClientConfig::builder_with_provider(PROVIDER.clone());
    let builder = builder.with_safe_default_protocol_versions().map_err(failed)?;
    Ok(builder.dangerous().with_custom_certificate_verifier(verifier).with_no_client_auth())
}

fn system_verifier() -> Result<Arc<dyn ServerCertVerifier>, Error> {
    static VERIFIER: OnceLock<Arc<dyn ServerCertVerifier>> = OnceLock::new();
    if let Some(verifier) = VERIFIER.get() {
        return Ok(verifier.clone());
    }
    let verifier = rustls_platform_verifier::Verifier::new(PROVIDER.clone())?;
    Ok(VERIFIER.get_or_init(|| Arc::new(verifier)).clone())
}

pub async fn start<S: Io>(
    config: ClientConfig,
    host: &Host,
    stream: S,
) -> io::Result<TlsStream<S>> {
    let name = match host {
        Host::Name(name) => ServerName::try_from(name.clone()).map_err(io::Error::other)?,
        Host::Ip(ip) => ServerName::from(*ip),
    };
    TlsConnector::from(Arc::new(config)).connect(name, stream).await.map_err(|error| {
        match error.get_ref().and_then(|cause| cause.downcast_ref()) {
            Some(Error::InvalidCertificate(CertificateError::ApplicationVerificationFailure)) => {
                io::Error::other("its certificate is not the one that was pinned")
            }
            _ => error,
        }
    })
}

/// Trusts the certificate with this hash, or any. The server must still prove that it has the key.
#[derive(Debug)]
struct Pin(Option<String>);

impl ServerCertVerifier for Pin {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer<'_>,
        _: &[CertificateDer<'_>],
        _: &ServerName<'_>,
        _: &[u8],
        _: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        match &self.0 {
            Some(hash) if *hash != crate::digest(certificate) => {
                Err(CertificateError::ApplicationVerificationFailure.into())
            }
            _ => Ok(ServerCertVerified::assertion()),
        }
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        let algorithms = &PROVIDER.signature_verification_algorithms;
        verify_tls12_signature(message, certificate, signature, algorithms)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        let algorithms = &PROVIDER.signature_verification_algorithms;
        verify_tls13_signature(message, certificate, signature, algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        PROVIDER.signature_verification_algorithms.supported_schemes()
    }
}
