//! Finding devices. Legacy firmware answers on port 9999, and the rest on port 20002.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use jarvis_sdk::udp::Datagram;

use crate::transaction::{Protocol, Transaction};
use crate::unit::{Unit, text};
use crate::{Kasa, iot, klap, legacy};

const SURVEY: Duration = Duration::from_millis(1250);
const TIMEOUT: Duration = Duration::from_secs(4);
const GUESSING_TIMEOUT: Duration = Duration::from_secs(1);
const PROBE_PORT: u16 = 20002;
/// A header with no payload: version 2, operation 1, and its checksum.
const PROBE: [u8; 16] = [2, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0x46, 0x3C, 0xB5, 0xD3];

pub fn devices(kasa: &mut Kasa, at: Option<&str>) -> Result<Vec<Device>> {
    let questions = [(legacy::PORT, legacy::scramble(&iot::read())), (PROBE_PORT, PROBE.to_vec())];
    let answers = udp::Socket::open()?.survey(SURVEY, |socket| {
        questions.iter().try_for_each(|(port, bytes)| match at {
            Some(address) => socket.send(&udp::with_port(address, *port), bytes),
            None => socket.broadcast(*port, bytes),
        })
    })?;
    let mut transactions: Vec<Transaction> = Vec::new();
    for transaction in answers.iter().filter_map(|answer| transaction_for(answer, at)) {
        if transactions.iter().all(|known| known.address != transaction.address) {
            transactions.push(transaction);
        }
    }
    // A firewall between subnets often passes only TCP.
    let guessed = at.filter(|_| transactions.is_empty());
    if let Some(address) = guessed {
        let guesses = [(legacy::PORT, Protocol::Legacy), (klap::PORT, Protocol::KlapIot)];
        transactions.extend(
            guesses.map(|(port, way)| Transaction::new(udp::with_port(address, port), way, None)),
        );
    }
    kasa.run(&mut transactions, if guessed.is_some() { GUESSING_TIMEOUT } else { TIMEOUT });

    let mut devices: Vec<Device> = Vec::new();
    for Transaction { address, protocol, result, .. } in transactions {
        let units = match result {
            Some(Ok(units)) => units,
            Some(Err(error)) => {
                log::warn(format!("The device at {address} was left out. {error}"));
                continue;
            }
            None => continue,
        };
        for mut device in units.iter().map(Unit::device) {
            device.details["address"] = address.as_str().into();
            device.details["transport"] = protocol.name().into();
            // Some firmware speaks both protocols.
            if devices.iter().all(|known| known.id != device.id) {
                devices.push(device);
            }
        }
    }
    Ok(devices)
}

pub fn transaction_for(answer: &Datagram, at: Option<&str>) -> Option<Transaction<'static>> {
    if let Some(units) = legacy::unscramble(&answer.bytes).as_ref().and_then(iot::units) {
        let address = at.map_or(answer.peer.clone(), |at| udp::with_port(at, legacy::PORT));
        let mut transaction = Transaction::new(address, Protocol::Legacy, None);
        transaction.result = Some(Ok(units));
        return Some(transaction);
    }
    let reply: Value = serde_json::from_slice(answer.bytes.get(PROBE.len()..)?).ok()?;
    let (kind, scheme) =
        (text(&reply["result"]["device_type"]), &reply["result"]["mgt_encrypt_schm"]);
    // Cameras, hubs and routers answer too.
    if !["PLUG", "SWITCH", "BULB"].iter().any(|ending| kind.ends_with(ending)) {
        return None;
    }
    let host = at.and_then(|at| at.split(':').next()).unwrap_or(answer.host());
    let port = scheme["http_port"].as_u64().unwrap_or(klap::PORT.into());
    let protocol = if kind.starts_with("IOT.") { Protocol::KlapIot } else { Protocol::KlapSmart };
    let mut transaction = Transaction::new(format!("{host}:{port}"), protocol, None);
    if scheme["encrypt_type"] != "KLAP" || scheme["is_support_https"] == true {
        transaction.result = Some(Err(Error::unsupported(message!("unknown-encryption"))));
    }
    Some(transaction)
}
