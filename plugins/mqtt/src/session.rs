//! Staying connected to the broker, and sending each message to whatever reads it.

use std::collections::BTreeSet;

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::broker::Broker;
use crate::discovery;
use crate::home::Home;
use crate::link::Link;
use crate::packet::Packet;
use crate::tasmota::{self, Tasmota};
use crate::zigbee::Zigbee;

const LOGIN_TIMEOUT: Duration = Duration::from_secs(3);
const SHORTEST_PAUSE: Duration = Duration::from_millis(500);
const LONGEST_PAUSE: Duration = Duration::from_secs(15);
/// A cause that keeps coming back is named again only after this long.
const REMINDER_AFTER: Duration = Duration::from_secs(600);

pub struct Session {
    pub broker: Broker,
    pub home: Home,
    /// The questions that have been put since connecting.
    pub asked: BTreeSet<(String, String)>,
    pub unsurveyed: Vec<String>,
    pub survey_at: Deadline,
    /// Whether the host has blanked the password out of a topic.
    pub is_password_in_topics: bool,
    link: Option<Link>,
    zigbee: Zigbee,
    tasmota: Tasmota,
    /// Why it is not connected.
    trouble: Option<Error>,
    last_named: (String, Deadline),
    pause: Duration,
    retry_at: Deadline,
}

impl Session {
    pub fn new(broker: Broker) -> Self {
        Self {
            zigbee: Zigbee::new(&broker.zigbee_topic),
            tasmota: Tasmota::default(),
            broker,
            home: Home::default(),
            asked: BTreeSet::new(),
            unsurveyed: Vec::new(),
            survey_at: Deadline::default(),
            is_password_in_topics: false,
            link: None,
            trouble: None,
            last_named: Default::default(),
            pause: Duration::ZERO,
            retry_at: Deadline::default(),
        }
    }

    /// Connects now if need be, and waits for all that the broker retains.
    pub fn catch_up(&mut self, deadline: Deadline) -> Result<()> {
        if self.receive(Duration::ZERO).is_err() {
            self.connect()?;
        }
        self.wait(deadline, |session| session.link.as_ref().is_some_and(Link::is_caught_up))?;
        self.check()
    }

    /// Fails unless states are current.
    pub fn check(&self) -> Result<()> {
        match self.home.is_live() {
            true => Ok(()),
            false => Err(self.trouble()),
        }
    }

    fn trouble(&self) -> Error {
        self.trouble.clone().unwrap_or_else(|| Error::timeout(message!("loading")))
    }

    /// Says whether more may be waiting.
    pub fn keep_up(&mut self) -> bool {
        if self.link.is_none() && self.retry_at.has_passed() {
            self.connect().ok();
        }
        let has_more = self.receive(Duration::ZERO).unwrap_or(false);
        self.survey();
        self.home.tick();
        has_more
    }

    /// Takes in what arrives until `is_done`, or until the deadline.
    pub fn wait(&mut self, deadline: Deadline, is_done: impl Fn(&Self) -> bool) -> Result<()> {
        while !is_done(self) && !deadline.has_passed() {
            self.receive(deadline.left())?;
        }
        Ok(())
    }

    pub fn publish(&mut self, topic: &str, payload: &str) -> Result<u16> {
        let Some(link) = &mut self.link else { return Err(self.trouble()) };
        link.publish(topic, payload).inspect_err(|error| self.drop_link(error))
    }

    fn connect(&mut self) -> Result<()> {
        let linked = self.broker.log_in(Deadline::after(LOGIN_TIMEOUT)).and_then(|connection| {
            let (mut link, prefix) = (Link::new(connection), &self.broker.discovery_topic);
            let others = discovery::filters(prefix).into_iter().chain([tasmota::FILTER.to_owned()]);
            link.subscribe(self.zigbee.topics().into_iter().chain(others)).map(|()| link)
        });
        self.link = Some(linked.inspect_err(|error| self.drop_link(error))?);
        Ok(())
    }

    fn receive(&mut self, wait: Duration) -> Result<bool> {
        let Self { link: Some(link), home, zigbee, tasmota, broker, is_password_in_topics, .. } =
            self
        else {
            return Err(self.trouble());
        };
        let received = link.receive(wait, |packet| match packet {
            Packet::Message { topic, payload, is_retained } => {
                *is_password_in_topics |= topic.contains("********");
                let text = String::from_utf8_lossy(payload);
                zigbee.hear(home, topic, &text);
                discovery::hear(home, broker, topic, &text);
                tasmota.hear(home, topic, &text);
                home.hear(topic, &text, is_retained);
            }
            Packet::Receipt(receipt) => home.take_receipt(receipt),
            _ => {}
        });
        let received = received.and_then(|has_more| {
            link.subscribe(std::mem::take(&mut home.new_topics)).map(|()| has_more)
        });
        if received.is_ok() && link.is_caught_up() && !home.is_live() {
            home.go_live();
            self.unsurveyed = home.ids();
            (self.trouble, self.pause) = Default::default();
        }
        received.inspect_err(|error| self.drop_link(error))
    }

    /// The log gets what began an outage, and whatever the user has to put right.
    fn drop_link(&mut self, error: &Error) {
        let (named, reminder) = &self.last_named;
        let is_new = *named != error.message;
        let is_told = match self.trouble {
            None => is_new || reminder.has_passed(),
            Some(_) => is_new && error.is("needs-setup"),
        };
        if is_told {
            log::warn(&error.message);
            self.last_named = (error.message.clone(), Deadline::after(REMINDER_AFTER));
        }
        if self.link.take().is_some() {
            self.home.cut_off(error);
            self.asked.clear();
            self.unsurveyed.clear();
        }
        self.trouble = Some(error.clone());
        self.pause = (self.pause * 2).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        self.retry_at = Deadline::after(self.pause);
    }
}
