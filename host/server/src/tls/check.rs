//! What `jarvis doctor` says of the certificates. It makes and mends nothing.

use std::time::Duration;

use jarvis_assistant::{Check, Config, Paths, Verdict};
use jarvis_store::now_ms;
use rustls::CertificateError::{ExpiredContext, NotValidYetContext};
use rustls::RootCertStore;
use rustls::client::verify_server_cert_signed_by_trust_anchor;
use rustls::pki_types::{CertificateDer, UnixTime};
use rustls::server::ParsedCertificate;

use super::authority::{AUTHORITY_FILE, LEAF_FILE, stored};
use super::{FOLDER, Source};
use crate::Error;

/// Says nothing of a home that has no certificate yet.
pub fn check_https(paths: &Paths) -> Option<Check> {
    let (verdict, detail) = match examine(paths, &Config::load(paths).ok()?) {
        Ok(found) => found?,
        Err(error) => (Verdict::Broken, error.to_string()),
    };
    Some(Check { name: "https", verdict, detail })
}

fn examine(paths: &Paths, config: &Config) -> Result<Option<(Verdict, String)>, Error> {
    let now = jiff::Timestamp::from_millisecond(now_ms()).unwrap_or_default();
    let today = now.to_zoned_datetime(config.zone()).strftime("%Y-%m-%d").to_string();
    let judge = |certificate: &CertificateDer<'_>, name: &str, verdict: Verdict, cure: &str| {
        if !is_out_of_date(certificate) {
            return (Verdict::Ok, format!("{name} is in date"));
        }
        let fault = format!("On {today}, {name} is not valid.");
        (verdict, format!("{fault} If that is not today, set the clock. Otherwise {cure}."))
    };
    if let Some(files) = Source::named_by(config, &paths.home)? {
        let own = files.load()?;
        return Ok(Some(judge(&own.cert[0], "server.certificate", Verdict::Broken, "renew it")));
    }
    let folder = paths.home.join(FOLDER);
    let Some(authority) = stored(&folder.join(AUTHORITY_FILE))? else { return Ok(None) };
    let cure = "restart `jarvis serve`, and install /ca.crt on each phone again";
    let found = judge(&authority, "the home's authority", Verdict::Broken, cure);
    Ok(Some(match stored(&folder.join(LEAF_FILE)) {
        Ok(Some(leaf)) if found.0 == Verdict::Ok => {
            judge(&leaf, "the host's certificate", Verdict::Warning, "`jarvis serve` will renew it")
        }
        _ => found,
    }))
}

/// rustls looks at the dates before it looks for an issuer, so it needs no roots for this.
fn is_out_of_date(certificate: &CertificateDer<'_>) -> bool {
    let now = UnixTime::since_unix_epoch(Duration::from_millis(now_ms().unsigned_abs()));
    let outcome = ParsedCertificate::try_from(certificate).and_then(|parsed| {
        verify_server_cert_signed_by_trust_anchor(&parsed, &RootCertStore::empty(), &[], now, &[])
    });
    matches!(
        outcome,
        Err(rustls::Error::InvalidCertificate(ExpiredContext { .. } | NotValidYetContext { .. }))
    )
}
