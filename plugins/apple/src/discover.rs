//! Finding Apple TVs and HomePods among all that announce the Companion service.

use std::net::Ipv4Addr;

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::discovery::Service;
use jarvis_sdk::english::words;
use jarvis_sdk::prelude::*;

const SERVICE: &str = "_companion-link._tcp";
const ACTIONS: [&str; 6] = ["turn_on", "turn_off", "play", "pause", "next", "previous"];
/// The services for which a sleeping TV's proxy wakes it.
const KNOCK_PORTS: [u16; 4] = [3689, 7000, 49152, 32498];
/// The attempt is what counts, so the answer is hardly waited for.
const KNOCK: Duration = Duration::from_millis(50);
const TURN: Duration = Duration::from_secs(1);

pub fn devices(at: Option<&str>, wait: Duration) -> Result<Vec<Device>> {
    let services = discovery::mdns(SERVICE, at, wait)?;
    Ok(services.iter().filter_map(|service| device(service, at)).collect())
}

/// What is at an address, which is woken and asked until it answers.
pub fn wake(at: &str, deadline: Deadline) -> Result<Vec<Device>> {
    loop {
        let turn = deadline.min(Deadline::after(TURN));
        let host = at.split(':').next().unwrap_or(at);
        for port in KNOCK_PORTS {
            tcp::Connection::open(&format!("{host}:{port}"), KNOCK).ok();
        }
        let found = devices(Some(at), turn.left())?;
        if !found.is_empty() {
            return Ok(found);
        }
        clock::sleep(turn.left());
        if deadline.has_passed() {
            return Ok(found);
        }
    }
}

pub fn is_homepod(device: &Device) -> bool {
    !device.can("play")
}

fn device(service: &Service, at: Option<&str>) -> Option<Device> {
    let model = service.property("rpMd")?;
    let (class, actions) = match model {
        _ if model.starts_with("AppleTV") => ("tv", &ACTIONS[..]),
        _ if model.starts_with("AudioAccessory") => ("speaker", &[][..]),
        _ => return None,
    };
    let ip = service.addresses.iter().find_map(|address| address.parse::<Ipv4Addr>().ok())?;
    // The other identifiers that it announces change every few minutes.
    let identity = words(service.property("rpMRtID").unwrap_or(&service.name)).join("_");
    let details = json!({
        "manufacturer": "Apple",
        "model": model,
        "address": format!("{ip}:{}", service.port),
        // Where to ask for its port again.
        "responder": at.map_or(ip.to_string(), str::to_owned),
    });
    let device =
        Device::new(format!("media_player.apple_{identity}"), &service.name, "media_player");
    let device =
        device.with_class(class).with_actions(actions.iter().copied()).with_details(details);
    // They are usually named after their room alone.
    let kind = if class == "tv" { "Apple TV" } else { "HomePod" };
    (!identity.is_empty()).then(|| device.with_alias(kind))
}
