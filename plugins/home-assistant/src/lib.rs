//! The Home Assistant manager: the entities that it exposes to voice, over its WebSocket API.

mod address;
mod call;
mod entity;
mod exposure;
#[cfg(test)]
mod fuzz;
mod inventory;
mod login;
mod mend;
mod service_data;
mod services;
mod session;
#[cfg(test)]
mod tests;

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::address::Address;
use crate::call::Call;
use crate::entity::Entity;
use crate::login::Login;
use crate::session::Session;

/// Leaves time to name a silent Home Assistant within two seconds.
const TIMEOUT: Duration = Duration::from_millis(1_500);
/// A call that takes longer is underway, and `poll` follows it.
const PATIENCE: Duration = Duration::from_millis(500);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(4);
const SCAN_TIMEOUT: Duration = Duration::from_secs(10);
const POLL_EVERY: Duration = Duration::from_millis(500);
const RESCAN_PAUSE: Duration = Duration::from_secs(3);
const LONGEST_RECONNECT_PAUSE: Duration = Duration::from_secs(30);

#[derive(Default)]
struct HomeAssistant {
    session: Option<Session>,
    /// Each failed login raises a notice in Home Assistant, which may also ban this machine.
    refused: Option<Login>,
    underway: Vec<Call>,
    /// For the next poll to report.
    failures: Vec<(String, String)>,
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
        // Only a person names an address.
        self.refused.take_if(|_| at.is_some());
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
            let entity = exposed(session, &entries, device)?.clone();
            Call::send(session, entity, action)
        };
        let calls: Vec<Result<Call>> = devices.iter().map(&mut send).collect();
        let (mut calls, mut slow) = (calls.into_iter(), Vec::new());
        let patience = Deadline::after(PATIENCE);
        let outcomes = outcomes(devices, |device| {
            let mut call = calls.next().with_context(|| message!("not-asked"))??;
            let has_worked = call.wait(session, patience)?;
            let after = session.entity(&device.id).filter(|after| **after != call.entity);
            let reading = after.map(|after| after.reading(&session.degrees));
            if has_worked {
                return Ok(reading);
            }
            slow.push(call);
            let moving = reading.filter(|_| after.is_some_and(Entity::is_moving));
            Ok(Some(moving.unwrap_or_else(DeviceState::underway)))
        });
        // A new order takes the place of one that is still being waited for.
        self.underway.retain(|call| devices.iter().all(|device| device.id != call.entity.id));
        self.underway.append(&mut slow);
        outcomes
    }

    fn states(&mut self, devices: &[Device]) -> Vec<Outcome> {
        match self.caught_up(&ids(devices), Deadline::after(TIMEOUT)) {
            Ok((session, entries)) => outcomes(devices, |device| {
                let entity = exposed(session, &entries, device)?;
                let reading = entity.reading(&session.degrees);
                // It changes by itself, so it is no part of the news.
                let elapsed = entity.elapsed().map(f64::round);
                Ok(Some(elapsed.into_iter().fold(reading, |it, at| it.with("elapsed", at))))
            }),
            Err(error) => outcomes(devices, |_| Err(error.clone())),
        }
    }

    fn poll(&mut self) -> Result<News> {
        let mut news = News::default().again_in(POLL_EVERY).or_on_data();
        if let Some(session) = &mut self.session {
            let life = session.keep_alive();
            news.states = session.take_changes();
            self.underway.retain_mut(|call| match call.has_worked(session) {
                Ok(has_worked) => !has_worked,
                Err(error) => {
                    self.failures.push((call.entity.id.clone(), error.message));
                    false
                }
            });
            session.forget_answers();
            if let Err(error) = life {
                log::info(error);
                self.hang_up();
            }
        }
        if self.session.is_none() && self.reconnect_at.has_passed() {
            self.reconnect();
        }
        if self.session.as_ref().is_some_and(|it| it.is_list_stale) && self.rescan_at.has_passed() {
            news.devices_changed = true;
            self.rescan_at = Deadline::after(RESCAN_PAUSE);
        }
        news.failures = std::mem::take(&mut self.failures);
        Ok(news)
    }
}

impl HomeAssistant {
    /// A session that has just answered, so its states of these entities are current, and their
    /// registry entries. Actions wait for this proof of life, since some must not be sent twice.
    fn caught_up(&mut self, ids: &[&str], deadline: Deadline) -> Result<(&mut Session, Value)> {
        let login = Login::from_settings()?;
        if self.refused.as_ref() == Some(&login) {
            return Err(login::wrong_token());
        }
        let catch_up = |mut session: Session, deadline| -> Result<(Session, Value)> {
            session.watch(ids)?;
            let entries = session.ask(inventory::entries_of(ids), deadline)?;
            Ok((session, entries))
        };
        let open = self.session.take().filter(|session| session.login == login);
        let (session, entries) =
            match open.map(|open| catch_up(open, Deadline::after(deadline.left() / 2))) {
                Some(Ok(ready)) => ready,
                _ => {
                    self.hang_up();
                    let opened = Session::open(login.clone(), deadline);
                    let is_refused = opened.as_ref().is_err_and(|error| error.is("needs-setup"));
                    self.refused = is_refused.then_some(login);
                    catch_up(opened?, deadline)?
                }
            };
        (self.reconnect_at, self.reconnect_pause) = Default::default();
        Ok((self.session.insert(session), entries))
    }

    /// The answers that were still to come are lost with the connection.
    fn hang_up(&mut self) {
        self.session = None;
        let lost = self.underway.drain(..).map(|call| (call.entity.id, message!("lost-track")));
        self.failures.extend(lost);
    }

    /// It waits only briefly, because a command cannot start until it is done.
    fn reconnect(&mut self) {
        if let Err(error) = self.caught_up(&[], Deadline::after(TIMEOUT)) {
            if self.reconnect_pause.is_zero() {
                log::info(error);
            }
            self.reconnect_pause =
                (self.reconnect_pause * 2).clamp(POLL_EVERY, LONGEST_RECONNECT_PAUSE);
            self.reconnect_at = Deadline::after(self.reconnect_pause);
        }
    }
}

/// The host's list of devices may be older than a change in Home Assistant.
fn exposed<'a>(session: &'a Session, entries: &Value, device: &Device) -> Result<&'a Entity> {
    if exposure::chosen(&entries[&device.id]) == Some(false)
        && device.domain != inventory::SATELLITE
    {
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
