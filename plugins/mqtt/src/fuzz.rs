use jarvis_fuzz::{check, check_replies, exercise};
use jarvis_sdk::testing::FakeHost;

use super::*;
use crate::tests::{Server, announced, delivery, network};

/// The input is what the broker retains. Each seed is a few topics, so that changes reach them.
#[test]
fn fuzz_mqtt_announcements() {
    let topics = announced().as_object().cloned().unwrap_or_default();
    let with = |words: &[&str]| {
        let chosen = topics.iter().filter(|(topic, _)| words.iter().any(|it| topic.contains(it)));
        chosen.map(|(topic, payload)| (topic, payload.clone())).collect::<Value>()
    };
    let homes = [&["attic"][..], &["zwave", "nodeID"], &["shed"], &["tasmota", "porch"]].map(with);
    let seeds = homes.into_iter().chain([network()]).map(|retained| json!({"retained": retained}));
    check_replies(seeds, |host, replies| {
        let retained = replies.json("retained").as_object().cloned().unwrap_or_default();
        let retained = retained.into_iter().map(|(topic, it)| (topic, codec::text(&it))).collect();
        let mut server = Server { retained, ..Server::default() };
        host.set_setting("MQTT_URL", "mqtt://broker.local");
        host.on_tcp(move |_, bytes| server.serve(bytes));
        exercise(&mut Mqtt::default())
    });
}

/// The input is all that follows the broker's welcome.
#[test]
fn fuzz_mqtt_packets() {
    let config = delivery(0x31, "homeassistant/switch/a/config", r#"{"cmd_t": "a"}"#);
    check([[&b"\x90\x03\0\x01\0"[..], &config, b"\x40\x02\0\x02\xd0\0"].concat()], |bytes| {
        let (host, mut stream) = (FakeHost::new(), bytes.to_vec());
        host.set_setting("MQTT_URL", "mqtt://broker.local");
        host.on_tcp(move |_, sent| match sent[0] {
            0x10 => vec![0x20, 2, 0, 0],
            _ => std::mem::take(&mut stream),
        });
        exercise(&mut Mqtt::default())
    });
}
