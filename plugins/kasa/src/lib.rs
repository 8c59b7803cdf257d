//! TP-Link Kasa plugs, strips, switches, dimmers and bulbs, over the legacy protocol, KLAP or AES.

mod accounts;
mod block;
mod find;
#[cfg(test)]
mod fuzz;
mod iot;
mod klap;
mod legacy;
mod passthrough;
mod sessions;
mod smart;
#[cfg(test)]
mod tests;
mod transaction;
mod unit;

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::transaction::{Protocol, Transaction};

/// Enough for a handshake with a device that has first to start its server.
const CONTROL_TIMEOUT: Duration = Duration::from_secs(5);
const STATE_TIMEOUT: Duration = Duration::from_secs(3);
/// How long a silent device holds up the others at first. The wait grows, for those that are slow.
const FIRST_SHARED_WAIT: Duration = Duration::from_millis(750);
/// Legacy devices are tried over UDP and TCP by turns, since either may be the one that works.
const UDP_TURN: Duration = Duration::from_millis(350);
const TCP_TURN: Duration = Duration::from_millis(500);
/// So that a device which refuses at once is not flooded. Later turns are longer.
const SHORTEST_TURN: Duration = Duration::from_millis(100);

#[derive(Default)]
struct Kasa {
    sessions: sessions::Sessions,
}

impl DeviceDriver for Kasa {
    fn discover(&mut self, at: Option<&str>) -> Result<Vec<Device>> {
        find::devices(self, at)
    }

    fn control_all(&mut self, devices: &[Device], action: &Action) -> Vec<Outcome> {
        self.visit(devices, Some(action))
    }

    fn states(&mut self, devices: &[Device]) -> Vec<Outcome> {
        self.visit(devices, None)
    }
}

impl Kasa {
    /// The outlets of a strip share one transaction.
    fn visit(&mut self, devices: &[Device], action: Option<&Action>) -> Vec<Outcome> {
        let (mut transactions, mut places) = (Vec::<Transaction>::new(), Vec::new());
        for device in devices {
            let address = device.detail("address").unwrap_or_default();
            let place = transactions.iter().position(|transaction| transaction.address == address);
            let place = place.unwrap_or_else(|| {
                let mut transaction =
                    Transaction::new(address.to_owned(), Protocol::of(device), action);
                transaction.is_aes = device.details["is_aes"] == true;
                transactions.push(transaction);
                transactions.len() - 1
            });
            transactions[place].devices.push(device);
            places.push(place);
        }
        self.run(&mut transactions, if action.is_some() { CONTROL_TIMEOUT } else { STATE_TIMEOUT });
        let outcome = |(device, place): (&Device, usize)| Outcome {
            device: device.id.clone(),
            state: state_after(&transactions[place], device),
        };
        devices.iter().zip(places).map(outcome).collect()
    }

    fn run(&mut self, transactions: &mut [Transaction], patience: Duration) {
        let deadline = Deadline::after(patience);
        while !deadline.has_passed() {
            let waited = patience.saturating_sub(deadline.left());
            let next_turn = Deadline::after(SHORTEST_TURN.max(waited / 2));
            legacy::over_udp(open(transactions, true), UDP_TURN.min(deadline.left()));
            let kept = if open(transactions, true).is_empty() { Duration::ZERO } else { TCP_TURN };
            self.sessions.advance(
                open(transactions, false),
                FIRST_SHARED_WAIT.max(waited),
                Deadline::after(deadline.left().saturating_sub(kept)),
            );
            legacy::over_tcp(open(transactions, true), deadline.min(Deadline::after(TCP_TURN)));
            if !transactions.iter().any(Transaction::is_open) {
                break;
            }
            clock::sleep(next_turn.min(deadline).left());
        }
    }
}

fn open<'e, 'a>(
    transactions: &'e mut [Transaction<'a>],
    legacy: bool,
) -> Vec<&'e mut Transaction<'a>> {
    let all = transactions.iter_mut().filter(|transaction| transaction.is_open());
    all.filter(|transaction| (transaction.protocol == Protocol::Legacy) == legacy).collect()
}

fn state_after(transaction: &Transaction, device: &Device) -> Result<Option<DeviceState>> {
    if !transaction.devices.contains(&device) {
        return Err(Error::unreachable(message!("moved")));
    }
    match &transaction.result {
        Some(Ok(units)) => Ok(units.iter().find(|unit| unit.is(device)).map(unit::Unit::state)),
        Some(Err(error)) => Err(error.clone()),
        None if transaction.was_obeyed() => Ok(None),
        None => Err(Error::timeout(message!("jarvis-no-answer"))),
    }
}

export!(driver: Kasa);
