//! HomeKit's pair-verify: each side signs a fresh key, and the connection is encrypted from then on.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use x25519_dalek::{X25519_BASEPOINT_BYTES, x25519};

use crate::crypto::{self, Cipher};
use crate::frames::{Frames, Kind};
use crate::pairings::Credentials;
use crate::tlv;

/// False if the TV has forgotten the pairing.
pub fn verify(frames: &mut Frames, credentials: &Credentials) -> Result<bool> {
    let Credentials { own_id, own_secret, tv_id, tv_key } = credentials;
    let secret = crypto::random_key();
    let ours = x25519(secret, X25519_BASEPOINT_BYTES);
    let answer =
        frames.exchange(Kind::VerifyStart, &[(tlv::STEP, &[1]), (tlv::PUBLIC_KEY, &ours)])?;
    if answer.error().is_some() {
        return Ok(false);
    }

    let theirs = answer.array(tlv::PUBLIC_KEY)?;
    let shared = x25519(secret, theirs);
    let cipher = Cipher::new(&shared, "Pair-Verify-Encrypt-Salt", "Pair-Verify-Encrypt-Info");
    let signature = cipher.open_records(b"PV-Msg02", &answer)?.array(tlv::SIGNATURE)?;
    if !crypto::is_signed(tv_key, &[&theirs, tv_id, &ours], &signature) {
        return Err(Error::needs_setup(message!("impostor")));
    }

    let signature = crypto::sign(own_secret, &[&ours, own_id.as_bytes(), &theirs]);
    let identity = [(tlv::IDENTIFIER, own_id.as_bytes()), (tlv::SIGNATURE, &signature)];
    let sealed = cipher.seal_records(b"PV-Msg03", &identity);
    let answer =
        frames.exchange(Kind::VerifyNext, &[(tlv::STEP, &[3]), (tlv::ENCRYPTED, &sealed)])?;
    frames.encrypt(&shared);
    Ok(answer.error().is_none())
}
