//! Authenticated encryption with XChaCha20-Poly1305, whose nonces are long enough to be random.

use argon2::{Algorithm, Argon2, Params, Version};
use chacha20poly1305::XChaCha20Poly1305;
use chacha20poly1305::aead::{Aead, KeyInit, Payload};
use zeroize::Zeroizing;

use crate::{Error, Result};

const NONCE_BYTES: usize = 24;

#[derive(Clone)]
pub(crate) struct Key(Zeroizing<[u8; 32]>);

pub(crate) fn random<const N: usize>() -> Result<[u8; N]> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes)
        .map_err(|error| Error::Locked(format!("The system gave no random numbers: {error}.")))?;
    Ok(bytes)
}

impl Key {
    pub fn generate() -> Result<Self> {
        Ok(Self(Zeroizing::new(random()?)))
    }

    /// Argon2id with 64 MiB and three passes, RFC 9106's choice for small machines. Stored data
    /// depends on these numbers.
    pub fn from_passphrase(passphrase: &str, salt: &[u8]) -> Result<Self> {
        let mut key = Zeroizing::new([0; 32]);
        Params::new(64 << 10, 3, 4, None)
            .map(|params| Argon2::new(Algorithm::Argon2id, Version::V0x13, params))
            .and_then(|argon| argon.hash_password_into(passphrase.as_bytes(), salt, &mut *key))
            .map_err(|error| Error::Locked(format!("The passphrase cannot be used: {error}.")))?;
        Ok(Self(key))
    }

    pub fn from_hex(text: &str) -> Option<Self> {
        let mut key = Zeroizing::new([0; 32]);
        hex::decode_to_slice(text.trim(), &mut *key).ok().map(|()| Self(key))
    }

    pub fn to_hex(&self) -> Zeroizing<String> {
        Zeroizing::new(hex::encode(self.0.as_slice()))
    }

    /// The nonce, then the ciphertext. It opens only with the same `context`.
    pub fn seal(&self, plain: &[u8], context: &[u8]) -> Result<Vec<u8>> {
        let nonce = random::<NONCE_BYTES>()?;
        let sealed = self.cipher().encrypt(&nonce.into(), Payload { msg: plain, aad: context });
        let sealed = sealed.map_err(|_| Error::Limit("That is too much to encrypt.".to_owned()))?;
        Ok([nonce.as_slice(), &sealed].concat())
    }

    pub fn open(&self, sealed: &[u8], context: &[u8]) -> Option<Zeroizing<Vec<u8>>> {
        let (nonce, msg) = sealed.split_first_chunk::<NONCE_BYTES>()?;
        let plain = self.cipher().decrypt(&(*nonce).into(), Payload { msg, aad: context });
        plain.ok().map(Zeroizing::new)
    }

    fn cipher(&self) -> XChaCha20Poly1305 {
        XChaCha20Poly1305::new((&*self.0).into())
    }
}
