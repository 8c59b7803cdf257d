//! Govee's LAN API. A light acknowledges nothing, so a change is repeated until its status shows it.

use std::cell::Cell;
use std::collections::BTreeMap;

use jarvis_sdk::light::Change;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use jarvis_sdk::udp::{Datagram, Exchange, Progress};

use crate::model::{self, Listing, Status, Transaction};

const GROUP: &str = "239.255.255.250";
const SCAN_PORT: u16 = 4001;
/// Lights answer here, whichever port the question came from.
const ANSWER_PORT: u16 = 4002;
const COMMAND_PORT: u16 = 4003;
const SURVEY: Duration = Duration::from_millis(1250);
/// Where each light's last address is stored, by its id.
const ADDRESSES: &str = "addresses.v1";

pub fn scan(at: Option<&str>) -> Result<Vec<Listing>> {
    let question = message("scan", json!({"account_topic": "reserve"}));
    let mut known: BTreeMap<String, String> = storage::get(ADDRESSES)?.unwrap_or_default();
    let answers = listen()?.survey(SURVEY, |socket| match at {
        Some(address) => socket.send(&udp::with_port(address, SCAN_PORT), &question),
        // Many routers drop multicast, and some drop broadcasts too.
        None => (known.values())
            .map(|address| socket.send(&udp::with_port(address, SCAN_PORT), &question))
            .fold(socket.multicast(GROUP, SCAN_PORT, &question), Result::or)
            .or(socket.broadcast(SCAN_PORT, &question)),
    })?;
    let mut found: Vec<Listing> = answers.iter().filter_map(listing).collect();
    found.sort_by(|one, other| one.cloud_id.cmp(&other.cloud_id));
    found.dedup_by(|one, other| one.cloud_id == other.cloud_id);
    known.retain(|_, address| found.iter().all(|light| light.address.as_ref() != Some(address)));
    known.extend(
        found.iter().filter_map(|light| Some((light.cloud_id.clone(), light.address.clone()?))),
    );
    storage::set(ADDRESSES, &known)?;
    Ok(found)
}

/// A transaction that fails here is left open, for the cloud.
pub fn run(transactions: &mut [Transaction], patience: Duration) {
    let open = transactions.iter_mut().filter(|transaction| !transaction.is_over);
    let mut visits: Vec<_> = open.filter_map(Visit::new).collect();
    if visits.is_empty() {
        return;
    }
    let results = match listen() {
        Ok(socket) => socket.exchange(&mut visits, patience),
        Err(error) => vec![Err(error); visits.len()],
    };
    for (visit, result) in visits.into_iter().zip(results) {
        match result {
            Err(_) if visit.transaction.is_lagging => {
                visit.transaction.result = Err(Error::failed(message!("ignored")));
            }
            Err(error) => visit.transaction.result = Err(error),
            Ok(()) => {}
        }
    }
}

fn listen() -> Result<udp::Socket> {
    udp::Socket::bind(ANSWER_PORT).with_context(|| message!("cannot-listen"))
}

struct Visit<'e, 'a> {
    transaction: &'e mut Transaction<'a>,
    address: String,
    /// How often its status has been asked for since the change was known.
    rounds: Cell<u32>,
}

impl<'e, 'a> Visit<'e, 'a> {
    fn new(transaction: &'e mut Transaction<'a>) -> Option<Self> {
        let address = format!("{}:{COMMAND_PORT}", transaction.listing.address.as_ref()?);
        Some(Self { transaction, address, rounds: Cell::new(0) })
    }
}

impl Exchange for Visit<'_, '_> {
    type Answer = ();

    fn address(&self) -> &str {
        &self.address
    }

    fn messages(&self) -> Vec<Vec<u8>> {
        // Ever more rarely, so that a light which is only slow is not swamped.
        let is_due = |_: &Change| {
            self.rounds.update(|rounds| rounds + 1);
            self.rounds.get().is_power_of_two()
        };
        let mut messages = self.transaction.change.filter(is_due).map(commands).unwrap_or_default();
        messages.push(message("devStatus", json!({})));
        messages
    }

    fn hear(&mut self, datagram: &Datagram) -> Result<Progress<()>> {
        let is_its_own = self.transaction.listing.address.as_deref() == Some(datagram.host());
        let Some(status) = status(&datagram.bytes).filter(|_| is_its_own) else {
            return Ok(Progress::Waiting);
        };
        match self.transaction.change {
            None => self.transaction.consider(Some(status)),
            Some(change) if status.shows(change) => self.transaction.end(Ok(Some(status))),
            Some(_) => {
                self.transaction.is_lagging = true;
                return Ok(Progress::Waiting);
            }
        }
        Ok(if self.transaction.is_over { Progress::Done(()) } else { Progress::Next })
    }
}

fn commands(change: Change) -> Vec<Vec<u8>> {
    let color = |[r, g, b]: [u8; 3], kelvin: u32| {
        message("colorwc", json!({"color": {"r": r, "g": g, "b": b}, "colorTemInKelvin": kelvin}))
    };
    let power = message("turn", json!({"value": u8::from(change != Change::Off)}));
    let rest = match change {
        Change::On | Change::Off => return vec![power],
        Change::Brightness(percent) => {
            message("brightness", json!({"value": percent.round() as u8}))
        }
        Change::Color(tint) => color(tint.rgb(), 0),
        Change::White(kelvin) => color([0; 3], kelvin),
    };
    vec![power, rest]
}

pub fn message(command: &str, data: Value) -> Vec<u8> {
    json!({"msg": {"cmd": command, "data": data}}).to_string().into_bytes()
}

fn data(bytes: &[u8], command: &str) -> Option<Value> {
    let reply: Value = serde_json::from_slice(bytes).ok()?;
    (reply["msg"]["cmd"] == command).then(|| reply["msg"]["data"].clone())
}

fn listing(answer: &Datagram) -> Option<Listing> {
    let data = data(&answer.bytes, "scan")?;
    let text = |key: &str| model::text(&data[key]);
    let address = Some(answer.host().to_owned());
    Some(Listing { address, ..Listing::assumed(text("device")?, text("sku")?) })
}

fn status(bytes: &[u8]) -> Option<Status> {
    let data = data(bytes, "devStatus")?;
    let channel = |key: &str| u8::try_from(data["color"][key].as_u64()?).ok();
    let rgb = || Some([channel("r")?, channel("g")?, channel("b")?]);
    Some(Status {
        is_on: data["onOff"].as_u64()? != 0,
        brightness: data["brightness"].as_u64(),
        rgb: rgb(),
        kelvin: data["colorTemInKelvin"].as_u64().unwrap_or_default(),
    })
}
