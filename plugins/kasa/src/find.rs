//! Finding devices. Legacy firmware answers on port 9999, and the rest on port 20002.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use jarvis_sdk::udp::Datagram;

use crate::transaction::{Protocol, Transaction};
use crate::unit::{Unit, text};
use crate::{Kasa, iot, legacy, sessions};

const SURVEY: Duration = Duration::from_millis(1250);
const TIMEOUT: Duration = Duration::from_secs(6);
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
    if let Some(address) = at.filter(|_| transactions.is_empty()) {
        let guesses = [(legacy::PORT, Protocol::Legacy), (sessions::PORT, Protocol::Iot)];
        transactions.extend(
            guesses.map(|(port, way)| Transaction::new(udp::with_port(address, port), way, None)),
        );
        // In turn, since a legacy request to an HTTP server would use up the time of both.
        transactions.chunks_mut(1).for_each(|guess| kasa.run(guess, GUESSING_TIMEOUT));
        transactions.retain(|guess| match &guess.result {
            // Any web server may answer 403.
            Some(result) => !result.as_ref().is_err_and(|error| error.is("unsupported")),
            None => guess.is_known,
        });
    }
    kasa.run(&mut transactions, TIMEOUT);

    let mut devices: Vec<Device> = Vec::new();
    for Transaction { address, protocol, is_aes, result, .. } in transactions {
        let units = match result.unwrap_or_else(|| Err(Error::timeout(message!("no-session")))) {
            Ok(units) => units,
            Err(error) => {
                log::warn(format!("The device at {address} was left out. {error}"));
                continue;
            }
        };
        for mut device in units.iter().map(Unit::device) {
            device.details["address"] = address.as_str().into();
            device.details["transport"] = protocol.name().into();
            device.details["is_aes"] = is_aes.into();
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
        let address = udp::with_port(at.unwrap_or(answer.host()), legacy::PORT);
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
    let host = at.map_or(answer.host(), host);
    let port = scheme["http_port"].as_u64().unwrap_or(sessions::PORT.into());
    let protocol = if kind.starts_with("IOT.") { Protocol::Iot } else { Protocol::Smart };
    let mut transaction = Transaction::new(format!("{host}:{port}"), protocol, None);
    // One that names another encryption, such as TPAP, often takes KLAP too.
    transaction.is_aes = scheme["encrypt_type"] == "AES";
    if scheme["is_support_https"] == true {
        transaction.result = Some(Err(Error::unsupported(message!("unknown-encryption"))));
    }
    Some(transaction)
}

/// After a power cut, some firmware starts its HTTP server only when it is probed.
pub fn rouse(address: &str) {
    let port = format!("{}:{PROBE_PORT}", host(address));
    if let Err(error) = udp::Socket::open().and_then(|socket| socket.send(&port, &PROBE)) {
        log::debug(error);
    }
}

pub fn host(address: &str) -> &str {
    address.split(':').next().unwrap_or(address)
}
