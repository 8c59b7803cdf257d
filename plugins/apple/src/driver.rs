//! Pairing with Apple TVs, and the sessions that are kept open with them.

use std::collections::BTreeMap;

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::frames::Frames;
use crate::session::{self, Session};
use crate::setup::Setup;
use crate::{discover, pairings, verify};

const SEARCH: Duration = Duration::from_millis(1_500);
/// Enough to wake a TV, verify the pairing, open a session and give the order.
const CONTROL_TIMEOUT: Duration = Duration::from_secs(20);
/// All that the host allows for a question.
const STATE_TIMEOUT: Duration = Duration::from_millis(3_200);
const WAKING: Duration = Duration::from_secs(6);
/// A TV that is awake takes a connection well within this.
const PROMPTLY: Duration = Duration::from_secs(1);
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
        match at {
            Some(address) => discover::wake(address, Deadline::after(2 * SEARCH)),
            None => discover::devices(None, SEARCH),
        }
    }

    /// No state is given, since the TV reports it a moment after it has answered.
    fn control_all(&mut self, devices: &[Device], action: &Action) -> Vec<Outcome> {
        in_turn(devices, CONTROL_TIMEOUT, |device, patience| {
            let order = session::order(&action.name).filter(|_| device.can(&action.name));
            let (name, content) = order.ok_or_else(|| action.unsupported_by(device))?;
            let answer = self.reach(device, patience)?.request(name, content);
            if answer.as_ref().is_err_and(|error| error.is("timeout")) {
                self.sessions.remove(&device.id);
            }
            answer.map(|()| None)
        })
    }

    fn states(&mut self, devices: &[Device]) -> Vec<Outcome> {
        in_turn(devices, STATE_TIMEOUT, |device, patience| match discover::is_homepod(device) {
            true => Ok(None),
            false => Ok(Some(self.reach(device, patience)?.state())),
        })
    }

    fn pair(&mut self, address: &str, code: Option<&str>) -> Result<Pairing> {
        let Some(code) = code else {
            // A TV pairs with one remote at a time.
            self.pairing = None;
            let found = discover::wake(address, Deadline::after(WAKING))?.into_iter().next();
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
            session.frames.allow(patience);
            session.is_alive((patience / 3).min(2 * PROMPTLY)).then_some((session, reported))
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

/// A TV that does not take the connection may be asleep, or have restarted on another port.
fn connect(tv: &Device, deadline: Deadline) -> Result<Frames> {
    let open = |tv: &Device, patience: Duration| {
        Frames::open(tv.detail("address").unwrap_or_default(), patience.min(deadline.left()))
    };
    let awake_by = deadline.min(Deadline::after(WAKING));
    let mut opened = open(tv, PROMPTLY);
    // Its proxy may answer for it before it is awake, so one try is not enough.
    while opened.as_ref().is_err_and(|error| !error.is("denied")) && !awake_by.has_passed() {
        let turn = awake_by.min(Deadline::after(PROMPTLY));
        let found = discover::wake(responder(tv), turn).unwrap_or_default();
        opened = open(found.iter().find(|other| other.id == tv.id).unwrap_or(tv), PROMPTLY);
        if opened.is_err() {
            clock::sleep(turn.left());
        }
    }
    let mut frames = opened?;
    frames.allow(deadline.left());
    Ok(frames)
}

/// The TVs share the time that a silent one may take. What one does not use is left to the rest.
fn in_turn(
    devices: &[Device],
    patience: Duration,
    mut ask: impl FnMut(&Device, Duration) -> State,
) -> Vec<Outcome> {
    let deadline = Deadline::after(patience);
    let mut outcomes = Vec::new();
    for (index, device) in devices.iter().enumerate() {
        let waiting = devices[index..].iter().filter(|device| !discover::is_homepod(device));
        let share = deadline.left() / waiting.count().max(1) as u32;
        outcomes.push(Outcome { device: device.id.clone(), state: ask(device, share) });
    }
    outcomes
}
