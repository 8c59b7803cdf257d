//! The MQTT manager: the devices that Zigbee2MQTT, Tasmota and Home Assistant's discovery announce.

mod actions;
mod broker;
mod codec;
mod control;
mod discovery;
mod english;
mod entity;
#[cfg(test)]
mod fuzz;
mod home;
mod link;
mod order;
mod packet;
mod session;
mod tasmota;
mod template;
#[cfg(test)]
mod tests;
mod tracked;
mod zigbee;

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::prelude::*;
use jarvis_sdk::{context, message};

use crate::broker::Broker;
use crate::control::Patience;
use crate::session::Session;

const LOAD_TIMEOUT: Duration = Duration::from_secs(12);
/// Some brokers are slower with what they retain than with a pong.
const LATE_ANNOUNCEMENTS: Duration = Duration::from_millis(500);
const POLL_EVERY: Duration = Duration::from_millis(500);
/// A host that has not polled for this long is not the kind that does.
const POLLED_LATELY: Duration = Duration::from_secs(60);
const CHANGES_AT_ONCE: usize = 500;

#[derive(Default)]
struct Mqtt {
    session: Option<Session>,
    polled_until: Deadline,
}

impl DeviceDriver for Mqtt {
    fn discover(&mut self, at: Option<&str>) -> Result<Vec<Device>> {
        let session = self.current()?;
        if at.is_some_and(|at| !session.broker.is_at(at)) {
            return Ok(Vec::new());
        }
        session.catch_up(Deadline::after(LOAD_TIMEOUT))?;
        session.wait(Deadline::after(LATE_ANNOUNCEMENTS), |it| it.home.has_sources())?;
        session.home.has_list_changed = false;
        let Broker { zigbee_topic: zigbee, discovery_topic: discovery, .. } = &session.broker;
        if session.is_password_in_topics {
            return Err(Error::needs_setup(message!("password-in-topics")));
        } else if !session.home.has_sources() {
            // As an error, so that the host keeps the devices of a broker that has just restarted.
            return Err(Error::not_found(message!("nothing-announced", zigbee, discovery)));
        }
        Ok(session.home.list())
    }

    fn control_all(&mut self, devices: &[Device], action: &Action) -> Vec<Outcome> {
        match self.ready() {
            Ok((session, patience)) => session.control(devices, action, patience),
            Err(error) => Outcome::each(devices, std::iter::repeat(Err(error))),
        }
    }

    fn states(&mut self, devices: &[Device]) -> Vec<Outcome> {
        match self.ready() {
            Ok((session, patience)) => {
                session.ask(devices, patience);
                let state = |id| session.check().and_then(|()| Ok(session.home.get(id)?.state()));
                Outcome::each(devices, devices.iter().map(|device| state(&device.id)))
            }
            Err(error) => Outcome::each(devices, std::iter::repeat(Err(error))),
        }
    }

    fn poll(&mut self) -> Result<News> {
        self.polled_until = Deadline::after(POLLED_LATELY);
        if self.session.is_none() {
            self.current()?;
        }
        let Some(session) = &mut self.session else { return Ok(News::default()) };
        let (has_more, home) = (session.keep_up(), &mut session.home);
        let mut news = News::default().or_on_data();
        news.states = home.changes.drain(..home.changes.len().min(CHANGES_AT_ONCE)).collect();
        news.failures = home.failures.drain(..).map(|(id, error)| (id, error.message)).collect();
        news.devices_changed = home.is_live() && std::mem::take(&mut home.has_list_changed);
        let is_behind = has_more || !home.changes.is_empty();
        Ok(news.again_in(if is_behind { Duration::ZERO } else { POLL_EVERY }))
    }
}

impl Mqtt {
    /// The session for the settings as they are now.
    fn current(&mut self) -> Result<&mut Session> {
        let old = self.session.take();
        let broker = Broker::from_settings()?;
        let kept = old.filter(|session| session.broker == broker);
        Ok(self.session.insert(kept.unwrap_or_else(|| Session::new(broker))))
    }

    /// What a person asks for is always tried. A trigger's call waits for nothing.
    fn ready(&mut self) -> Result<(&mut Session, Patience)> {
        let patience = match context::current().door.as_str() {
            _ if self.polled_until.has_passed() => Patience::Full,
            "voice" | "terminal" | "api" | "mcp" | "dictation" => Patience::Brief,
            _ => Patience::None,
        };
        if patience != Patience::None {
            self.current()?.catch_up(Deadline::after(LOAD_TIMEOUT))?;
        }
        let session = self.session.as_mut().with_context(|| message!("loading"))?;
        session.check().map(|()| (session, patience))
    }
}

export!(driver: Mqtt);
