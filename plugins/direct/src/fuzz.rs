use std::collections::BTreeSet;

use super::*;

/// What protocols report of addresses and hardware comes from the devices.
#[test]
fn fuzz_direct() {
    let seed = json!([
        {"mac": "D0:73:D5:00:00:01", "address": "10.0.0.1:80"},
        {"address": "10.0.0.1:9999", "cloud_id": "7"},
        {"mac": "d073d5000002", "address": "[fd00::1]:80", "child": "1"},
        {"cloud_id": "7"},
    ]);
    jarvis_fuzz::check([seed.to_string()], |input| {
        let Ok(Value::Array(all)) = serde_json::from_slice(input) else { return false };
        let all = all.into_iter().filter(Value::is_object).take(12).enumerate();
        let report = |(at, details)| {
            Device::new(format!("light.{}", at % 5), "Lamp", "light").with_details(details)
        };
        let reports: Vec<Device> = all.map(report).collect();
        let groups = identity::merge(reports.clone());
        assert_eq!(groups.concat().len(), reports.len());

        let mut roster = Roster::default();
        let ids = |devices: Vec<Device>| devices.into_iter().map(|device| device.id);
        let first: BTreeSet<String> = ids(roster.admit(&groups)).collect();
        assert_eq!(first.len(), groups.len(), "each device has an id of its own");
        assert_eq!(ids(roster.admit(&groups)).collect::<BTreeSet<_>>(), first, "and keeps it");
        !groups.is_empty()
    });
}
