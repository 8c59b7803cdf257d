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
fn damaged_replies_give_sound_values_or_none() {
    let ability = |instance: &str| {
        let range = json!({"range": {"min": 2000, "max": 9000}});
        json!({"instance": instance, "state": {"value": 100}, "parameters": range})
    };
    let abilities = ["powerSwitch", "brightness", "colorRgb", "colorTemperatureK"].map(ability);
    let listed = json!({"sku": "H1", "device": "A:1", "type": "devices.types.light", "capabilities": abilities});
    let replies = [
        lan::message("devStatus", status_at_half()),
        lan::message("scan", json!({"device": "AA:01", "sku": "H6008"})),
        json!({"code": 200, "payload": listed}).to_string().into_bytes(),
    ];
    let (mut random, mut understood) = (fastrand::Rng::with_seed(6), 0);
    for _ in 0..10_000 {
        let mut bytes = random.choice(&replies).unwrap().clone();
        let at = random.usize(..bytes.len());
        let odd = random.choice(["", "9", "-", "é€", "\"", "[", "1e99", "\\u0000"]).unwrap();
        bytes.splice(at..=at, odd.bytes());
        let answer =
            cloud::read(Ok(http::Response::new(200, bytes.clone())), None).unwrap_or_default();
        let status = lan::status(&bytes).or(cloud::status(&answer).ok());
        let near = lan::listing(&Datagram { peer: "10.0.0.1:4001".to_owned(), bytes });
        if let Some(listing) = near.or(cloud::listing(&answer["payload"])) {
            assert!(listing.device().id.is_ascii() && !listing.name.is_empty());
            assert_eq!(Listing::of(&listing.device()), listing);
            understood += 1;
        }
        let state = status.unwrap_or_default().state(&Listing::of(&lamp("A", None)));
        assert!(state.number("brightness").is_none_or(|percent| percent <= 100.0));
    }
    assert!(understood > 1000);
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
