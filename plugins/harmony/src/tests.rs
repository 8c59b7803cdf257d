use std::cell::RefCell;
use std::rc::Rc;

use fastrand::Rng;
use jarvis_sdk::discovery::Announcement;
use jarvis_sdk::prelude::*;
use jarvis_sdk::testing::FakeHost;
use jarvis_sdk::websocket::Message;

use crate::buttons::Buttons;
use crate::driver::Harmony;
use crate::hub::Hub;
use crate::stroke::Stroke;

fn owner(buttons: &[&str]) -> Value {
    let function = |name| json!({"name": name, "action": format!("<{name}>")});
    json!({"controlGroup": [{"function": buttons.iter().map(function).collect::<Vec<_>>()}]})
}

pub fn config() -> Value {
    let groups = &owner(&["PowerToggle", "VolumeUp", "Mute"])["controlGroup"];
    json!({
        "activity": [{"id": "-1", "label": "PowerOff"}, {"id": "7", "label": "Radio", "controlGroup": groups}],
        "device": [{"id": "8", "label": "Tuner", "type": "Television", "controlGroup": groups}],
        "sequence": [{"id": 9, "name": "Quiet"}],
    })
}

/// A hub whose answers pass through `alter`. Gives the commands that it receives.
fn hub(host: &FakeHost, mut alter: impl FnMut(&mut Value) + 'static) -> Rc<RefCell<Vec<String>>> {
    host.answer_http("http://10.0.0.5:8088/", 200, json!({"data": {"activeRemoteId": 42}}));
    let heard = Rc::<RefCell<Vec<String>>>::default();
    let log = heard.clone();
    host.on_websocket(move |_, message| {
        let Some(message) = message else { return Vec::new() };
        let request = &serde_json::from_slice::<Value>(message.as_bytes()).unwrap()["hbus"];
        let command = request["cmd"].as_str().unwrap().rsplit('?').next().unwrap();
        log.borrow_mut().push(command.to_owned());
        let data = match command {
            "config" => config(),
            _ => json!({"result": "-1", "configVersion": 1}),
        };
        let mut answer = json!({"id": request["id"], "code": 200, "data": data});
        alter(&mut answer);
        vec![Message::Text(answer.to_string())]
    });
    heard
}

fn notify(host: &FakeHost, kind: &str, data: Value) {
    host.push_websocket(Message::Text(json!({"type": kind, "data": data}).to_string()));
}

#[test]
fn commands_json_is_current() {
    jarvis_sdk::assert_commands_json!();
}

#[test]
fn a_logical_key_finds_the_makers_button() {
    let buttons = Buttons::of(&owner(&["Mute", "MuteOn", "Select", "Return", "Number5", "Exit"]));
    let asked = ["mute", "unmute", "OK", "back", "exit", "5", "five", "turn_on", ""];
    let found = asked.map(|name| buttons.find(name).unwrap_or("-")).join(" ");
    assert_eq!(found, "<MuteOn> <Mute> <Select> <Return> <Exit> <Number5> <Number5> - -");
}

#[test]
fn a_search_asks_only_the_devices_that_say_they_are_hubs() -> Result<()> {
    let (host, target) = (FakeHost::new(), "urn:myharmony-com:device:harmony:1");
    hub(&host, |_| {});
    for (peer, kind) in [("10.0.0.5:1900", target), ("10.0.0.6:1900", "upnp:rootdevice")] {
        host.add_announcement(target, Announcement::new(peer).with_header("st", kind));
    }
    let devices = Harmony::default().discover(None)?;
    let names: Vec<&str> = devices.iter().map(|device| &*device.name).collect();
    assert_eq!(names, ["Harmony Hub", "Radio", "Tuner", "Quiet"]);
    assert_eq!(host.http_requests().len(), 1);
    assert!(!devices[2].can("turn_on"), "a toggle might turn it off");
    Ok(())
}

