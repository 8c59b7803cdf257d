//! Pairing with a PIN: HomeKit's pair-setup, which is SRP-6a and then an exchange of signing keys.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use sha2::{Digest, Sha512};
use srp::groups::G3072;
use srp::{ClientG3072, Group, utils};

use crate::crypto::{self, Cipher};
use crate::frames::{Frames, Kind};
use crate::opack::Item;
use crate::pairings::Credentials;
use crate::tlv::{self, Records};

/// How Jarvis is listed among the TV's remotes.
pub const OWN_NAME: &str = "Jarvis";
const USER: &[u8] = b"Pair-Setup";
const GROUP_BYTES: usize = 384;
const TIMEOUT: Duration = Duration::from_secs(5);

/// A TV that is showing its PIN.
pub struct Setup {
    frames: Frames,
    challenge: Records,
}

impl Setup {
    pub fn start(address: &str) -> Result<Self> {
        let mut frames = Frames::open(address, TIMEOUT)?;
        let request = [(tlv::METHOD, &[0][..]), (tlv::STEP, &[1])];
        let challenge = accepted(frames.exchange(Kind::SetupStart, &request)?)?;
        Ok(Self { frames, challenge })
    }

    pub fn finish(mut self, pin: &str) -> Result<Credentials> {
        let shared = self.prove(pin)?;
        let cipher = Cipher::new(&shared, "Pair-Setup-Encrypt-Salt", "Pair-Setup-Encrypt-Info");
        let binding = |side: &str| {
            let name = format!("Pair-Setup-{side}-Sign");
            crypto::derive(&shared, &format!("{name}-Salt"), &format!("{name}-Info"))
        };

        let (own_id, own_secret) = (new_id(), crypto::random_key());
        let own_key = crypto::public_key(&own_secret);
        let signed = [&binding("Controller")[..], own_id.as_bytes(), &own_key];
        let identity = [
            (tlv::IDENTIFIER, own_id.as_bytes()),
            (tlv::PUBLIC_KEY, &own_key),
            (tlv::SIGNATURE, &crypto::sign(&own_secret, &signed)),
            (tlv::ABOUT, &Item::of([("name", OWN_NAME.into())]).encode()),
        ];
        let sealed = cipher.seal_records(b"PS-Msg05", &identity);
        let answer = self.step(&[(tlv::STEP, &[5]), (tlv::ENCRYPTED, &sealed)])?;

        let tv = cipher.open_records(b"PS-Msg06", &answer)?;
        let (tv_id, tv_key) = (tv.get(tlv::IDENTIFIER)?.to_vec(), tv.array(tlv::PUBLIC_KEY)?);
        let signed = [&binding("Accessory")[..], &tv_id, &tv_key];
        let is_signed = crypto::is_signed(&tv_key, &signed, &tv.array(tlv::SIGNATURE)?);
        is_signed
            .then_some(Credentials { own_id, own_secret, tv_id, tv_key })
            .with_context(|| message!("garbled"))
    }

    /// Each side shows that it knows the PIN. Gives the secret that they then share.
    fn prove(&mut self, pin: &str) -> Result<Vec<u8>> {
        let (salt, theirs) = (self.challenge.get(tlv::SALT)?, self.challenge.get(tlv::PUBLIC_KEY)?);
        if theirs.is_empty() || theirs.len() > GROUP_BYTES {
            return Err(Error::failed(message!("garbled")));
        }
        let (client, secret) = (ClientG3072::<Sha512>::new(), crypto::random_key());
        let ours = client.compute_public_ephemeral(&secret);
        let agreed = client.process_reply(&secret, USER, pin.as_bytes(), salt, theirs);
        let shared = Sha512::digest(agreed.ok().with_context(|| message!("garbled"))?.key());
        // Apple hashes the generator without padding, so the client's own proofs do not fit.
        let generator = G3072::generator();
        let proof = utils::compute_m1_rfc5054::<Sha512>(
            &generator, true, USER, salt, &ours, theirs, &shared,
        );
        let answer =
            self.step(&[(tlv::STEP, &[3]), (tlv::PUBLIC_KEY, &ours), (tlv::PROOF, &proof)])?;
        let expected = utils::compute_m2::<Sha512>(&ours, &proof, &shared);
        (answer.get(tlv::PROOF)? == &expected[..])
            .then(|| shared.to_vec())
            .with_context(|| message!("garbled"))
    }

    fn step(&mut self, records: &[(u8, &[u8])]) -> Result<Records> {
        self.frames.allow(TIMEOUT);
        accepted(self.frames.exchange(Kind::SetupNext, records)?)
    }
}

fn accepted(answer: Records) -> Result<Records> {
    match answer.error() {
        None => Ok(answer),
        Some(2) => Err(Error::invalid(message!("wrong-pin"))),
        Some(3 | 5) => Err(Error::limit(message!("too-many-tries"))),
        Some(_) => Err(Error::failed(message!("pairing-refused"))),
    }
}

/// A random UUID.
fn new_id() -> String {
    let hex = random::id() + &random::id();
    format!("{}-{}-4{}-8{}-{}", &hex[..8], &hex[8..12], &hex[13..16], &hex[17..20], &hex[20..])
}
