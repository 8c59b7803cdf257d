//! The home's certificate authority. It can vouch for the host's own names and addresses and for
//! nothing else, so a phone that trusts it risks no other site if its key is stolen.

use std::net::IpAddr;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use jarvis_store::{create_private_dir, now_ms, write_private_file};
use rcgen::{
    BasicConstraints, CertificateParams, CidrSubnet, DnType, ExtendedKeyUsagePurpose,
    GeneralSubtree, IsCa, Issuer, KeyPair, KeyUsagePurpose, NameConstraints,
};
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use serde::{Deserialize, Serialize};

use super::{parse_chain, parse_key};
use crate::{Error, crypto};

const FORMAT: u32 = 1;
const DAY_MS: i64 = 86_400_000;
/// The start of 2025. A clock that says less has not been set.
const EARLIEST_MS: i64 = 1_735_689_600_000;
/// The end of 9999, which in a certificate means never.
const NEVER_MS: i64 = 253_402_300_799_000;
/// Well under the 825 days that Apple accepts.
const LEAF_DAYS: i64 = 390;
const RENEW_AFTER_DAYS: i64 = 300;
pub const AUTHORITY_FILE: &str = "authority.json";
pub const LEAF_FILE: &str = "host.json";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Subjects {
    pub names: Vec<String>,
    pub addresses: Vec<IpAddr>,
}

/// A certificate and its key in one file, so that they change together.
#[derive(Serialize, Deserialize)]
struct Record {
    format: u32,
    /// The authority's name.
    issuer: String,
    /// Unix milliseconds.
    issued: i64,
    /// Whether its dates are fixed ones, which no wrong clock can have spoiled.
    #[serde(default)]
    is_lasting: bool,
    subjects: Subjects,
    certificate: String,
    key: String,
}

pub struct Authority {
    folder: PathBuf,
    record: Record,
}

impl Authority {
    /// Makes one for these subjects if the home has none.
    pub fn open(folder: &Path, subjects: &Subjects) -> Result<Self, Error> {
        let path = folder.join(AUTHORITY_FILE);
        let (issuer, subjects, key) = match read(&path)? {
            Some(record) if record.is_lasting => {
                return Ok(Self { folder: folder.to_owned(), record });
            }
            // Today's clock may be wrong too, so it cannot say whether those dates are. With the
            // same name and key, a phone that trusts the old certificate needs no new one.
            Some(dated) => (dated.issuer, dated.subjects, KeyPair::from_pem(&dated.key)?),
            None => {
                let mut subjects = subjects.clone();
                // With no address listed, a name constraint would allow every address.
                subjects.addresses.push(IpAddr::from([127, 0, 0, 1]));
                subjects.addresses.sort();
                subjects.addresses.dedup();
                let issuer = format!("Jarvis home {}", hex::encode(crypto::random::<4>()));
                (issuer, subjects, KeyPair::generate()?)
            }
        };
        let certificate = authority_params(&issuer, &subjects).self_signed(&key)?.pem();
        let record = Record {
            format: FORMAT,
            issuer,
            issued: now_ms(),
            is_lasting: true,
            subjects,
            certificate,
            key: key.serialize_pem(),
        };
        create_private_dir(folder)?;
        write(&path, &record)?;
        Ok(Self { folder: folder.to_owned(), record })
    }

    /// In DER form.
    pub fn certificate(&self) -> Result<Vec<u8>, Error> {
        Ok(parse_chain(&self.record.certificate, &self.folder.join(AUTHORITY_FILE))?[0].to_vec())
    }

    /// All that it may vouch for. The host's certificate names all of it, since the network may
    /// not be up yet when the host starts.
    pub fn subjects(&self) -> &Subjects {
        &self.record.subjects
    }

