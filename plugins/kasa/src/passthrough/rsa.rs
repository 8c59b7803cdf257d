//! The RSA key to which a device encrypts a session's key.

use std::num::NonZeroU32;
use std::sync::LazyLock;

use base64::prelude::{BASE64_STANDARD, Engine};
use crypto_bigint::{BoxedUint, ConcatenatingMul, Odd};
use crypto_primes::hazmat::SmallFactorsSieve;
use crypto_primes::{Flavor, is_prime};
use jarvis_sdk::prelude::*;

/// Firmware takes no other size.
const BITS: u32 = 1024;
const EXPONENT: u32 = 65_537;
/// A public key of that size and exponent in DER, before and after its modulus.
const DER_START: &[u8] =
    b"\x30\x81\x9F\x30\x0D\x06\x09\x2A\x86\x48\x86\xF7\x0D\x01\x01\x01\x05\x00\
    \x03\x81\x8D\x00\x30\x81\x89\x02\x81\x81\x00";
const DER_END: &[u8] = b"\x02\x03\x01\x00\x01";

/// Made when a device first needs it, and never stored.
pub static KEY: LazyLock<Key> = LazyLock::new(|| {
    loop {
        if let Some(key) = Key::generate() {
            return key;
        }
    }
});

pub struct Key {
    pub modulus: Odd<BoxedUint>,
    secret: BoxedUint,
}

impl Key {
    /// Now and then the primes do not suit the exponent.
    fn generate() -> Option<Self> {
        let (p, q, one) = (prime()?, prime()?, BoxedUint::one());
        let totient = (&p - &one).concatenating_mul(&(&q - &one)).to_nz().into_option()?;
        let secret = number(&EXPONENT.to_be_bytes())?.invert_mod(&totient).into_option()?;
        Some(Self { modulus: p.concatenating_mul(&q).to_odd().into_option()?, secret })
    }

    pub fn pem(&self) -> String {
        let der =
            BASE64_STANDARD.encode([DER_START, &self.modulus.to_be_bytes(), DER_END].concat());
        format!("-----BEGIN PUBLIC KEY-----\n{der}\n-----END PUBLIC KEY-----\n")
    }

    /// The message is at the end. Its padding is not checked, since telling a good one from a bad
    /// one would let a device decrypt what was meant for another; a wrong key fails soon enough.
    pub fn open(&self, sealed: &[u8]) -> Option<[u8; 32]> {
        number(sealed)?.pow_mod(&self.secret, &self.modulus).to_be_bytes().last_chunk().copied()
    }
}

pub fn number(bytes: &[u8]) -> Option<BoxedUint> {
    BoxedUint::from_be_slice(bytes, BITS).ok()
}

fn prime() -> Option<BoxedUint> {
    let mut start = random::bytes(BITS / 16);
    // So that the product of two has all its bits.
    start[0] |= 0xC0;
    let start = BoxedUint::from_be_slice(&start, BITS / 2).ok()?;
    let mut candidates = SmallFactorsSieve::new(start, NonZeroU32::new(BITS / 2)?, false).ok()?;
    candidates.find(|candidate| is_prime(Flavor::Any, candidate))
}
