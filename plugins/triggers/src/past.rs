//! `get_device_history`. It says only what was seen, and when nobody was watching.

use jarvis_sdk::device_history::{self, Change};
use jarvis_sdk::prelude::*;
use jarvis_sdk::{Effect, message, wording};

use crate::states::State;
use crate::{any_of, ids, name, state_of};

const MOST_ANSWERED: usize = 4;

/// Say when a device last changed, or how long it has been as it is.
#[derive(Arguments)]
pub struct GetDeviceHistory {
    /// The devices that the question is about.
    devices: Devices,
    /// The state asked about.
    state: Option<State>,
    /// The question is how long it has lasted, and not when it last began.
    lasting: Option<bool>,
}

impl Command for GetDeviceHistory {
    const EFFECT: Effect = Effect::Reads;

    fn run(self, _: &Request) -> Result<Response> {
        let named = devices::get(&self.devices.0)?;
        let mut able = named.clone();
        able.retain(|device| self.state.is_none_or(|state| state.of(device).is_some()));
        let answer = match self.state {
            Some(state) if able.is_empty() => {
                message!("cannot-be", devices = any_of(&named), state = state.as_str())
            }
            Some(state) if self.lasting == Some(true) => {
                let answers = able.iter().take(MOST_ANSWERED).map(|it| how_long(it, state));
                answers.collect::<Result<Vec<_>>>()?.join(" ")
            }
            state => last_time(&able, state)?,
        };
        Ok(Response::success(answer))
    }
}

fn last_time(devices: &[Device], state: Option<State>) -> Result<String> {
    let changes = device_history::changes(&ids(devices), None, u32::MAX)?;
    let beginnings = devices.iter().filter_map(|it| Some((it, beginning(it, state, &changes)?)));
    let Some((device, change)) = beginnings.max_by_key(|(_, change)| change.at) else {
        let devices = any_of(&devices[..devices.len().min(MOST_ANSWERED)]);
        let state = state.map_or("changed", |state| state.as_str());
        return Ok(match device_history::watched_since()? {
            Some(since) => message!("never-seen", devices, state, time = moment(since)?),
            None => message!("not-watching"),
        });
    };
    let (device, time) = (name(device), moment(change.at)?);
    let answer = match state.filter(|_| !change.is_first) {
        None if change.is_first => {
            let state = state.map_or(&*change.state.state, |state| state.as_str());
            message!("found", device, state, time)
        }
        state => {
            message!("last", device, state = state.map_or("changed", |state| state.as_str()), time)
        }
    };
    with_gap(&answer, change.at)
}

fn how_long(device: &Device, state: State) -> Result<String> {
    let (name, word) = (name(device), state.as_str());
    let Some(now) = state_of(device) else {
        return Ok(wording::sentence(&message!("silent", name)));
    };
    if !state.holds(device, &now.state) {
        return Ok(wording::sentence(&message!("is-not", name, state = word)));
    }
    let changes = device_history::changes(std::slice::from_ref(&device.id), None, u32::MAX)?;
    let is_current = changes.first().is_some_and(|it| state.holds(device, &it.state.state));
    let Some(began) = beginning(device, Some(state), &changes).filter(|_| is_current) else {
        return Ok(wording::sentence(&message!("since-unknown", name, state = word)));
    };
    let seconds = clock::now().millis_since(began.at).max(0).unsigned_abs() / 1000;
    let grain = [3600, 60, 1][usize::from(seconds < 86_400) + usize::from(seconds < 60)];
    let (length, at_least) = (wording::duration(seconds / grain * grain), began.is_first);
    with_gap(&message!("lasted", name, state = word, at_least, length), began.at)
}

/// The change with which the device's latest spell in the state began, or with none its last.
fn beginning<'a>(device: &Device, state: Option<State>, all: &'a [Change]) -> Option<&'a Change> {
    let holds = |it: &&Change| state.is_none_or(|state| state.holds(device, &it.state.state));
    let own = all.iter().filter(|change| change.device == device.id);
    let mut spell = own.skip_while(|change| !holds(change)).take_while(holds);
    if state.is_none() || device.domain == "event" { spell.next() } else { spell.last() }
}

/// The answer, with a word on any time since then in which nothing was watching.
fn with_gap(answer: &str, at: Timestamp) -> Result<String> {
    let answer = wording::sentence(answer);
    Ok(match device_history::watched_since()? {
        Some(since) if since <= at => answer,
        Some(since) => message!("with-gap", answer, time = moment(since)?),
        None => message!("with-open-gap", answer),
    })
}

fn moment(at: Timestamp) -> Result<String> {
    let DateTime { date, time, .. } = clock::local(at)?;
    Ok(message!("moment", time = wording::time(time), day = wording::day(date, clock::today()?)))
}
