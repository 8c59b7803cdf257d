use std::cell::Cell;
use std::rc::Rc;

use jarvis_sdk::testing::FakeHost;
use jarvis_sdk::udp::Datagram;

use super::*;

fn lamp(id: &str, address: Option<&str>) -> Device {
    let assumed = Listing::assumed(id.to_owned(), "H6008".to_owned());
    Listing { address: address.map(str::to_owned), is_in_cloud: true, ..assumed }.device()
}

fn host_with_key() -> FakeHost {
    let host = FakeHost::new();
    host.set_sealed("GOVEE_API_KEY", "hunter2");
    host.set_setting("CLOUD_URL", "https://govee.example");
    host
}

fn status_at_half() -> Value {
    json!({"onOff": 1, "brightness": 50, "color": {"r": 255, "g": 0, "b": 0}, "colorTemInKelvin": 0})
}

#[test]
fn a_light_with_a_blank_name_is_named_after_its_model() {
    let listed = json!({
        "sku": "H1", "device": "A:1", "deviceName": " ", "type": "devices.types.light",
        "capabilities": [{"instance": "powerSwitch"}],
    });
    let listing = cloud::listing(&listed).unwrap();
    assert_eq!(listing.name, "Govee H1 A1");
    assert_eq!(Listing::of(&listing.device()), listing);
}

#[test]
fn a_light_that_falls_silent_halfway_is_dimmed_once() {
    let host = host_with_key();
    let mut first = Some(lan::message("devStatus", status_at_half()));
    host.on_udp(move |address, _| {
        first.take().map(|bytes| Datagram { peer: address.to_owned(), bytes }).into_iter().collect()
    });
    host.answer_http("https://govee.example/router/api/v1/device/control", 200, r#"{"code":200}"#);
    let outcomes = Govee.control_all(&[lamp("A", Some("10.0.0.1"))], &Action::new("dim"));
    assert_eq!(outcomes[0].state, Ok(None));
    let last: Value = serde_json::from_slice(&host.http_requests().pop().unwrap().body).unwrap();
    assert_eq!(last["payload"]["capability"]["value"], 30);
}

#[test]
fn a_light_that_ignores_a_change_is_not_said_to_have_made_it() {
    FakeHost::new().on_udp(|address, _| {
        let bytes = lan::message("devStatus", status_at_half());
        vec![Datagram { peer: address.to_owned(), bytes }]
    });
    let blue = Action::new("set_color").with_value("blue");
    let outcome = Govee.control_all(&[lamp("A", Some("10.0.0.1"))], &blue).remove(0);
    assert_eq!(outcome.state.unwrap_err().message, "It answered, but did not do that.");
}

#[test]
fn a_device_that_has_used_its_allowance_waits_for_the_reset_and_others_do_not() {
    let host = host_with_key();
    host.on_http(|_| {
        let reset = (clock::now().0 / 1000 + 30).to_string();
        let mut response = http::Response::new(200, r#"{"code":200}"#);
        response.headers.push(("API-RateLimit-Remaining".to_owned(), "0".to_owned()));
        response.headers.push(("API-RateLimit-Reset".to_owned(), reset));
        Ok(response)
    });
    let switch = |id| Govee.control_all(&[lamp(id, None)], &Action::new("turn_on")).remove(0).state;
    assert!(switch("A").is_ok());
    assert!(switch("A").unwrap_err().is("limit"));
    assert!(switch("B").is_ok());
    host.advance(Duration::from_secs(31));
    assert!(switch("A").is_ok());
    assert_eq!(host.http_requests().len(), 3);
}

#[test]
fn a_light_whose_status_lags_is_waited_for_and_not_swamped() {
    let (host, commands) = (host_with_key(), Rc::new(Cell::new(0)));
    let (counted, shows_it) = (commands.clone(), Deadline::after(Duration::from_secs(3)));
    host.on_udp(move |address, request| {
        if request != lan::message("devStatus", json!({})) {
            counted.update(|count| count + 1);
            return Vec::new();
        }
        let bytes = lan::message("devStatus", json!({"onOff": u8::from(!shows_it.has_passed())}));
        vec![Datagram { peer: address.to_owned(), bytes }]
    });
    let outcomes = Govee.control_all(&[lamp("A", Some("10.0.0.1"))], &Action::new("turn_off"));
    assert_eq!(outcomes[0].state, Ok(Some(DeviceState::new("off"))));
    assert!(host.http_requests().is_empty() && commands.get() <= 8, "{commands:?}");
}

#[test]
fn a_cloud_that_takes_four_seconds_for_each_step_is_waited_for() {
    host_with_key().on_http(|request| {
        let (usual, allowed) = (Duration::from_secs(4), request.timeout.unwrap());
        clock::sleep(usual.min(allowed));
        let power = json!({"instance": "powerSwitch", "state": {"value": 1}});
        let answer = json!({"code": 200, "payload": {"capabilities": [power]}});
        (allowed >= usual).then(|| http::Response::new(200, answer.to_string())).context("Late.")
    });
    let outcomes = Govee.control_all(&[lamp("A", Some("10.0.0.1"))], &Action::new("dim"));
    assert_eq!(outcomes[0].state, Ok(None));
}

#[test]
fn a_light_is_found_by_broadcast_and_then_at_its_last_address() -> Result<()> {
    let host = FakeHost::new();
    for heard_at in ["255.255.255.255:4001", "10.0.0.1:4001"] {
        host.on_udp(move |address, _| {
            let bytes = lan::message("scan", json!({"device": "A", "sku": "H6008"}));
            let answer = Datagram { peer: "10.0.0.1:49160".to_owned(), bytes };
            (address == heard_at).then_some(answer).into_iter().collect()
        });
        assert_eq!(Govee.discover(None)?[0].detail("address"), Some("10.0.0.1"));
    }
    Ok(())
}
