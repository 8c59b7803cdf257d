use std::cell::RefCell;
use std::rc::Rc;

use jarvis_sdk::testing::FakeHost;

use super::*;

/// A protocol that finds what the test says. Only devices named "Far" answer when asked.
#[derive(Clone)]
struct Scripted(Rc<RefCell<Result<Vec<Device>>>>);

impl Default for Scripted {
    fn default() -> Self {
        Self(Rc::new(RefCell::new(Ok(Vec::new()))))
    }
}

impl Scripted {
    fn install(host: &FakeHost, name: &str, devices: &[Device]) -> Self {
        let protocol = Self::default();
        protocol.finds(devices);
        host.add_protocol(name, protocol.clone());
        protocol
    }

    fn finds(&self, devices: &[Device]) {
        *self.0.borrow_mut() = Ok(devices.to_vec());
    }
}

impl DeviceDriver for Scripted {
    fn discover(&mut self, _: Option<&str>) -> Result<Vec<Device>> {
        self.0.borrow().clone()
    }

    fn state(&mut self, device: &Device) -> Result<Option<DeviceState>> {
        match device.name.as_str() {
            "Far" => Ok(Some(DeviceState::new("on").with("asked_as", device.id.as_str()))),
            "Deleted" => Err(Error::not_found("It is gone.")),
            _ => Err(Error::timeout("It did not answer.")),
        }
    }
}

fn lamp(id: &str, details: Value) -> Device {
    Device::new(id, id, "light").with_details(details)
}

fn scan_ids() -> Vec<String> {
    Direct::default().discover(None).unwrap().into_iter().map(|device| device.id).collect()
}

#[test]
fn duplicates_merge_and_different_devices_do_not() {
    let (mac, other_mac) = ("D0:73:D5:00:00:01", "d073d5000002");
    let cases = [
        (json!({"mac": mac, "address": "10.0.0.1"}), json!({"mac": "d073d5000001"}), 1),
        (json!({"address": "10.0.0.1:80"}), json!({"mac": mac, "address": "10.0.0.1:9999"}), 1),
        (json!({"cloud_id": "7", "address": "10.0.0.1"}), json!({"cloud_id": "7"}), 1),
        (json!({"mac": mac, "address": "hub"}), json!({"mac": other_mac, "address": "hub"}), 2),
        (json!({"mac": mac, "child": "1"}), json!({"mac": mac, "child": "2"}), 2),
        (json!({"address": "hub"}), json!({"address": "hub", "child": "2"}), 2),
        (json!({"address": "a", "child": "1"}), json!({"address": "b", "child": "1"}), 2),
        (json!({"mac": "00:00:00:00:00:00"}), json!({"mac": "00:00:00:00:00:00"}), 2),
        (json!({"address": "127.0.0.1:1"}), json!({"address": "127.0.0.1:2"}), 2),
    ];
    for (one, other, count) in cases {
        let groups = identity::merge(vec![lamp("one", one), lamp("other", other)]);
        assert_eq!(groups.len(), count, "{groups:?}");
    }
    let over_lan = lamp("same", json!({"address": "10.0.0.1"}));
    let groups = identity::merge(vec![lamp("same", json!({})), over_lan.clone()]);
    assert_eq!((groups.len(), &groups[0][0]), (1, &over_lan));
}

#[test]
fn a_failed_protocol_is_a_warning_and_keeps_its_devices() {
    let host = FakeHost::new();
    let bridge = Scripted::install(&host, "bridge", &[lamp("Deleted", json!({}))]);
    Scripted::install(&host, "bulbs", &[lamp("bulb", json!({}))]);
    scan_ids();
    *bridge.0.borrow_mut() = Err(Error::needs_setup("Press the link button."));
    assert_eq!(scan_ids(), ["Deleted", "bulb"]);
    assert_eq!(host.logs(), ["warn: bridge: Press the link button."]);
}

#[test]
fn an_id_outlives_a_new_name_and_address_and_passes_to_no_other_device() {
    let host = FakeHost::new();
    let at = |id, mac, address| lamp(id, json!({"mac": mac, "address": address}));
    let bulbs = Scripted::install(&host, "bulbs", &[at("desk", "aa0000000001", "10.0.0.1")]);
    scan_ids();
    bulbs.finds(&[at("desk", "aa0000000002", "10.0.0.1"), at("Far", "aa0000000001", "10.0.0.2")]);
    let devices = Direct::default().discover(None).unwrap();
    assert_eq!((&*devices[0].id, &*devices[0].name, &*devices[1].id), ("desk", "Far", "desk_2"));
    let outcome = Direct::default().states(&devices).remove(0);
    assert_eq!(outcome.device, "desk");
    assert_eq!(outcome.state.unwrap().unwrap().text("asked_as"), Some("Far"));
}

#[test]
fn a_device_is_forgotten_only_when_it_is_surely_gone() {
    let host = FakeHost::new();
    let all = ["Far", "Unplugged", "Deleted"].map(|id| lamp(id, json!({})));
    let bulbs = Scripted::install(&host, "bulbs", &all);
    scan_ids();
    bulbs.finds(&[]);
    for _ in 0..4 {
        assert_eq!(scan_ids(), ["Far", "Unplugged"]);
    }
    host.advance(Duration::from_secs(8 * 24 * 3600));
    assert_eq!(scan_ids(), ["Far"]);
    bulbs.finds(&all);
    assert_eq!(scan_ids(), ["Far", "Unplugged", "Deleted"]);
}

#[test]
fn the_agent_rescans_only_after_the_user_has_and_the_host_is_told() -> Result<()> {
    let host = FakeHost::new();
    let mut direct = Direct::default();
    let bulbs = Scripted::install(&host, "bulbs", &[lamp("old", json!({}))]);
    Rediscover::run()?;
    assert!(!direct.poll()?.devices_changed);
    direct.discover(None)?;
    Rediscover::run()?;
    assert!(!direct.poll()?.devices_changed);
    bulbs.finds(&[lamp("old", json!({})), lamp("new", json!({}))]);
    Rediscover::run()?;
    bulbs.finds(&[]);
    assert!(direct.poll()?.devices_changed);
    assert_eq!(direct.discover(None)?.len(), 2);
    assert!(!direct.poll()?.devices_changed);
    Ok(())
}
