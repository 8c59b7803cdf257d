//! An imaginary relay. It answers `name?` with its name, and `state?`, `on` or `off` with its state.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

const PORT: u16 = 4210;
const TIMEOUT: Duration = Duration::from_secs(1);

#[derive(Default)]
struct Relays;

impl DeviceDriver for Relays {
    fn discover(&mut self, at: Option<&str>) -> Result<Vec<Device>> {
        let socket = udp::Socket::open()?;
        match at {
            Some(address) => socket.send(&udp::with_port(address, PORT), b"name?")?,
            None => socket.broadcast(PORT, b"name?")?,
        }
        let mut relays = Vec::new();
        while let Some(answer) = socket.receive(TIMEOUT)? {
            let name = String::from_utf8_lossy(&answer.bytes);
            let id = format!("switch.{}", name.to_lowercase().replace(' ', "_"));
            relays.push(
                Device::new(id, name, "switch").with_details(json!({"address": answer.peer})),
            );
        }
        Ok(relays)
    }

    fn control(&mut self, relay: &Device, action: &Action) -> Result<Option<DeviceState>> {
        match action.name.as_str() {
            "turn_on" => exchange(relay, b"on"),
            "turn_off" => exchange(relay, b"off"),
            _ => Err(action.unsupported_by(relay)),
        }
    }

    fn state(&mut self, relay: &Device) -> Result<Option<DeviceState>> {
        exchange(relay, b"state?")
    }
}

fn exchange(relay: &Device, message: &[u8]) -> Result<Option<DeviceState>> {
    let socket = udp::Socket::open()?;
    let address = relay.detail("address").with_context(|| message!("no-address"))?;
    socket.send(address, message)?;
    let silent = || Error::unreachable(message!("silent", name = relay.name));
    let answer = socket.receive(TIMEOUT)?.ok_or_else(silent)?;
    Ok(Some(DeviceState::new(String::from_utf8(answer.bytes)?)))
}

export!(driver: Relays);

#[cfg(test)]
mod tests {
    use jarvis_sdk::testing::FakeHost;

    use super::*;

    #[test]
    fn finds_a_relay_and_turns_it_on() -> Result<()> {
        FakeHost::new().on_udp(|_, message| {
            let bytes = if message == b"name?" { b"Pond Pump".to_vec() } else { message.to_vec() };
            vec![udp::Datagram { peer: "192.168.1.40:4210".into(), bytes }]
        });
        let pump = Relays.discover(None)?.remove(0);
        assert_eq!(pump.id, "switch.pond_pump");
        assert_eq!(Relays.control(&pump, &Action::new("turn_on"))?, Some(DeviceState::new("on")));
        Ok(())
    }
}
