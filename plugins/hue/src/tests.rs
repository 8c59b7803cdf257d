//! What `tests/hue.rs` cannot show on loopback: mDNS, and time.

use jarvis_sdk::testing::FakeHost;

use super::*;

/// Bridges with one light each, named after the last digit of the address. `10.0.0.9` is the
/// first at another address, and the second never answers a command.
fn bridges(request: &http::Request) -> Result<http::Response> {
    let (host, path) = request.url["https://10.0.0.".len()..].split_once('/').unwrap();
    let name = host.replace('9', "1");
    let body = match path {
        "api/config" => json!({"bridgeid": name}),
        "api" => json!([{"success": {"username": "key"}}]),
        "clip/v2/resource" => {
            json!({"data": [{"type": "light", "id": name, "metadata": {"name": name}}, 7, {}]})
        }
        _ if name == "2" => {
            clock::sleep(request.timeout.unwrap());
            return Err(Error::timeout("No answer."));
        }
        _ => json!({"data": [], "errors": []}),
    };
    let has_key = request.headers.iter().any(|(name, _)| name == "hue-application-key");
    assert!(!has_key || request.trust == Trust::Pinned(name.clone()));
    let mut response = http::Response::new(200, body.to_string());
    response.certificate = Some(name);
    Ok(response)
}

#[test]
fn mdns_finds_a_bridge_and_follows_it_to_a_new_address() -> Result<()> {
    let host = FakeHost::new();
    host.on_http(bridges);
    host.add_service("_hue._tcp", discovery::Service::new("", &["fe80::1", "10.0.0.9"], 443));
    let unpaired = Hue.discover(None).unwrap_err();
    assert!(unpaired.message.contains("`jarvis devices pair hue 10.0.0.9`"), "{unpaired}");

    Hue.pair("10.0.0.1", None)?;
    let before = Hue.discover(Some("10.0.0.1"))?;
    assert_eq!(Hue.discover(None)?.len(), 1);
    Hue.control_all(&before, &Action::new("turn_on")).remove(0).state?;
    assert_eq!(
        host.http_requests().pop().unwrap().url,
        "https://10.0.0.9/clip/v2/resource/light/1"
    );
    Ok(())
}

#[test]
fn a_silent_bridge_is_given_up_on_and_does_not_stop_another() -> Result<()> {
    FakeHost::new().on_http(bridges);
    Hue.pair("10.0.0.2", None)?;
    Hue.pair("10.0.0.1", None)?;
    let lights = Hue.discover(None)?;
    let start = clock::monotonic();
    let outcomes = Hue.control_all(&lights, &Action::new("turn_off"));
    assert!(outcomes[0].state.as_ref().unwrap_err().is("timeout"));
    assert_eq!(outcomes[1].state, Ok(Some(DeviceState::new("off"))));
    assert!(clock::monotonic() - start <= CONTROL_TIMEOUT);
    Ok(())
}

#[test]
fn a_brightness_past_full_reads_as_full() {
    let light = json!({"dimming": {"brightness": 254}});
    let state = resources::with_readings(DeviceState::new("on"), &light);
    assert_eq!(state.number("brightness"), Some(100.0));
}
