//! LIFX lights, over UDP with acknowledgements.

mod find;
#[cfg(test)]
mod fuzz;
mod products;
#[cfg(test)]
mod tests;
mod transaction;
mod wire;

use jarvis_sdk::prelude::*;

use crate::transaction::Transaction;

const TIMEOUT: Duration = Duration::from_millis(1500);

#[derive(Default)]
struct Lifx;

impl DeviceDriver for Lifx {
    fn discover(&mut self, at: Option<&str>) -> Result<Vec<Device>> {
        find::lights(at)
    }

    fn control_all(&mut self, devices: &[Device], action: &Action) -> Vec<Outcome> {
        visit(devices, Some(action))
    }

    fn states(&mut self, devices: &[Device]) -> Vec<Outcome> {
        visit(devices, None)
    }
}

fn visit(devices: &[Device], action: Option<&Action>) -> Vec<Outcome> {
    let source = new_source();
    let mut transactions: Vec<_> =
        devices.iter().map(|device| Transaction::new(device, action, source)).collect();
    let states = match udp::Socket::open() {
        Ok(socket) => socket.exchange(&mut transactions, TIMEOUT),
        Err(error) => vec![Err(error); devices.len()],
    };
    Outcome::each(devices, states)
}

/// Lights copy it into their replies. With 0 or 1, some would broadcast them.
fn new_source() -> u32 {
    2 + random::below(u64::from(u32::MAX) - 2) as u32
}

export!(driver: Lifx);
