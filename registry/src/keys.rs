//! Ed25519 keys, and the statements that publishers and registry owners sign with them.

use std::fmt::{self, Display};
use std::iter;
use std::path::Path;
use std::str::FromStr;

use ed25519_dalek::{Signature, Signer, VerifyingKey};
use serde::{Deserialize, Serialize};

use crate::disk::{self, FORMAT, Stored};
use crate::{Error, Result};

const PREFIX: &str = "ed25519:";
const MAX_FILE_BYTES: u64 = 4 << 10;

/// As many as fit in the file.
const MAX_EARLIER_KEYS: usize = 50;

/// Written as `ed25519:` and 64 hex digits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct PublicKey([u8; 32]);

impl PublicKey {
    pub(crate) fn digits(self) -> String {
        hex::encode(self.0)
    }

    pub(crate) fn from_digits(digits: &str) -> Option<Self> {
        unhex(digits).map(Self)
    }

    /// Enough of it to tell keys apart in a sentence.
    pub fn short(self) -> String {
        format!("{PREFIX}{}…", &self.digits()[..16])
    }
}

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

impl Display for PublicKey {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{PREFIX}{}", self.digits())
    }
}

impl fmt::Debug for PublicKey {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Display::fmt(self, f)
    }
}

fn unhex<const N: usize>(digits: &str) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    hex::decode_to_slice(digits, &mut bytes).ok().map(|()| bytes)
}

/// What a signature says. It is part of the signed text, so that one claim cannot be passed
/// off as another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Claim {
    Published,
    Yanked,
    Verified,
    Noted,
    Rotated,
    Accepted,
    Replaced,
    Reviewed,
}

impl Claim {
    pub fn word(self) -> &'static str {
        match self {
            Self::Published => "published",
            Self::Yanked => "yanked",
            Self::Verified => "verified",
            Self::Noted => "noted",
            Self::Rotated => "rotated",
            Self::Accepted => "accepted",
            Self::Replaced => "replaced",
            Self::Reviewed => "reviewed",
        }
    }
}

/// The text that is signed: a line for the claim, and one for each fact.
pub(crate) struct Statement(String);

impl Statement {
    pub fn new(claim: Claim, facts: &[&dyn Display]) -> Self {
        let facts: String = facts.iter().map(|fact| format!("{fact}\n")).collect();
        Self(format!("jarvis-pantry-1\n{}\n{facts}", claim.word()))
    }

    pub fn is_signed(&self, key: PublicKey, signature: &str) -> bool {
        let (Ok(key), Some(signature)) = (VerifyingKey::from_bytes(&key.0), unhex(signature))
        else {
            return false;
        };
        key.verify_strict(self.0.as_bytes(), &Signature::from_bytes(&signature)).is_ok()
    }
}

/// A key, with those that it has succeeded. They are kept for what has not been handed over: a
/// name in another registry, a registry of one's own, or a rotation whose push failed.
#[derive(Clone)]
pub struct SigningKey {
    secret: ed25519_dalek::SigningKey,
    earlier: Vec<SigningKey>,
}

#[derive(Serialize, Deserialize)]
struct KeyFile {
    format: u32,
    secret: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    earlier: Vec<String>,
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
        Ok(Self::from_secret(secret))
    }

    fn from_secret(secret: [u8; 32]) -> Self {
        Self { secret: ed25519_dalek::SigningKey::from_bytes(&secret), earlier: Vec::new() }
    }

    pub fn load(path: &Path) -> Result<Self> {
        let file = KeyFile::from_toml(path, &disk::read(path, MAX_FILE_BYTES)?)?;
        let parse = |digits: &String| {
            let key = unhex(digits).map(Self::from_secret);
            key.ok_or_else(|| Error::file(path, "this key is damaged; restore it from a backup"))
        };
        let earlier = file.earlier.iter().map(parse).collect::<Result<_>>()?;
        Ok(Self { earlier, ..parse(&file.secret)? })
    }

    /// Makes a key only where there is no file: a damaged key is never replaced.
    pub fn load_or_create(path: &Path) -> Result<Self> {
        if !path.exists() {
            disk::create(path, Self::generate()?.file_after(iter::empty())?.as_bytes())?;
        }
        Self::load(path)
    }

    /// Puts a new key in this one's file, in one step that keeps the old ones.
    pub(crate) fn renew(&self, path: &Path) -> Result<Self> {
        if self.earlier.len() >= MAX_EARLIER_KEYS {
            let cause = format!(
                "this holds the limit of {MAX_EARLIER_KEYS} earlier keys; delete those that you no \
                 longer need from `earlier`"
            );
            return Err(Error::file(path, cause));
        }
        let file = Self::generate()?.file_after(self.all())?;
        jarvis_disk::rewrite(path, file.as_bytes()).map_err(Error::io("write", path))?;
        Self::load(path)
    }

    fn file_after<'a>(&self, earlier: impl Iterator<Item = &'a Self>) -> Result<String> {
        let digits = |key: &Self| hex::encode(key.secret.to_bytes());
        let earlier = earlier.map(digits).collect();
        KeyFile { format: FORMAT, secret: digits(self), earlier }.to_toml()
    }

    pub fn public(&self) -> PublicKey {
        PublicKey(self.secret.verifying_key().to_bytes())
    }

    /// Newest first.
    pub(crate) fn all(&self) -> impl Iterator<Item = &Self> {
        iter::once(self).chain(&self.earlier)
    }

    /// The newest of its keys that fits, or else the newest.
    pub(crate) fn fitting(&self, fits: impl Fn(PublicKey) -> bool) -> &Self {
        self.all().find(|key| fits(key.public())).unwrap_or(self)
    }

    pub(crate) fn sign(&self, statement: &Statement) -> String {
        hex::encode(self.secret.sign(statement.0.as_bytes()).to_bytes())
    }
}
