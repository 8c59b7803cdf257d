//! Finding Apple TVs and HomePods among all that announce the Companion service.

use std::net::Ipv4Addr;

use jarvis_sdk::discovery::Service;
use jarvis_sdk::english::words;
use jarvis_sdk::prelude::*;

const SERVICE: &str = "_companion-link._tcp";
const ACTIONS: [&str; 6] = ["turn_on", "turn_off", "play", "pause", "next", "previous"];

pub fn devices(at: Option<&str>, wait: Duration) -> Result<Vec<Device>> {
    let services = discovery::mdns(SERVICE, at, wait)?;
    Ok(services.iter().filter_map(|service| device(service, at)).collect())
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
