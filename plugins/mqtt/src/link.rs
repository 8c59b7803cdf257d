//! One connection to the broker: its subscriptions, its messages, and whether it still answers.

use std::collections::BTreeSet;

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::packet::{self, Packet};

const PING_AFTER: Duration = Duration::from_secs(10);
/// A broker that owes an answer, and sends not a byte for this long, has stalled.
const PATIENCE: Duration = Duration::from_secs(5);
/// Mosquitto drops what is queued past a thousand messages, and each topic may bring a retained one.
const TOPICS_AT_ONCE: usize = 500;
const USUAL_READ: usize = 16 << 10;
const LARGEST_READ: usize = 256 << 10;
/// So that a flood cannot keep a command waiting.
const READS_AT_ONCE: usize = 8;

pub struct Link {
    connection: tcp::Connection,
    inbox: Vec<u8>,
    unsubscribed: BTreeSet<String>,
    /// Until the retained messages of the last subscription have come, which a pong shows.
    is_subscribing: bool,
    is_pinging: bool,
    last_id: u16,
    ping_at: Deadline,
    stalled_at: Deadline,
}

impl Link {
    pub fn new(connection: tcp::Connection) -> Self {
        Self {
            connection,
            inbox: Vec::new(),
            unsubscribed: BTreeSet::new(),
            is_subscribing: false,
            is_pinging: false,
            last_id: 0,
            ping_at: Deadline::after(PING_AFTER),
            stalled_at: Deadline::default(),
        }
    }

    /// Whether all that the broker retains for the subscriptions has been received.
    pub fn is_caught_up(&self) -> bool {
        !self.is_subscribing && self.unsubscribed.is_empty()
    }

    /// Subscribing again has the broker repeat what it retains.
    pub fn subscribe(&mut self, topics: impl IntoIterator<Item = String>) -> Result<()> {
        self.unsubscribed.extend(topics);
        if self.is_subscribing || self.is_pinging || self.unsubscribed.is_empty() {
            return Ok(());
        }
        let next = std::iter::from_fn(|| self.unsubscribed.pop_first()).take(TOPICS_AT_ONCE);
        let (topics, id): (Vec<_>, _) = (next.collect(), self.next_id());
        (self.is_subscribing, self.stalled_at) = (true, Deadline::after(PATIENCE));
        self.write(&packet::subscribe(id, &topics))
    }

    /// Gives the number that its receipt will have.
    pub fn publish(&mut self, topic: &str, payload: &str) -> Result<u16> {
        let id = self.next_id();
        // If the broker has stalled, that is then found before the device is blamed.
        self.ping_at = self.ping_at.min(Deadline::after(Duration::from_secs(1)));
        self.write(&packet::publish(id, topic, payload)).map(|()| id)
    }

    /// Hands over what has arrived, or else what first arrives within `wait`. Says whether more
    /// may be waiting.
    pub fn receive(&mut self, mut wait: Duration, mut take: impl FnMut(Packet)) -> Result<bool> {
        wait = wait.min(PATIENCE);
        let mut has_more = true;
        for _ in 0..READS_AT_ONCE {
            let most = if self.inbox.len() < USUAL_READ { USUAL_READ } else { LARGEST_READ };
            let bytes = self.connection.read(most, std::mem::take(&mut wait)).map_err(lost)?;
            if !bytes.is_empty() {
                self.stalled_at = Deadline::after(PATIENCE);
                self.inbox.extend_from_slice(&bytes);
                self.unpack(&mut take)?;
            }
            has_more = bytes.len() == most || !(bytes.is_empty() || self.inbox.is_empty());
            if !has_more {
                break;
            }
        }
        if self.is_subscribing || self.is_pinging {
            if self.stalled_at.has_passed() {
                return Err(Error::timeout(message!("stalled")));
            }
        } else if self.ping_at.has_passed() {
            self.ping()?;
        }
        Ok(has_more)
    }

    fn unpack(&mut self, take: &mut impl FnMut(Packet)) -> Result<()> {
        let (mut inbox, mut done, mut wanted) = (std::mem::take(&mut self.inbox), 0, 0);
        while let Some(body) = packet::body_of(&inbox[done..])? {
            let Some(bytes) = inbox[done..].get(body.clone()) else {
                wanted = body.end + LARGEST_READ;
                break;
            };
            match packet::read(inbox[done], bytes)? {
                Packet::Subscribed { is_refused } => {
                    if is_refused {
                        log::warn(message!("subscription-refused"));
                    }
                    self.ping()?;
                }
                Packet::Pong => (self.is_subscribing, self.is_pinging) = (false, false),
                Packet::Welcome(_) => return Err(packet::garbled()),
                other => take(other),
            }
            done += body.end;
        }
        inbox.drain(..done);
        // A list of devices can be many megabytes. It gets its room once, and gives it back.
        inbox.shrink_to(wanted.max(2 * LARGEST_READ));
        inbox.reserve_exact(wanted.saturating_sub(inbox.len()));
        self.inbox = inbox;
        Ok(())
    }

    fn ping(&mut self) -> Result<()> {
        self.is_pinging = true;
        (self.ping_at, self.stalled_at) = (Deadline::after(PING_AFTER), Deadline::after(PATIENCE));
        self.write(&packet::PING)
    }

    fn next_id(&mut self) -> u16 {
        self.last_id = self.last_id % u16::MAX + 1;
        self.last_id
    }

    fn write(&self, bytes: &[u8]) -> Result<()> {
        self.connection.write(bytes).map_err(lost)
    }
}

fn lost(_: Error) -> Error {
    Error::closed(message!("lost"))
}
