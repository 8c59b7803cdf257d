//! The Home Assistant manager: the entities that it exposes to voice, over its WebSocket API.

mod address;
mod entity;
mod exposure;
#[cfg(test)]
mod fuzz;
mod inventory;
mod services;
mod session;
#[cfg(test)]
mod tests;

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::address::Address;
use crate::entity::Entity;
use crate::session::Session;

/// Leaves time to name a silent device within two seconds.
const TIMEOUT: Duration = Duration::from_millis(1_500);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(4);
const SCAN_TIMEOUT: Duration = Duration::from_secs(10);
const POLL_EVERY: Duration = Duration::from_millis(500);
const RESCAN_PAUSE: Duration = Duration::from_secs(3);
const LONGEST_RECONNECT_PAUSE: Duration = Duration::from_secs(30);
/// Home Assistant can ban an address that keeps failing to log in.
const REFUSED_PAUSE: Duration = Duration::from_secs(3_600);

#[derive(Default)]
struct HomeAssistant {
    session: Option<Session>,
    /// These hold back only `poll`. What a person asks for is always tried.
    reconnect_at: Deadline,
    reconnect_pause: Duration,
    rescan_at: Deadline,
}

impl DeviceDriver for HomeAssistant {
    fn discover(&mut self, at: Option<&str>) -> Result<Vec<Device>> {
        if let Some(at) = at
            && !Address::from_settings()?.is(at)
        {
            return Ok(Vec::new());
        }
        let (session, _) = self.caught_up(&[], Deadline::after(CONNECT_TIMEOUT))?;
        let deadline = Deadline::after(SCAN_TIMEOUT);
        session.watch_registries()?;
        let devices = inventory::list(session, deadline);
        session.is_list_stale |= devices.is_err();
        let devices = devices?;
        session.watch(&ids(&devices))?;
        Ok(devices)
    }

    /// One call for each device, all sent before any is awaited, so that each has its own answer.
    fn control_all(&mut self, devices: &[Device], action: &Action) -> Vec<Outcome> {
        let deadline = Deadline::after(TIMEOUT);
        let (session, entries) = match self.caught_up(&ids(devices), deadline) {
            Ok(ready) => ready,
            Err(error) => return outcomes(devices, |_| Err(error.clone())),
        };
        let mut send = |device: &Device| {
            let before = exposed(session, &entries, device)?.clone();
            Ok((session.send(services::call(&before, action)?)?, before))
        };
        let calls: Vec<Result<(u64, Entity)>> = devices.iter().map(&mut send).collect();
        let mut calls = calls.into_iter();
        outcomes(devices, |device| {
            let (call, before) = calls.next().with_context(|| message!("not-asked"))??;
            let answer = session.answer(call, deadline);
            let after = session.entity(&device.id).filter(|after| **after != before);
            match answer {
                // A lock's call returns only when the bolt has stopped.
                Err(error) if error.is("timeout") && !after.is_some_and(Entity::is_moving) => {
                    Err(Error::timeout(message!("jarvis-no-answer")))
                }
                Err(error) if !error.is("timeout") => Err(error),
                _ => Ok(after.map(|after| after.reading(&session.degrees))),
            }
        })
    }

    fn states(&mut self, devices: &[Device]) -> Vec<Outcome> {
        match self.caught_up(&ids(devices), Deadline::after(TIMEOUT)) {
            Ok((session, entries)) => outcomes(devices, |device| {
                Ok(Some(exposed(session, &entries, device)?.reading(&session.degrees)))
            }),
            Err(error) => outcomes(devices, |_| Err(error.clone())),
        }
    }

    fn poll(&mut self) -> Result<News> {
        let mut news = News::default().again_in(POLL_EVERY);
        if let Some(Err(error)) = self.session.as_mut().map(Session::keep_alive) {
            log::info(error);
            self.session = None;
        }
        if self.session.is_none() && self.reconnect_at.has_passed() {
            self.reconnect();
        }
        if let Some(session) = &mut self.session {
            news.states = session.take_changes();
            if session.is_list_stale && self.rescan_at.has_passed() {
                news.devices_changed = true;
                self.rescan_at = Deadline::after(RESCAN_PAUSE);
            }
        }
        Ok(news)
    }
}

impl HomeAssistant {
    /// A session that has just answered, so its states of these entities are current, and their
    /// registry entries. Actions wait for this proof of life, since some must not be sent twice.
    fn caught_up(&mut self, ids: &[&str], deadline: Deadline) -> Result<(&mut Session, Value)> {
        let address = Address::from_settings()?;
        let catch_up = |mut session: Session, deadline| -> Result<(Session, Value)> {
            session.watch(ids)?;
            let entries = session.ask(inventory::entries_of(ids), deadline)?;
            Ok((session, entries))
        };
        let open = self.session.take().filter(|session| session.address == address);
        let (session, entries) =
            match open.map(|open| catch_up(open, Deadline::after(deadline.left() / 2))) {
                Some(Ok(ready)) => ready,
                _ => catch_up(Session::open(address, deadline)?, deadline)?,
            };
        (self.reconnect_at, self.reconnect_pause) = Default::default();
        Ok((self.session.insert(session), entries))
    }

    /// It waits only briefly, because a command cannot start until it is done.
    fn reconnect(&mut self) {
        if let Err(error) = self.caught_up(&[], Deadline::after(TIMEOUT)) {
            self.reconnect_pause = match error.is("needs-setup") {
                true => REFUSED_PAUSE,
                false => (self.reconnect_pause * 2).clamp(POLL_EVERY, LONGEST_RECONNECT_PAUSE),
            };
            self.reconnect_at = Deadline::after(self.reconnect_pause);
            log::info(error);
        }
    }
}

/// The host's list of devices may be older than a change in Home Assistant.
fn exposed<'a>(session: &'a Session, entries: &Value, device: &Device) -> Result<&'a Entity> {
    if exposure::chosen(&entries[&device.id]) == Some(false) {
        return Err(Error::denied(message!("not-exposed")));
    }
    session.entity(&device.id).ok_or_else(|| Error::not_found(message!("gone")))
}

fn ids(devices: &[Device]) -> Vec<&str> {
    devices.iter().map(|device| device.id.as_str()).collect()
}

fn outcomes(
    devices: &[Device],
    mut state: impl FnMut(&Device) -> Result<Option<DeviceState>>,
) -> Vec<Outcome> {
    let outcome = |device: &Device| Outcome { device: device.id.clone(), state: state(device) };
    devices.iter().map(outcome).collect()
}

export!(driver: HomeAssistant);
