use std::cell::RefCell;
use std::rc::Rc;

use base64::prelude::{BASE64_STANDARD, Engine};
use fastrand::Rng;
use jarvis_sdk::testing::FakeHost;
use jarvis_sdk::udp::Datagram;

use super::*;
use crate::block::Cipher;
use crate::klap::cipher::Keys;
use crate::passthrough::rsa;

fn plug(mac: &str) -> Value {
    json!({"system": {"get_sysinfo": {"alias": "Fan", "mac": mac, "relay_state": 0}}})
}

fn plug_at(address: &str) -> Device {
    let mut device = iot::units(&plug("AA:00:00:00:00:01")).unwrap()[0].device();
    device.details["address"] = address.into();
    device.with_id(address)
}

/// Replaces about one value in eight with one of another kind.
fn damage(value: &mut Value, random: &mut Rng) {
    let odd =
        [json!(null), json!(-1), json!(1e300), json!("é€"), json!([]), json!({}), json!(true)];
    match value {
        _ if random.u8(..8) == 0 => *value = random.choice(odd).unwrap(),
        Value::Object(map) => map.values_mut().for_each(|value| damage(value, random)),
        Value::Array(items) => items.iter_mut().for_each(|value| damage(value, random)),
        _ => {}
    }
}

#[test]
fn damaged_replies_give_whole_devices_or_none() {
    let mac = "AA-00-00-00-00-01";
    let light = json!({"on_off": 0, "dft_on_state": {"hue": 9, "saturation": 80, "brightness": 5}});
    let replies = [
        plug(mac),
        json!({"system": {"get_sysinfo": {"mac": mac, "children": [{"id": "00", "state": 1}]}}}),
        json!({"system": {"get_sysinfo": {"mic_mac": mac, "is_color": 1, "light_state": light}}}),
        json!({"error_code": 0, "result": {
            "mac": mac, "nickname": "RmFu", "device_on": true, "hue": 1, "color_temp_range": [1, 2],
            "child_device_list": [{"device_id": "0", "device_on": false}], "sum": 2,
        }}),
    ];
    let (mut random, mut understood) = (Rng::with_seed(6), 0);
    for _ in 0..5000 {
        let protocol = random.choice([Protocol::Legacy, Protocol::Iot]).unwrap();
        let mut transaction = Transaction::new(String::new(), protocol, None);
        for _ in 0..4 {
            let mut reply = random.choice(&replies).unwrap().clone();
            damage(&mut reply, &mut random);
            assert_eq!(legacy::unscramble(&legacy::scramble(&reply)).as_ref(), Some(&reply));
            transaction.answer(&reply);
        }
        for unit in transaction.result.into_iter().flatten().flatten() {
            assert!(
                unit.device().id.contains("kasa_aa0000000001") && !unit.device().name.is_empty()
            );
            assert!(unit.state().number("brightness").is_none_or(|percent| percent <= 100.0));
            understood += 1;
        }
        let bytes = (0..random.usize(..80)).map(|_| random.u8(..)).collect();
        assert!(find::transaction_for(&Datagram { peer: String::new(), bytes }, None).is_none());
    }
    assert!(understood > 1000);
}

#[test]
fn a_sealed_message_opens_only_whole_and_in_its_turn() {
    let mut random = Rng::with_seed(6);
    for _ in 0..500 {
        let plain: Vec<u8> = (0..random.usize(..70)).map(|_| random.u8(..)).collect();
        let mut keys = Keys::derive(&plain);
        let sealed = keys.seal(&plain);
        assert_eq!(keys.open(&sealed), Some(plain));
        let (mut damaged, at) = (sealed.clone(), random.usize(..sealed.len()));
        damaged[at] ^= random.u8(1..);
        assert_eq!((keys.open(&damaged), keys.open(&sealed[..at])), (None, None));
        keys.seal(b"next");
        assert_eq!(keys.open(&sealed), None);
    }
}

