//! The real Home Assistant of `tests/simulators/real_home_assistant.py`.
//!
//! `hass.set(json!({"states": {"cover.garage_door": "open"}}))` changes a device from its side.

use std::env;
use std::process::Command;

use crate::hubs::{eventually, free_port, until_it_says};
use crate::simulator::Simulator;
use crate::{Home, project};

/// Starts it, and gives the home the devices that it exposes by default.
pub fn connect(home: &Home) -> Simulator {
    let port = free_port();
    let mut hass = start(home, &port);
    home.jarvis(&["pantry", "install", "home-assistant", "--yes"]).ok();
    set(home, "HA_REST_URL", &format!("http://127.0.0.1:{port}"));
    set(home, "HA_API_KEY", hass.report()["token"].as_str().unwrap());
    until_it_says("light.bed_light", || home.jarvis(&["devices", "list"]).stdout);
    hass
}

pub fn start(home: &Home, port: &str) -> Simulator {
    let python = env::var_os("JARVIS_TEST_HOME_ASSISTANT");
    let mut command =
        Command::new(python.expect("JARVIS_TEST_HOME_ASSISTANT is unset: run scripts/test"));
    command.arg("-B").arg(project().join("tests/simulators/real_home_assistant.py"));
    Simulator::spawn(command.arg(port).arg(home.scratch().join("hass")))
}

/// Changes a setting of the `home-assistant` package.
pub fn set(home: &Home, key: &str, value: &str) {
    home.pipe(&["secret", "set", "home-assistant", key], value).ok();
}

/// Waits until Home Assistant itself has this value for an attribute, or for `state`.
#[track_caller]
pub fn reaches(hass: &mut Simulator, entity: &str, attribute: &str, expected: &str) {
    eventually(|| match hass.report()[entity][attribute].to_string() {
        now if now.trim_matches('"') == expected => Ok(()),
        now => Err(format!("the {attribute} of {entity} is {now}, not {expected}")),
    });
}
