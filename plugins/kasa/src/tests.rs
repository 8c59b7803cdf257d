use fastrand::Rng;
use jarvis_sdk::testing::FakeHost;
use jarvis_sdk::udp::Datagram;

use super::*;
use crate::klap::cipher::Keys;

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
        let protocol = random.choice([Protocol::Legacy, Protocol::KlapIot]).unwrap();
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
    assert!(clock::monotonic() - start < Duration::from_millis(1600));
    assert!(outcomes.into_iter().all(|outcome| outcome.state.unwrap_err().is("timeout")));
}

#[test]
fn a_plug_with_no_name_and_no_model_is_still_named() {
    let unit = unit::Unit { name: " ".into(), model: " ".into(), ..Default::default() };
    assert_eq!(unit.device().name, "Kasa");
}