#[test]
fn a_plug_that_answers_from_another_port_is_still_asked_at_its_own() -> Result<()> {
    FakeHost::new().on_udp(|address, _| {
        let bytes = legacy::scramble(&plug("AA:00:00:00:00:01"));
        let answer = Datagram { peer: "10.0.0.1:50123".to_owned(), bytes };
        address.ends_with(":9999").then_some(answer).into_iter().collect()
    });
    let found = Kasa::default().discover(None)?;
    assert_eq!(found[0].detail("address"), Some("10.0.0.1:9999"));
    assert_eq!(Kasa::default().states(&found)[0].state, Ok(Some(DeviceState::new("off"))));
    Ok(())
}

/// A device that takes no login. Gives the logins that it was sent.
fn pose_as_aes_device(host: &FakeHost) -> Rc<RefCell<String>> {
    let (logins, cipher) = (Rc::<RefCell<String>>::default(), Cipher { key: [7; 16], iv: [7; 16] });
    let exponent = rsa::number(&[1, 0, 1]).unwrap();
    let key = rsa::number(&[7; 32]).unwrap().pow_mod(&exponent, &rsa::KEY.modulus).to_be_bytes();
    let heard = logins.clone();
    host.on_http(move |request| {
        let request: Value = serde_json::from_slice(&request.body).unwrap_or_default();
        if let Some(sealed) = request["params"]["request"].as_str() {
            let login = cipher.open(&BASE64_STANDARD.decode(sealed)?).unwrap();
            heard.borrow_mut().push_str(&String::from_utf8(login)?);
        }
        let result =
            json!({"key": BASE64_STANDARD.encode(&key), "response": r#"{"error_code":-1501}"#});
        let mut response = http::Response::new(200, json!({"result": result}).to_string());
        response.headers.push(("Set-Cookie".to_owned(), "SESSIONID=1".to_owned()));
        Ok(response)
    });
    logins
}

#[test]
fn the_password_goes_over_the_aes_transport_only_with_leave() {
    let host = FakeHost::new();
    host.set_setting("KASA_USERNAME", "home@example.com");
    host.set_setting("KASA_PASSWORD", "correct horse");
    let mut plug = plug_at("10.0.0.1:80");
    plug.details["transport"] = "klap-smart".into();
    let logins = pose_as_aes_device(&host);
    for (is_allowed, cure, tries) in [(false, "ALLOW_AES_LOGIN", 4), (true, "KASA_PASSWORD", 6)] {
        host.set_setting("ALLOW_AES_LOGIN", &is_allowed.to_string());
        let error = Kasa::default().states(&[plug.clone()]).remove(0).state.unwrap_err();
        assert!(error.message.contains(cure), "{error}");
        let logins = logins.take();
        assert_eq!(logins.matches("login_device").count(), tries);
        assert_eq!(logins.contains(&BASE64_STANDARD.encode("correct horse")), is_allowed);
    }
}

#[test]
fn a_plug_that_took_over_an_address_is_not_switched() {
    FakeHost::new().on_udp(|address, request| {
        assert_eq!(legacy::unscramble(request), Some(iot::read()));
        let bytes = legacy::scramble(&plug("BB:00:00:00:00:02"));
        vec![Datagram { peer: address.to_owned(), bytes }]
    });
    let outcomes =
        Kasa::default().control_all(&[plug_at("10.0.0.1:9999")], &Action::new("turn_on"));
    assert!(outcomes[0].state.clone().unwrap_err().message.starts_with("Another device"));
}

#[test]
fn silent_devices_of_both_protocols_share_one_wait() {
    let host = FakeHost::new();
    host.on_tcp(|_, _| Vec::new());
    host.on_http(|request| {
        clock::sleep(request.timeout.unwrap());
        Err(Error::timeout("No answer."))
    });
    let mut plugs = ["10.0.0.1:9999", "10.0.0.2:9999", "10.0.0.3:80"].map(plug_at);
    plugs[2].details["transport"] = "klap".into();
    let start = clock::monotonic();
    let outcomes = Kasa::default().control_all(&plugs, &Action::new("turn_on"));
    assert!(clock::monotonic() - start < CONTROL_TIMEOUT + SHORTEST_TURN);
    assert!(outcomes.into_iter().all(|outcome| outcome.state.unwrap_err().is("timeout")));
}

#[test]
fn a_plug_with_no_name_and_no_model_is_still_named() {
    let unit = unit::Unit { name: " ".into(), model: " ".into(), ..Default::default() };
    assert_eq!(unit.device().name, "Kasa");
}
