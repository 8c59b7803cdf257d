//! A connection that carries ESPHome's messages, and how it begins.

use std::io::{self, ErrorKind};
use std::time::{Duration, Instant};

use super::api::{self, feature};
use super::message::Message;
use crate::satellites::{Connection, invalid};

const VERSION: [u32; 2] = [1, 14];
const ANSWER_WITHIN: Duration = Duration::from_secs(20);

#[derive(Clone)]
pub struct Link(pub Connection);

/// Fails unless the device can be a room's satellite.
pub fn try_out(connection: Connection) -> io::Result<()> {
    let link = Link(connection);
    link.greet()?;
    link.send(&Message::new(api::DISCONNECT));
    Ok(())
}

impl Link {
    /// Returns the features of the device's voice assistant.
    pub fn greet(&self) -> io::Result<u64> {
        let hello = Message::new(api::HELLO).with_bytes(1, "Jarvis");
        self.send(&hello.with_number(2, VERSION[0]).with_number(3, VERSION[1]));
        self.0.check_encryption()?;
        if self.wait_for(api::HELLO_RESPONSE, |_| {})?.number(1) != u64::from(VERSION[0]) {
            return Err(invalid("it speaks another version of ESPHome's API than 1"));
        }
        // Firmware from before 2026 wants this, and the later does not answer it.
        self.send(&Message::new(api::AUTHENTICATE));
        self.send(&Message::new(api::DEVICE_INFO));
        let features = self.wait_for(api::DEVICE_INFO_RESPONSE, |_| {})?.number(17);
        let lacks = |feature| features & feature == 0;
        let cause = if lacks(feature::VOICE_ASSISTANT) {
            "it has no voice assistant"
        } else if lacks(feature::API_AUDIO) || lacks(feature::ANNOUNCE) {
            "its voice assistant needs a `media_player`, and ESPHome 2024.10 or later"
        } else {
            return Ok(features);
        };
        Err(io::Error::new(ErrorKind::Unsupported, cause))
    }

    pub fn wait_for(&self, kind: u16, mut meanwhile: impl FnMut(&Message)) -> io::Result<Message> {
        let asked = Instant::now();
        while asked.elapsed() < ANSWER_WITHIN {
            match self.receive()? {
                message if message.kind == kind => return Ok(message),
                message => meanwhile(&message),
            }
        }
        Err(invalid("it does not describe itself"))
    }

    /// The next message. A ping is answered, and passed on too.
    pub fn receive(&self) -> io::Result<Message> {
        let message = self.0.read(|from| Message::read(from, self.0.is_encrypted()))?;
        match message.kind {
            api::PING => self.send(&Message::new(api::PING_RESPONSE)),
            api::DISCONNECT => {
                self.send(&Message::new(api::DISCONNECT_RESPONSE));
                let cause = "it signed off, as it does before a restart";
                return Err(io::Error::new(ErrorKind::UnexpectedEof, cause));
            }
            api::AUTHENTICATE_RESPONSE if message.is(1) => {
                return Err(invalid("it wants a password. Give it an encryption key instead"));
            }
            _ => {}
        }
        Ok(message)
    }

    /// A failure is met by the thread that reads the connection.
    pub fn send(&self, message: &Message) {
        self.0.send(&message.to_bytes(self.0.is_encrypted())).ok();
    }
}
