//! A home file, whatever is in it.

use std::collections::HashSet;

use jarvis_fuzz::{check, from_disk, read_file};
use serde_json::json;

use super::home_file;

#[test]
fn fuzz_home_files() {
    let seed = json!({"devices": [
        {"id": "light.a", "name": "Bob's Lamp #2", "domain": "light", "area": "Den", "floor": "Top"},
        {"id": "cover.b", "name": "Left Blind", "domain": "cover", "class": "blind", "area": "Den"},
        {"id": "switch.c", "name": "Kettle", "domain": "switch", "aliases": ["tea"], "actions": ["turn_on"]},
    ]});
    check([seed.to_string()], |input| {
        let load = |bytes: &[u8]| from_disk(bytes, home_file::read);
        let Some(devices) = read_file(input, load, Vec::clone) else { return false };
        let ids: HashSet<&str> = devices.iter().map(|device| device.id.as_str()).collect();
        assert!(ids.len() == devices.len() && !ids.contains(""));
        true
    });
}
