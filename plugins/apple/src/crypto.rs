//! The key derivation, encryption and signatures that pairing and sessions share.

use chacha20poly1305::aead::{Aead, Payload};
use chacha20poly1305::{ChaCha20Poly1305, KeyInit};
use ed25519_dalek::{Signature, Signer, SigningKey, VerifyingKey};
use hkdf::Hkdf;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use sha2::Sha512;

use crate::tlv::{self, Records};

pub type Key = [u8; 32];
pub type Nonce = [u8; 12];

pub fn random_key() -> Key {
    random::bytes(32).try_into().expect("the host gives as many bytes as were asked for")
}

pub fn derive(secret: &[u8], salt: &str, purpose: &str) -> Key {
    let (source, mut key) = (Hkdf::<Sha512>::new(Some(salt.as_bytes()), secret), Key::default());
    source.expand(purpose.as_bytes(), &mut key).expect("a key is shorter than one hash");
    key
}

pub fn sign(secret: &Key, parts: &[&[u8]]) -> [u8; 64] {
    SigningKey::from_bytes(secret).sign(&parts.concat()).to_bytes()
}

pub fn public_key(secret: &Key) -> Key {
    SigningKey::from_bytes(secret).verifying_key().to_bytes()
}

pub fn is_signed(public: &Key, parts: &[&[u8]], signature: &[u8; 64]) -> bool {
    let signature = Signature::from_bytes(signature);
    VerifyingKey::from_bytes(public)
        .is_ok_and(|key| key.verify_strict(&parts.concat(), &signature).is_ok())
}

pub struct Cipher(ChaCha20Poly1305);

impl Cipher {
    pub const TAG_BYTES: usize = 16;

    pub fn new(secret: &[u8], salt: &str, purpose: &str) -> Self {
        Self(ChaCha20Poly1305::new(&derive(secret, salt, purpose).into()))
    }

    pub fn seal(&self, nonce: Nonce, header: &[u8], plain: &[u8]) -> Vec<u8> {
        let sealed = self.0.encrypt(&nonce.into(), Payload { msg: plain, aad: header });
        sealed.expect("a message is far below the cipher's limit")
    }

    pub fn open(&self, nonce: Nonce, header: &[u8], sealed: &[u8]) -> Result<Vec<u8>> {
        let plain = self.0.decrypt(&nonce.into(), Payload { msg: sealed, aad: header });
        plain.ok().with_context(|| message!("garbled"))
    }

    /// The secret part of a pairing message, whose name is its nonce.
    pub fn seal_records(&self, name: &[u8; 8], records: &[(u8, &[u8])]) -> Vec<u8> {
        self.seal(named(name), &[], &tlv::encode(records))
    }

    pub fn open_records(&self, name: &[u8; 8], message: &Records) -> Result<Records> {
        Records::decode(&self.open(named(name), &[], message.get(tlv::ENCRYPTED)?)?)
    }
}

fn named(name: &[u8; 8]) -> Nonce {
    let mut nonce = Nonce::default();
    nonce[4..].copy_from_slice(name);
    nonce
}
