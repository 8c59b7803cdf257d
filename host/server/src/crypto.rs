//! Random values, hashes and derived keys, in the forms that a browser's WebCrypto shares.

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use ring::hkdf::{HKDF_SHA256, Salt};
use sha2::{Digest, Sha256};

pub fn random<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).expect("the system gives random numbers");
    bytes
}

/// 256 random bits as text.
pub fn secret() -> String {
    encode(&random::<32>())
}

pub fn encode(bytes: &[u8]) -> String {
    BASE64_URL_SAFE_NO_PAD.encode(bytes)
}

pub fn decode(text: &str) -> Option<Vec<u8>> {
    BASE64_URL_SAFE_NO_PAD.decode(text).ok()
}

/// Credentials are long and random, so a slow hash would add nothing.
pub fn hash(bytes: impl AsRef<[u8]>) -> [u8; 32] {
    Sha256::digest(bytes).into()
}

/// HKDF-SHA256 with no salt.
pub fn derive(secret: &[u8], purpose: &str) -> [u8; 32] {
    derive_salted(&[], secret, purpose.as_bytes())
}

/// A shorter key is the start of this one.
pub fn derive_salted(salt: &[u8], secret: &[u8], purpose: &[u8]) -> [u8; 32] {
    let (source, purpose) = (Salt::new(HKDF_SHA256, salt).extract(secret), [purpose]);
    let mut key = [0; 32];
    let filled = source.expand(&purpose, HKDF_SHA256).and_then(|output| output.fill(&mut key));
    filled.expect("SHA-256 gives 32 bytes");
    key
}