#[test]
fn polling_keeps_the_connection_alive_and_reports_changes() -> Result<()> {
    let (host, mut driver) = (FakeHost::new(), Harmony::default());
    let heard = hub(&host, |_| {});
    driver.discover(Some("10.0.0.5"))?;
    assert_eq!(driver.poll()?.states[0].1.state, "off");
    heard.take();
    assert!(driver.poll()?.states.is_empty() && heard.take().is_empty());
    clock::sleep(Duration::from_secs(45));
    driver.poll()?;
    assert_eq!(heard.take(), ["getCurrentActivity"]);

    notify(&host, "harmony.engine?startActivityFinished", json!({"activityId": "7"}));
    assert_eq!(driver.poll()?.states[0].1, DeviceState::new("on").with("activity", "Radio"));
    for (status, is_news) in [(1, false), (0, true), (0, false)] {
        let digest = json!({"configVersion": 2, "syncStatus": status});
        notify(&host, "connect.stateDigest?notify", digest);
        assert_eq!(driver.poll()?.devices_changed, is_news);
    }

    host.close_connections();
    driver.poll()?;
    clock::sleep(Duration::from_secs(2));
    assert_eq!(driver.poll()?.states[0].1.state, "off");
    Ok(())
}

/// Replaces one value, anywhere, with one of another shape.
fn spoil(value: &mut Value, rng: &mut Rng) {
    let mut inner: Vec<&mut Value> = match value {
        Value::Array(items) => items.iter_mut().collect(),
        Value::Object(fields) => fields.values_mut().collect(),
        _ => Vec::new(),
    };
    if !inner.is_empty() && rng.u8(..6) > 0 {
        return spoil(inner.swap_remove(rng.usize(..inner.len())), rng);
    }
    let junk = [json!(null), json!([[]]), json!({}), json!(""), json!("é/\0"), json!(-1e300)];
    *value = rng.choice(junk).unwrap();
}

#[test]
fn spoiled_configurations_give_only_devices_that_can_be_found_again() {
    for seed in 0..2_000 {
        let (mut config, mut rng) = (config(), Rng::with_seed(seed));
        (0..3).for_each(|_| spoil(&mut config, &mut rng));
        let Ok(hub) = Hub { name: "Hub".into(), ..Hub::default() }.with_config(&config) else {
            continue;
        };
        for device in hub.parts().map(|part| hub.device(part)) {
            assert!(!device.name.is_empty(), "seed {seed}");
            assert_eq!(hub.part(&device.id).map(|part| hub.device(part)), Some(device));
        }
    }
}

#[test]
fn spoiled_answers_never_make_a_hub_seem_on() -> Result<()> {
    for seed in 0..500 {
        let (host, mut driver) = (FakeHost::new(), Harmony::default());
        hub(&host, |_| {});
        let devices = driver.discover(Some("10.0.0.5"))?;
        let mut rng = Rng::with_seed(seed);
        hub(&host, move |answer| spoil(answer, &mut rng));
        match driver.states(&devices).remove(0).state {
            Ok(state) => assert_eq!(state, Some(DeviceState::new("off")), "seed {seed}"),
            Err(error) => assert!(error.message.contains("Harmony hub"), "seed {seed}: {error}"),
        }
    }
    Ok(())
}

#[test]
fn a_long_refusal_is_cut_short() {
    assert!(crate::connection::refusal(&"No. ".repeat(1_000)).message.len() < 300);
}

#[test]
fn the_volume_settings_repeat_its_steps_but_not_mute() -> Result<()> {
    let (host, mut driver) = (FakeHost::new(), Harmony::default());
    let heard = hub(&host, |_| {});
    let tuner = &driver.discover(Some("10.0.0.5"))?[2..3];
    host.set_setting("VOLUME_REPEAT", "4");
    host.set_setting("VOLUME_HOLD_MS", "300");
    // A long press is three messages: press, hold and release.
    for (action, messages) in [("volume_up", 2 * 4 * 3), ("mute", 2)] {
        driver.control_all(tuner, &Action::new(action).with_value(2)).remove(0).state?;
        assert_eq!(heard.take().iter().filter(|name| *name == "holdAction").count(), messages);
    }
    host.set_setting("VOLUME_REPEAT", "400");
    assert!(Stroke::for_volume(None).unwrap_err().message.contains("1 to 10"));
    Ok(())
}

#[test]
fn presses_past_the_limits_are_refused() {
    let _host = FakeHost::new();
    let is_taken = |times, seconds: Option<u64>, is_volume_up| {
        Stroke::asked(Some(times), seconds.map(Duration::from_secs), is_volume_up).is_ok()
    };
    assert!(is_taken(20.0, None, false) && is_taken(1.0, Some(10), false));
    for times in [0.0, -1.0, 1.5, 21.0, f64::NAN] {
        assert!(!is_taken(times, None, false), "{times}");
    }
    for seconds in [0, 6, u64::MAX] {
        assert!(!is_taken(2.0, Some(seconds), false), "{seconds}");
    }
    assert!(!is_taken(11.0, None, true) && !is_taken(1.0, Some(4), true));
}
