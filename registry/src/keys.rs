//! Ed25519 keys, and the statements that publishers and registry owners sign with them.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use ed25519_dalek::{Signature, Signer, VerifyingKey};
use semver::Version;
use serde::{Deserialize, Serialize};

use crate::disk::{self, FORMAT, Stored};
use crate::{Error, Result};

const PREFIX: &str = "ed25519:";

/// Written as `ed25519:` and 64 hex digits.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct PublicKey([u8; 32]);

impl FromStr for PublicKey {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let digits = text.trim().strip_prefix(PREFIX).and_then(unhex);
        digits.map(Self).ok_or_else(|| format!("a key is `{PREFIX}` and 64 hex digits"))
    }
}

impl TryFrom<String> for PublicKey {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<PublicKey> for String {
    fn from(key: PublicKey) -> Self {
        key.to_string()
    }
}

impl fmt::Display for PublicKey {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{PREFIX}{}", hex::encode(self.0))
    }
}

impl fmt::Debug for PublicKey {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

fn unhex<const N: usize>(digits: &str) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    hex::decode_to_slice(digits, &mut bytes).ok().map(|()| bytes)
}

/// What a signature says about a version. It is part of the signed text, so that one claim cannot
/// be passed off as another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Claim {
    Published,
    Yanked,
    Verified,
}

impl Claim {
    pub fn word(self) -> &'static str {
        match self {
            Self::Published => "published",
            Self::Yanked => "yanked",
            Self::Verified => "verified",
        }
    }
}

pub(crate) struct Statement<'a> {
    pub claim: Claim,
    pub name: &'a str,
    pub version: &'a Version,
    pub digest: &'a str,
}

impl Statement<'_> {
    fn text(&self) -> String {
        let claim = self.claim.word();
        format!("jarvis-pantry-1\n{claim}\n{}\n{}\n{}\n", self.name, self.version, self.digest)
    }

    pub fn is_signed(&self, key: PublicKey, signature: &str) -> bool {
        let (Ok(key), Some(signature)) = (VerifyingKey::from_bytes(&key.0), unhex(signature))
        else {
            return false;
        };
        key.verify_strict(self.text().as_bytes(), &Signature::from_bytes(&signature)).is_ok()
    }
}

pub struct SigningKey(ed25519_dalek::SigningKey);

#[derive(Serialize, Deserialize)]
struct KeyFile {
    format: u32,
    secret: String,
}

impl Stored for KeyFile {
    fn format(&self) -> u32 {
        self.format
    }
}

impl SigningKey {
    pub fn generate() -> Result<Self> {
        let mut secret = [0; 32];
        getrandom::fill(&mut secret).map_err(|cause| {
            Error::Invalid(format!("The system gave no randomness for a key: {cause}."))
        })?;
        Ok(Self(ed25519_dalek::SigningKey::from_bytes(&secret)))
    }

    pub fn load(path: &Path) -> Result<Self> {
        let file = KeyFile::from_toml(path, &disk::read(path, 4 << 10)?)?;
        let secret = unhex(&file.secret)
            .ok_or_else(|| Error::file(path, "this key is damaged; restore it from a backup"))?;
        Ok(Self(ed25519_dalek::SigningKey::from_bytes(&secret)))
    }

    /// Makes a key only where there is no file: a damaged key is never replaced.
    pub fn load_or_create(path: &Path) -> Result<Self> {
        if !path.exists() {
            let secret = hex::encode(Self::generate()?.0.to_bytes());
            disk::create(path, KeyFile { format: FORMAT, secret }.to_toml()?.as_bytes())?;
        }
        Self::load(path)
    }

    pub fn public(&self) -> PublicKey {
        PublicKey(self.0.verifying_key().to_bytes())
    }

    pub(crate) fn sign(&self, statement: &Statement) -> String {
        hex::encode(self.0.sign(statement.text().as_bytes()).to_bytes())
    }
}
