//! Putting sealed values into what goes out along one route.

use std::net::SocketAddr;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use memchr::memmem;
use url::{Position, Url};

use super::SealedSecrets;
use super::sealed::Secret;
use crate::bindings::network::Trust;
use crate::net::address::{Host, Target};
use crate::net::gate::{Gate, Route};
use crate::{Served, limits};

/// Bounds how far one header, URL or body can grow.
const MOST_USES: usize = 16;

pub struct Unsealer<'a> {
    pub secrets: &'a SealedSecrets,
    pub gate: &'a Gate<'a>,
    pub route: &'a Route,
    /// `None` when the connection is not encrypted.
    pub tls: Option<&'a Trust>,
}

#[derive(Clone, Copy)]
enum Escape {
    None,
    Url,
    Json,
    Xml,
}

impl Unsealer<'_> {
    /// The caller refuses control characters, so a value cannot start another header.
    pub fn header(&self, value: &str) -> Served<Vec<u8>> {
        if let Some(credentials) = basic_credentials(value) {
            let unsealed = self.fill(&credentials, Escape::None)?;
            return Ok(format!("Basic {}", STANDARD.encode(unsealed)).into_bytes());
        }
        self.fill(value.as_bytes(), Escape::None)
    }

    /// The host's name is never filled in: it would go out in a DNS query.
    pub fn path_and_query(&self, url: &Url) -> Served<String> {
        self.fill_text(&url[Position::BeforePath..Position::AfterQuery], Escape::Url)
    }

    pub fn body(&self, body: &[u8], content_type: Option<&str>) -> Served<Vec<u8>> {
        let escape = match content_type.map(str::to_ascii_lowercase) {
            Some(kind) if kind.contains("json") => Escape::Json,
            Some(kind) if kind.contains("x-www-form-urlencoded") => Escape::Url,
            Some(kind) if kind.contains("xml") => Escape::Xml,
            _ => Escape::guess(body),
        };
        self.fill(body, escape)
    }

    pub fn message(&self, text: &str) -> Served<String> {
        self.fill_text(text, Escape::guess(text.as_bytes()))
    }

    pub(super) fn bytes(&self, bytes: &[u8]) -> Served<Vec<u8>> {
        self.fill(bytes, Escape::None)
    }

    /// The values that may go along this route, and so may come back.
    pub fn values(&self) -> impl Iterator<Item = &str> {
        self.secrets.secrets.iter().filter(|secret| self.covers(secret)).map(|it| &*it.value)
    }

    fn fill_text(&self, text: &str, escape: Escape) -> Served<String> {
        Ok(String::from_utf8_lossy(&self.fill(text.as_bytes(), escape)?).into_owned())
    }

    /// In one pass, so that nothing inside a value is taken for a placeholder.
    fn fill(&self, text: &[u8], escape: Escape) -> Served<Vec<u8>> {
        let mut uses = Vec::new();
        for secret in &self.secrets.secrets {
            let places = memmem::find_iter(text, &secret.placeholder);
            uses.extend(places.map(|place| (place, secret)));
        }
        limits::check_count("sealed secrets in one place", uses.len(), MOST_USES)?;
        uses.sort_by_key(|(place, _)| *place);
        let (mut filled, mut done) = (Vec::with_capacity(text.len()), 0);
        for (place, secret) in uses {
            self.check(secret)?;
            filled.extend_from_slice(&text[done..place]);
            filled.extend_from_slice(escape.apply(&secret.value).as_bytes());
            done = place + secret.placeholder.len();
        }
        filled.extend_from_slice(&text[done..]);
        Ok(filled)
    }

    fn covers(&self, secret: &Secret) -> bool {
        let Route { target, addresses, .. } = self.route;
        addresses.iter().all(|at| self.gate.policy.allows(&secret.rules, target, at.ip()))
    }

    fn check(&self, secret: &Secret) -> Served<()> {
        let Route { target, crosses_internet, .. } = self.route;
        let why = match self.tls {
            _ if !self.covers(secret) => {
                let rule = self.rule_that_would_cover();
                format!(r#"that setting would need `sealed-to = ["{rule}"]`"#)
            }
            Some(Trust::FirstUse) => "the server's certificate is not checked".to_owned(),
            Some(Trust::Pinned(_)) if *crosses_internet => {
                "on the internet, the system must vouch for the certificate".to_owned()
            }
            _ => return Ok(()),
        };
        Err(self.gate.context.deny(&format!("send the secret {} to {target}", secret.key), &why))
    }

    fn rule_that_would_cover(&self) -> String {
        let Route { target, addresses, crosses_internet } = self.route;
        let on_lan = |at: &SocketAddr| self.gate.policy.is_neighbour(at.ip());
        if *crosses_internet {
            target.to_string()
        } else if addresses.iter().all(on_lan) {
            Target { host: Host::Name("lan".to_owned()), ..*target }.to_string()
        } else {
            "setting:KEY".to_owned()
        }
    }
}

fn basic_credentials(header: &str) -> Option<Vec<u8>> {
    STANDARD.decode(header.strip_prefix("Basic ")?).ok()
}

impl Escape {
    fn guess(text: &[u8]) -> Self {
        match text.trim_ascii_start().first() {
            Some(b'{' | b'[' | b'"') => Self::Json,
            Some(b'<') => Self::Xml,
            _ => Self::None,
        }
    }

    fn apply(self, value: &str) -> String {
        match self {
            Self::None => value.to_owned(),
            Self::Url => {
                let encoded: String =
                    url::form_urlencoded::byte_serialize(value.as_bytes()).collect();
                encoded.replace('+', "%20")
            }
            Self::Json => {
                let quoted = serde_json::Value::from(value).to_string();
                quoted[1..quoted.len() - 1].to_owned()
            }
            Self::Xml => {
                [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&quot;"), ("'", "&apos;")]
                    .into_iter()
                    .fold(value.to_owned(), |text, (raw, entity)| text.replace(raw, entity))
            }
        }
    }
}
