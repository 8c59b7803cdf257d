//! The legacy protocol: JSON in which each byte is mixed with the one before, on port 9999.

use std::net::SocketAddr;

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use jarvis_sdk::udp::{Datagram, Exchange, Progress};

use crate::find;
use crate::transaction::Transaction;

pub const PORT: u16 = 9999;
const FIRST_KEY: u8 = 171;
const LARGEST_REPLY: u32 = 64 * 1024;

pub fn scramble(request: &Value) -> Vec<u8> {
    let mut key = FIRST_KEY;
    let mix = |byte: u8| {
        key ^= byte;
        key
    };
    request.to_string().bytes().map(mix).collect()
}

pub fn unscramble(bytes: &[u8]) -> Option<Value> {
    let keys = std::iter::once(&FIRST_KEY).chain(bytes);
    let plain: Vec<u8> = bytes.iter().zip(keys).map(|(byte, key)| byte ^ key).collect();
    serde_json::from_str(&String::from_utf8_lossy(&plain)).ok()
}

/// UDP reaches all the devices at once.
pub fn over_udp(transactions: Vec<&mut Transaction>, patience: Duration) {
    // A reply names its sender by number, so a host name is left to TCP.
    let numbered = transactions.into_iter().filter(|e| e.address.parse::<SocketAddr>().is_ok());
    let numbered: Vec<_> = numbered.collect();
    let asked: Vec<_> = numbered.iter().map(|transaction| transaction.address.clone()).collect();
    let mut exchanges: Vec<_> = numbered.into_iter().map(|one| OverUdp(one, &asked)).collect();
    if let Ok(socket) = udp::Socket::open() {
        socket.exchange(&mut exchanges, patience);
    }
}

/// With the addresses of all that are being asked.
struct OverUdp<'e, 'a>(&'e mut Transaction<'a>, &'e [String]);

impl Exchange for OverUdp<'_, '_> {
    type Answer = ();

    fn address(&self) -> &str {
        &self.0.address
    }

    fn messages(&self) -> Vec<Vec<u8>> {
        vec![scramble(&self.0.request())]
    }

    fn hear(&mut self, datagram: &Datagram) -> Result<Progress<()>> {
        // Some devices answer from another port than the one that they listen on.
        let is_its_own = datagram.peer == self.0.address
            || datagram.host() == find::host(&self.0.address) && !self.1.contains(&datagram.peer);
        let is_answer =
            is_its_own && unscramble(&datagram.bytes).is_some_and(|reply| self.0.answer(&reply));
        Ok(match (is_answer, self.0.is_open()) {
            (false, _) => Progress::Waiting,
            (true, true) => Progress::Next,
            (true, false) => Progress::Done(()),
        })
    }
}

/// For devices that take no commands over UDP. Connections are made in turn, so each gets its
/// share of the time.
pub fn over_tcp(transactions: Vec<&mut Transaction>, deadline: Deadline) {
    let count = transactions.len();
    for (done, transaction) in transactions.into_iter().enumerate() {
        let own_deadline = Deadline::after(deadline.left() / (count - done) as u32);
        while transaction.is_open() && !own_deadline.has_passed() {
            match ask(transaction, own_deadline) {
                Ok(reply) if transaction.answer(&reply) => {}
                Err(error) if error.is("denied") => transaction.result = Some(Err(error)),
                _ => break,
            }
        }
    }
}

/// Some firmware hangs up after each reply, so every request has its own connection.
fn ask(transaction: &Transaction, deadline: Deadline) -> Result<Value> {
    let connection = tcp::Connection::open(&transaction.address, deadline.left())?;
    let request = scramble(&transaction.request());
    connection.write(&[&(request.len() as u32).to_be_bytes(), &request[..]].concat())?;
    let length = connection.read_exact(4, deadline.left())?;
    let length = u32::from_be_bytes(length[..].try_into()?).min(LARGEST_REPLY);
    let reply = connection.read_exact(length as usize, deadline.left())?;
    unscramble(&reply).with_context(|| message!("garbled"))
}
