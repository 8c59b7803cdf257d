//! The Companion connection: frames of a kind, a length and one OPACK value.

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::crypto::{Cipher, Nonce};
use crate::opack::Item;
use crate::tlv::{self, Records};

const HEADER_BYTES: usize = 4;
/// Far more than any answer to what is asked here.
const LARGEST_FRAME: usize = 64 << 10;
/// For each answer. A TV that is waking takes seconds.
const ANSWER_TIMEOUT: Duration = Duration::from_secs(5);

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    SetupStart = 3,
    SetupNext = 4,
    VerifyStart = 5,
    VerifyNext = 6,
    Message = 8,
}

pub struct Frames {
    stream: tcp::Connection,
    received: Vec<u8>,
    /// Outgoing, then incoming.
    ciphers: Option<(Direction, Direction)>,
    deadline: Deadline,
    answer_due: Deadline,
}

struct Direction {
    cipher: Cipher,
    frames: u64,
}

impl Direction {
    fn next_nonce(&mut self) -> Nonce {
        let mut nonce = Nonce::default();
        nonce[..8].copy_from_slice(&self.frames.to_le_bytes());
        self.frames += 1;
        nonce
    }
}

impl Frames {
    /// `patience` covers what follows too, until [`Self::allow`] is called.
    pub fn open(address: &str, patience: Duration) -> Result<Self> {
        let deadline = Deadline::after(patience);
        let stream = tcp::Connection::open(address, patience).map_err(silent)?;
        Ok(Self { stream, received: Vec::new(), ciphers: None, deadline, answer_due: deadline })
    }

    pub fn allow(&mut self, patience: Duration) {
        self.deadline = Deadline::after(patience);
        self.answer_due = self.deadline;
    }

    /// Shortens the wait for the answer to what was last sent.
    pub fn hurry(&mut self, patience: Duration) {
        self.answer_due = Deadline::after(patience);
    }

    pub fn encrypt(&mut self, secret: &[u8]) {
        let direction = |purpose| Direction { cipher: Cipher::new(secret, "", purpose), frames: 0 };
        self.ciphers = Some((direction("ClientEncrypt-main"), direction("ServerEncrypt-main")));
    }

    pub fn send(&mut self, kind: Kind, item: &Item) -> Result<()> {
        self.answer_due = Deadline::after(ANSWER_TIMEOUT);
        let mut body = item.encode();
        let length = body.len() + self.ciphers.as_ref().map_or(0, |_| Cipher::TAG_BYTES);
        let mut header = (length as u32).to_be_bytes();
        header[0] = kind as u8;
        if let Some((outgoing, _)) = &mut self.ciphers {
            let nonce = outgoing.next_nonce();
            body = outgoing.cipher.seal(nonce, &header, &body);
        }
        self.stream.write(&[&header[..], &body].concat()).map_err(silent)
    }

    /// The next frame of this kind. Others are passed over.
    pub fn receive(&mut self, kind: Kind) -> Result<Item> {
        loop {
            self.fill(HEADER_BYTES)?;
            let length = self.received[1..HEADER_BYTES].iter();
            let length = length.fold(0, |length, &byte| length << 8 | usize::from(byte));
            if length > LARGEST_FRAME {
                return Err(Error::failed(message!("garbled")));
            }
            self.fill(HEADER_BYTES + length)?;
            let header: Vec<u8> = self.received.drain(..HEADER_BYTES).collect();
            let mut body: Vec<u8> = self.received.drain(..length).collect();
            if let Some((_, incoming)) = self.ciphers.as_mut().filter(|_| length > 0) {
                let nonce = incoming.next_nonce();
                body = incoming.cipher.open(nonce, &header, &body)?;
            }
            if header[0] == kind as u8 {
                return Item::decode(&body).with_context(|| message!("garbled"));
            }
        }
    }

    /// One step of setting up or verifying a pairing.
    pub fn exchange(&mut self, kind: Kind, records: &[(u8, &[u8])]) -> Result<Records> {
        let (method, answer) = match kind {
            Kind::SetupStart | Kind::SetupNext => (Some(("_pwTy", 1.into())), Kind::SetupNext),
            Kind::VerifyStart => (Some(("_auTy", 4.into())), Kind::VerifyNext),
            Kind::VerifyNext | Kind::Message => (None, kind),
        };
        let data = ("_pd", Item::Data(tlv::encode(records)));
        self.send(kind, &Item::of([data].into_iter().chain(method)))?;
        match self.receive(answer)?.get("_pd") {
            Item::Data(bytes) => Records::decode(bytes),
            _ => Err(Error::failed(message!("garbled"))),
        }
    }

    /// What has come is kept across a time-out, so that the stream stays in step.
    fn fill(&mut self, count: usize) -> Result<()> {
        while self.received.len() < count {
            let left = self.deadline.min(self.answer_due).left();
            if left.is_zero() {
                return Err(Error::timeout(message!("silent")));
            }
            let more = self.stream.read(LARGEST_FRAME, left).map_err(silent)?;
            self.received.extend(more);
        }
        Ok(())
    }
}

/// A denial keeps its own words, which name the cure.
fn silent(cause: Error) -> Error {
    match cause.code.as_str() {
        "denied" => cause,
        code => Error::new(code, message!("silent")),
    }
}
