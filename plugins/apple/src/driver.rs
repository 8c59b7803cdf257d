//! Pairing with Apple TVs, and the sessions that are kept open with them.

use std::collections::BTreeMap;

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::frames::Frames;
use crate::session::{self, Session};
use crate::setup::Setup;
use crate::{discover, pairings, verify};

/// So that a silent TV is named within two seconds.
const TIMEOUT: Duration = Duration::from_millis(1_500);
const POLL_PAUSE: Duration = Duration::from_secs(1);

type State = Result<Option<DeviceState>>;

#[derive(Default)]
pub struct Apple {
    /// By the device's id, each with the state that the host was last told of.
    sessions: BTreeMap<String, (Session, DeviceState)>,
    pairing: Option<(Device, Setup)>,
}

impl DeviceDriver for Apple {
    fn discover(&mut self, at: Option<&str>) -> Result<Vec<Device>> {
        discover::devices(at, TIMEOUT)
    }

    /// No state is given, since the TV reports it a moment after it has answered.
    fn control_all(&mut self, devices: &[Device], action: &Action) -> Vec<Outcome> {
        in_turn(devices, |device, patience| {
            let order = session::order(&action.name).filter(|_| device.can(&action.name));
            let (name, content) = order.ok_or_else(|| action.unsupported_by(device))?;
            let session = self.reach(device, patience)?;
            session.frames.allow(patience);
            session.request(name, content).map(|()| None)
        })
    }

    fn states(&mut self, devices: &[Device]) -> Vec<Outcome> {
        in_turn(devices, |device, patience| match discover::is_homepod(device) {
            true => Ok(None),
            false => Ok(Some(self.reach(device, patience)?.state())),
        })
    }

    fn pair(&mut self, address: &str, code: Option<&str>) -> Result<Pairing> {
        let Some(code) = code else {
            // A TV pairs with one remote at a time.
            self.pairing = None;
            let found = discover::devices(Some(address), 2 * TIMEOUT)?.into_iter().next();
            let tv = found.ok_or_else(|| Error::not_found(message!("not-found", address)))?;
            if discover::is_homepod(&tv) {
                return Err(Error::unsupported(message!("is-homepod", name = tv.name)));
            }
            let setup = Setup::start(tv.detail("address").unwrap_or_default())?;
            self.pairing = Some((tv, setup));
            return Ok(Pairing::Code(message!("type-pin")));
        };
        let pin: String = code.split([' ', '-']).collect();
        if pin.len() != 4 || !pin.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok(Pairing::Code(message!("type-pin")));
        }
        let (tv, setup) = self.pairing.take().with_context(|| message!("not-pairing"))?;
        pairings::save(&tv, setup.finish(&pin)?)?;
        self.sessions.remove(&tv.id);
        Ok(Pairing::Paired(message!("paired", name = tv.name)))
    }

    fn poll(&mut self) -> Result<News> {
        self.sessions.retain(|_, (session, _)| session.catch_up().is_ok());
        let mut news = News::default();
        for (id, (session, reported)) in &mut self.sessions {
            if session.state() != *reported {
                *reported = session.state();
                news.states.push((id.clone(), session.state()));
            }
            news.again = Some(POLL_PAUSE);
        }
        Ok(news)
    }
}

impl Apple {
    /// A kept session is tried with a harmless question first, since the TV may have restarted and
    /// "next" cannot safely be sent twice.
    fn reach(&mut self, tv: &Device, patience: Duration) -> Result<&mut Session> {
        let deadline = Deadline::after(patience);
        let kept = self.sessions.remove(&tv.id);
        let unpaired = || Error::needs_setup(message!("not-paired", address = responder(tv)));
        let credentials = pairings::find(tv)?.ok_or_else(unpaired)?;
        let kept = kept.and_then(|(mut session, reported)| {
            session.frames.allow(patience / 2);
            session.refresh().ok().map(|()| (session, reported))
        });
        let entry = match kept {
            Some(kept) => kept,
            None => {
                let mut frames = connect(tv, deadline)?;
                if !verify::verify(&mut frames, &credentials)? {
                    return Err(unpaired());
                }
                (Session::start(frames, &credentials)?, DeviceState::default())
            }
        };
        Ok(&mut self.sessions.entry(tv.id.clone()).or_insert(entry).0)
    }
}

fn responder(tv: &Device) -> &str {
    tv.detail("responder").unwrap_or_default()
}

/// A TV that has restarted may listen on another port, so after a refusal it is asked which.
fn connect(tv: &Device, deadline: Deadline) -> Result<Frames> {
    let open =
        |tv: &Device| Frames::open(tv.detail("address").unwrap_or_default(), deadline.left());
    open(tv).or_else(|error| {
        let found = discover::devices(Some(responder(tv)), deadline.left()).unwrap_or_default();
        found.iter().find(|other| other.id == tv.id).map_or(Err(error), open)
    })
}

/// The TVs share the time that a silent one may take. What one does not use is left to the rest.
fn in_turn(devices: &[Device], mut ask: impl FnMut(&Device, Duration) -> State) -> Vec<Outcome> {
    let deadline = Deadline::after(TIMEOUT);
    let mut outcomes = Vec::new();
    for (index, device) in devices.iter().enumerate() {
        let waiting = devices[index..].iter().filter(|device| !discover::is_homepod(device));
        let share = deadline.left() / waiting.count().max(1) as u32;
        outcomes.push(Outcome { device: device.id.clone(), state: ask(device, share) });
    }
    outcomes
}
