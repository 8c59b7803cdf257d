//! Noise encryption, as ESPHome frames it: a byte of 1, a length in two bytes, and a message.

use std::io::{self, Cursor, ErrorKind, Read, Write};
use std::sync::Arc;

use snow::{Builder, HandshakeState, StatelessTransportState};

use super::connection::invalid;
use super::key::Key;

/// No plain protocol of ours begins with this byte.
pub const MARK: u8 = 1;
const PATTERN: &str = "Noise_NNpsk0_25519_ChaChaPoly_SHA256";
const PROLOGUE: &[u8] = b"NoiseAPIInit\0\0";
const TAG_BYTES: usize = 16;
const MAX_PLAIN_BYTES: usize = u16::MAX as usize - TAG_BYTES;
/// A public key and a tag.
const HANDSHAKE_BYTES: usize = 48;
const AGREED: u8 = 0;
const WRONG_KEY: &[u8] = b"\x01Handshake MAC failure";

pub type Ciphers = Arc<StatelessTransportState>;

/// The host's side of the handshake.
pub fn initiate(mut stream: impl Read + Write, key: &Key) -> io::Result<Ciphers> {
    let mut noise = builder(key).and_then(Builder::build_initiator).map_err(io::Error::other)?;
    stream.write_all(&[frame(&[]), next_step(&mut noise)?].concat())?;
    let mut first = [0];
    stream.read_exact(&mut first)?;
    match first {
        [MARK] => drop(read_frame(&mut first.chain(&mut stream))?),
        [0 | b'{'] => return Err(key_trouble("it does not encrypt, but a key is set for it")),
        _ => return Err(garbled()),
    }
    match &read_frame(&mut stream)?[..] {
        [AGREED, answer @ ..] if noise.read_message(answer, &mut []).is_ok() => finish(noise),
        [AGREED, ..] | WRONG_KEY => Err(key_trouble("the key is wrong")),
        _ => Err(invalid("it refused the encrypted handshake")),
    }
}

/// The satellite's side.
pub fn respond(mut stream: impl Read + Write, key: &Key) -> io::Result<Ciphers> {
    let mut noise = builder(key).and_then(Builder::build_responder).map_err(io::Error::other)?;
    // Sent at once, so that a host with no key learns why it gets no further.
    stream.write_all(&frame(b"\x01jarvis\0"))?;
    read_frame(&mut stream).map_err(|error| match error.kind() {
        ErrorKind::InvalidData => key_trouble("it has not been given this satellite's key"),
        _ => error,
    })?;
    match &read_frame(&mut stream)?[..] {
        [AGREED, offer @ ..] if noise.read_message(offer, &mut []).is_ok() => {
            stream.write_all(&next_step(&mut noise)?).and_then(|()| finish(noise))
        }
        _ => stream.write_all(&frame(WRONG_KEY)).and(Err(key_trouble("its key is wrong"))),
    }
}

/// The failure that another key, or none, would cure.
pub fn key_trouble(cause: &str) -> io::Error {
    io::Error::new(ErrorKind::InvalidInput, cause)
}

fn builder(key: &Key) -> Result<Builder<'_>, snow::Error> {
    Builder::new(PATTERN.parse()?).psk(0, &key.0)?.prologue(PROLOGUE)
}

fn next_step(noise: &mut HandshakeState) -> io::Result<Vec<u8>> {
    let mut message = [AGREED; 1 + HANDSHAKE_BYTES];
    noise.write_message(&[], &mut message[1..]).map_err(io::Error::other)?;
    Ok(frame(&message))
}

fn finish(noise: HandshakeState) -> io::Result<Ciphers> {
    noise.into_stateless_transport_mode().map(Arc::new).map_err(io::Error::other)
}

fn frame(message: &[u8]) -> Vec<u8> {
    [&[MARK][..], &(message.len() as u16).to_be_bytes(), message].concat()
}

fn read_frame(from: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut head = [0; 3];
    from.read_exact(&mut head)?;
    let [MARK, high, low] = head else { return Err(garbled()) };
    let mut message = vec![0; u16::from_be_bytes([high, low]).into()];
    from.read_exact(&mut message).map(|()| message)
}

fn garbled() -> io::Error {
    invalid("it sent something that cannot be decrypted")
}

pub struct Sealer {
    ciphers: Ciphers,
    sent: u64,
}

impl Sealer {
    pub fn new(ciphers: Ciphers) -> Self {
        Self { ciphers, sent: 0 }
    }

    /// What fits in one frame is sent in one.
    pub fn seal(&mut self, bytes: &[u8]) -> io::Result<Vec<u8>> {
        let mut frames = Vec::new();
        for plain in bytes.chunks(MAX_PLAIN_BYTES) {
            let mut sealed = vec![0; plain.len() + TAG_BYTES];
            self.ciphers.write_message(self.sent, plain, &mut sealed).map_err(io::Error::other)?;
            self.sent += 1;
            frames.extend(frame(&sealed));
        }
        Ok(frames)
    }
}

/// Reads frames as one stream of plain bytes.
pub struct Opener<R> {
    from: R,
    ciphers: Ciphers,
    received: u64,
    plain: Cursor<Vec<u8>>,
}

impl<R> Opener<R> {
    pub fn new(from: R, ciphers: Ciphers) -> Self {
        Self { from, ciphers, received: 0, plain: Cursor::default() }
    }
}

impl<R: Read> Read for Opener<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while self.plain.position() == self.plain.get_ref().len() as u64 {
            let sealed = read_frame(&mut self.from)?;
            let mut plain = vec![0; sealed.len().saturating_sub(TAG_BYTES)];
            self.ciphers.read_message(self.received, &sealed, &mut plain).map_err(|_| garbled())?;
            self.received += 1;
            self.plain = Cursor::new(plain);
        }
        self.plain.read(into)
    }
}

#[cfg(test)]
mod tests {
    use std::os::unix::net::UnixStream;
    use std::thread;

    use jarvis_fuzz::{check, trickled};

    use super::*;

    fn shake_hands(keys: [u8; 2]) -> [io::Result<Ciphers>; 2] {
        let (host, satellite) = UnixStream::pair().unwrap();
        let responder = thread::spawn(move || respond(satellite, &Key([keys[1]; 32])));
        [initiate(host, &Key([keys[0]; 32])), responder.join().unwrap()]
    }

    #[test]
    fn both_sides_learn_of_a_wrong_key() {
        for outcome in shake_hands([1, 2]) {
            assert!(outcome.unwrap_err().to_string().ends_with("key is wrong"));
        }
    }

    #[test]
    fn more_than_a_frame_holds_comes_through_once() {
        let [host, satellite] = shake_hands([1, 1]).map(Result::unwrap);
        let plain: Vec<u8> = (0..200_000_u32).map(|at| (at % 251) as u8).collect();
        let replayed = Sealer::new(host).seal(&plain).unwrap().repeat(2);
        let mut read = Vec::new();
        let error = Opener::new(trickled(&replayed), satellite).read_to_end(&mut read).unwrap_err();
        assert_eq!((error.kind(), read == plain), (ErrorKind::InvalidData, true));
    }

    #[test]
    fn fuzz_noise() {
        let [host, satellite] = shake_hands([1, 1]).map(Result::unwrap);
        let mut sealer = Sealer::new(host);
        let sealed = [b"one", b"two"].map(|plain| sealer.seal(plain).unwrap()).concat();
        check([sealed], move |input| {
            let mut read = Vec::new();
            Opener::new(input, satellite.clone()).read_to_end(&mut read).unwrap_err();
            assert!(b"onetwo".starts_with(&read));
            !read.is_empty()
        });
    }
}
