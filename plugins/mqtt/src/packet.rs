//! The packets of MQTT 3.1.1 that a client needs.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use jarvis_sdk::settings::Sealed;
use jarvis_sdk::tcp::{Encoding, Frame};

pub const PING: [u8; 2] = [0xC0, 0];
const KEEP_ALIVE_SECONDS: u8 = 60;
const LARGEST_MIB: usize = 96;

#[derive(Debug, PartialEq)]
pub enum Packet<'a> {
    /// The answer to `connect`. 0 lets the client in.
    Welcome(u8),
    Message {
        topic: &'a str,
        payload: &'a [u8],
        is_retained: bool,
    },
    Receipt(u16),
    Subscribed {
        is_refused: bool,
    },
    Pong,
}

/// For a clean session: the broker keeps nothing for this client.
pub fn connect(client: &str, user: Option<&str>, password: Option<&Sealed>) -> Frame {
    let password = password.map(Sealed::to_string);
    let flags = 0x02 | user.map_or(0, |_| 0x80) | password.as_ref().map_or(0, |_| 0x40);
    let text = |text: &str| Frame::new(text).encoded(Encoding::LengthU16);
    let head = [text("MQTT"), Frame::new([4, flags, 0, KEEP_ALIVE_SECONDS]), text(client)];
    let body: Frame =
        head.into_iter().chain(user.into_iter().chain(password.as_deref()).map(text)).collect();
    Frame::from_iter([Frame::new([0x10]), body.encoded(Encoding::LengthVarint)])
}

/// At most once, so that nothing that arrives has to be acknowledged.
pub fn subscribe(id: u16, topics: &[String]) -> Vec<u8> {
    let filters = topics.iter().flat_map(|topic| [counted(topic), vec![0]].concat());
    packet(0x82, &id.to_be_bytes().into_iter().chain(filters).collect::<Vec<_>>())
}

/// At least once, for the sake of the broker's receipt.
pub fn publish(id: u16, topic: &str, payload: &str) -> Vec<u8> {
    packet(0x32, &[&counted(topic)[..], &id.to_be_bytes(), payload.as_bytes()].concat())
}

/// A broker hangs up on a client that uses any other.
pub fn is_topic(topic: &str) -> bool {
    let is_banned = |it: char| {
        it.is_control()
            || matches!(it, '+' | '#' | '\u{FDD0}'..='\u{FDEF}')
            || it as u32 & 0xFFFE == 0xFFFE
    };
    (1..=1024).contains(&topic.len())
        && topic.matches('/').count() < 100
        && !topic.contains(is_banned)
}

fn counted(text: &str) -> Vec<u8> {
    [&(text.len() as u16).to_be_bytes(), text.as_bytes()].concat()
}

pub fn packet(kind: u8, body: &[u8]) -> Vec<u8> {
    let rests = std::iter::successors(Some(body.len()), |it| (*it > 0x7F).then_some(it >> 7));
    let length = rests.map(|it| it as u8 | if it > 0x7F { 0x80 } else { 0 });
    [kind].into_iter().chain(length).chain(body.iter().copied()).collect()
}

/// Where the body of the packet at the start of `bytes` lies, once its header has come.
pub fn body_of(bytes: &[u8]) -> Result<Option<std::ops::Range<usize>>> {
    let mut length = 0;
    for (place, byte) in bytes.iter().enumerate().skip(1) {
        length |= usize::from(byte & 0x7F) << (7 * (place - 1));
        let most = match bytes[0] {
            0x30 | 0x31 => usize::MAX,
            0x90 => 1024,
            0x20 | 0x40 | 0xD0 => 2,
            _ => return Err(garbled()),
        };
        if length > most || (place == 4 && byte & 0x80 != 0) {
            return Err(garbled());
        } else if length > LARGEST_MIB << 20 {
            return Err(Error::limit(message!("too-large", megabytes = LARGEST_MIB)));
        } else if byte & 0x80 == 0 {
            return Ok(Some(place + 1..place + 1 + length));
        }
    }
    Ok(None)
}

pub fn read(kind: u8, body: &[u8]) -> Result<Packet<'_>> {
    Ok(match (kind, body) {
        (0x20, [_, code]) => Packet::Welcome(*code),
        (0x30 | 0x31, [high, low, rest @ ..]) => {
            let length = u16::from_be_bytes([*high, *low]).into();
            let (topic, payload) = rest.split_at_checked(length).ok_or_else(garbled)?;
            let topic = str::from_utf8(topic).map_err(|_| garbled())?;
            Packet::Message { topic, payload, is_retained: kind == 0x31 }
        }
        (0x40, [high, low]) => Packet::Receipt(u16::from_be_bytes([*high, *low])),
        (0x90, [_, _, codes @ ..]) => Packet::Subscribed { is_refused: codes.contains(&0x80) },
        (0xD0, []) => Packet::Pong,
        _ => return Err(garbled()),
    })
}

pub fn garbled() -> Error {
    Error::failed(message!("garbled"))
}