    /// Warns of what it may not vouch for, and returns that.
    pub fn uncovered(&self, mut uncovered: Subjects) -> Subjects {
        uncovered.names.retain(|name| !self.subjects().names.contains(name));
        uncovered.addresses.retain(|ip| !self.subjects().addresses.contains(ip));
        for subject in uncovered.texts() {
            log::warn!(
                "{subject} is newer than this home's authority, so browsers will not trust it. To \
                 use it, delete {}, start again, and install the new authority on each phone.",
                self.folder.display()
            );
        }
        uncovered
    }

    /// The host's certificate and key, made anew if they are due or name other subjects.
    pub fn leaf(
        &self,
        subjects: &Subjects,
        now: i64,
    ) -> Result<(Vec<CertificateDer<'static>>, PrivateKeyDer<'static>), Error> {
        let path = self.folder.join(LEAF_FILE);
        let kept = read(&path).ok().flatten().filter(|leaf| {
            let is_young = (0..RENEW_AFTER_DAYS * DAY_MS).contains(&(now - leaf.issued));
            (&leaf.issuer, &leaf.subjects) == (&self.record.issuer, subjects)
                && (is_young || now < EARLIEST_MS)
        });
        let leaf = match kept {
            Some(leaf) => leaf,
            None => {
                let leaf = self.issue(subjects, now)?;
                write(&path, &leaf)?;
                leaf
            }
        };
        Ok((parse_chain(&leaf.certificate, &path)?, parse_key(&leaf.key, &path)?))
    }

    fn issue(&self, subjects: &Subjects, issued: i64) -> Result<Record, Error> {
        let own = &self.record;
        let own_params = authority_params(&own.issuer, &own.subjects);
        let issuer = Issuer::new(own_params, KeyPair::from_pem(&own.key)?);
        let mut params = CertificateParams::new(Vec::from_iter(subjects.texts()))?;
        // It is valid from the day before, for phones whose clocks are behind.
        name_and_date(&mut params, "Jarvis host", issued - DAY_MS, issued + LEAF_DAYS * DAY_MS);
        params.is_ca = IsCa::ExplicitNoCa;
        params.key_usages = vec![KeyUsagePurpose::DigitalSignature];
        params.extended_key_usages = vec![ExtendedKeyUsagePurpose::ServerAuth];
        params.use_authority_key_identifier_extension = true;
        let key = KeyPair::generate()?;
        Ok(Record {
            format: FORMAT,
            issuer: own.issuer.clone(),
            issued,
            is_lasting: false,
            subjects: subjects.clone(),
            certificate: params.signed_by(&key, &issuer)?.pem(),
            key: key.serialize_pem(),
        })
    }
}

impl Subjects {
    fn texts(&self) -> impl Iterator<Item = String> {
        self.names.iter().cloned().chain(self.addresses.iter().map(IpAddr::to_string))
    }
}

fn authority_params(name: &str, subjects: &Subjects) -> CertificateParams {
    let names = subjects.names.iter().cloned().map(GeneralSubtree::DnsName);
    let addresses = subjects.addresses.iter().map(|&ip| {
        GeneralSubtree::IpAddress(CidrSubnet::from_addr_prefix(
            ip,
            if ip.is_ipv4() { 32 } else { 128 },
        ))
    });
    let mut params = CertificateParams::default();
    name_and_date(&mut params, name, EARLIEST_MS, NEVER_MS);
    // rcgen would derive it from the key, and one key may have had two certificates.
    params.serial_number = Some(crypto::random::<16>().to_vec().into());
    params.is_ca = IsCa::Ca(BasicConstraints::Constrained(0));
    params.key_usages = vec![KeyUsagePurpose::KeyCertSign, KeyUsagePurpose::CrlSign];
    params.extended_key_usages = vec![ExtendedKeyUsagePurpose::ServerAuth];
    params.name_constraints = Some(NameConstraints {
        permitted_subtrees: names.chain(addresses).collect(),
        excluded_subtrees: Vec::new(),
    });
    params
}

