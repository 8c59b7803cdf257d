//! Encrypting a message for one browser, as RFC 8291 has it. The push service cannot read it.

use ring::aead::{AES_128_GCM, Aad, LessSafeKey, Nonce, UnboundKey};
use ring::agreement::{ECDH_P256, EphemeralPrivateKey, UnparsedPublicKey, agree_ephemeral};
use ring::error::Unspecified;
use ring::rand::SystemRandom;

use crate::crypto::{derive_salted, random};

/// What every push service takes, less the header, the delimiter and the tag.
pub const MAX_BYTES: usize = 3_993;
const RECORD_SIZE: u32 = 4_096;
const LAST_RECORD: u8 = 2;
/// The length of a message would otherwise tell an alarm from an open door.
const PADDED_TO: usize = 512;

/// Fails if `public_key` is no point on P-256.
pub fn seal(public_key: &[u8], secret: &[u8], message: &[u8]) -> Result<Vec<u8>, Unspecified> {
    let own = EphemeralPrivateKey::generate(&ECDH_P256, &SystemRandom::new())?;
    let own_public = own.compute_public_key()?.as_ref().to_vec();
    let purpose = [b"WebPush: info\0", public_key, &own_public].concat();
    let theirs = UnparsedPublicKey::new(&ECDH_P256, public_key);
    let material = agree_ephemeral(own, &theirs, |it| derive_salted(secret, it, &purpose))?;

    let salt = random::<16>();
    let key = derive_salted(&salt, &material, b"Content-Encoding: aes128gcm\0");
    let nonce = derive_salted(&salt, &material, b"Content-Encoding: nonce\0");
    let mut record = [message, &[LAST_RECORD]].concat();
    record.resize(record.len().next_multiple_of(PADDED_TO).min(MAX_BYTES + 1), 0);
    LessSafeKey::new(UnboundKey::new(&AES_128_GCM, &key[..16])?).seal_in_place_append_tag(
        Nonce::try_assume_unique_for_key(&nonce[..12])?,
        Aad::empty(),
        &mut record,
    )?;
    Ok([&salt[..], &RECORD_SIZE.to_be_bytes(), &[own_public.len() as u8], &own_public, &record]
        .concat())
}