fn name_and_date(params: &mut CertificateParams, name: &str, from: i64, until: i64) {
    let at = |ms: i64| {
        rcgen::date_time_ymd(1970, 1, 1) + Duration::from_secs(ms.max(0).unsigned_abs() / 1000)
    };
    params.distinguished_name.push(DnType::CommonName, name);
    (params.not_before, params.not_after) = (at(from), at(until));
}

/// The certificate in one of the two files, if it is there.
pub fn stored(path: &Path) -> Result<Option<CertificateDer<'static>>, Error> {
    let Some(record) = read(path)? else { return Ok(None) };
    Ok(parse_chain(&record.certificate, path)?.into_iter().next())
}

fn read(path: &Path) -> Result<Option<Record>, Error> {
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        bytes => bytes.map_err(|error| Error::file(path, error))?,
    };
    let record: serde_json::Value = serde_json::from_slice(&bytes).unwrap_or_default();
    if record["format"].as_u64() > Some(FORMAT.into()) {
        return Err(Error::file(path, "it is from a newer Jarvis. Update Jarvis"));
    }
    let damaged = |_| Error::file(path, "it is damaged. Restore it, or delete it to start afresh");
    Record::deserialize(record).map(Some).map_err(damaged)
}

fn write(path: &Path, record: &Record) -> Result<(), Error> {
    Ok(write_private_file(path, serde_json::json!(record).to_string().as_bytes())?)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use rustls::RootCertStore;
    use rustls::client::verify_server_cert_signed_by_trust_anchor;
    use rustls::pki_types::UnixTime;
    use rustls::server::ParsedCertificate;

    use super::*;

    fn subjects(name: &str, address: &str) -> Subjects {
        Subjects { names: vec![name.to_owned()], addresses: vec![address.parse().unwrap()] }
    }

    /// Whether a client that trusts the authority accepts, at one time, a leaf issued at another.
    fn is_trusted(authority: &Authority, subjects: &Subjects, issued: i64, checked: i64) -> bool {
        let mut roots = RootCertStore::empty();
        roots.add(authority.certificate().unwrap().into()).unwrap();
        let (chain, _) = authority.leaf(subjects, issued).unwrap();
        let leaf = ParsedCertificate::try_from(&chain[0]).unwrap();
        let time = UnixTime::since_unix_epoch(Duration::from_millis(checked.unsigned_abs()));
        let algorithms = crate::tls::cryptography().signature_verification_algorithms.all;
        verify_server_cert_signed_by_trust_anchor(&leaf, &Arc::new(roots), &[], time, algorithms)
            .is_ok()
    }

    #[test]
    fn its_key_cannot_vouch_for_another_site() {
        let (folder, now) = (tempfile::tempdir().unwrap(), now_ms());
        let own = subjects("jarvis.local", "192.168.1.5");
        let authority = Authority::open(folder.path(), &own).unwrap();
        assert!(is_trusted(&authority, &own, now, now));
        for other in [
            subjects("example.com", "192.168.1.5"),
            subjects("jarvis.local", "192.168.1.1"),
            subjects("jarvis.local", "fd00::1"),
        ] {
            assert!(!is_trusted(&authority, &other, now, now), "{other:?}");
        }
    }

    #[test]
    fn a_leaf_is_kept_until_it_is_due_and_never_lasts_825_days() {
        let (folder, now) = (tempfile::tempdir().unwrap(), now_ms());
        let own = subjects("jarvis.local", "192.168.1.5");
        let leaf = |days: i64| {
            let authority = Authority::open(folder.path(), &own).unwrap();
            authority.leaf(&own, now + days * DAY_MS).unwrap().0
        };
        let first = leaf(0);
        assert_eq!(first, leaf(RENEW_AFTER_DAYS - 1));
        assert_ne!(first, leaf(RENEW_AFTER_DAYS));
        let authority = Authority::open(folder.path(), &own).unwrap();
        assert!(is_trusted(&authority, &own, now, now + RENEW_AFTER_DAYS * DAY_MS));
        assert!(!is_trusted(&authority, &own, now, now + 824 * DAY_MS));
    }
}
