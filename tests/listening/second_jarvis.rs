//! One Jarvis as another's satellite, on a virtual sound card.

use jarvis_test_support::sound::{self, Layout, VirtualDevice};
use jarvis_test_support::{Home, assert_contains};
use serde_json::Value;

use super::kitchen::KEY;
use super::rooms::{entry, serve};
use super::{Running, recording, talk};

/// `jarvis satellite` in a garage, where someone asks for the door to be opened.
struct Garage {
    _satellite: Running,
    speaker: VirtualDevice,
    _microphone: VirtualDevice,
    /// What it printed.
    about: Value,
    _shed: Home,
}

impl Garage {
    fn new(options: &[&str]) -> Self {
        let shed = Home::new();
        let order =
            recording(&shed, "order.wav", &talk(&shed, &[("Jarvis, open the garage door", 1.0)]));
        let microphone =
            VirtualDevice::new(shed.scratch(), "default", Layout::StereoFloat, Some(&order));
        let speaker = VirtualDevice::new(shed.scratch(), "shelf", Layout::StereoFloat, None);
        shed.write("home/config.toml", "[audio]\nspeaker = \"shelf\"\n[listening]\nchime = false");
        let satellite = Running::start(
            shed.command(&["satellite", "--bind", "127.0.0.1:0", "--peer", "127.0.0.1", "--json"])
                .args(options)
                .env(
                    "ALSA_CONFIG_PATH",
                    sound::alsa_config(shed.scratch(), &[&microphone, &speaker]),
                ),
        );
        let about = satellite.next(|line| line["address"].is_string());
        Self { _satellite: satellite, speaker, _microphone: microphone, about, _shed: shed }
    }

    fn address(&self) -> &str {
        self.about["address"].as_str().unwrap()
    }

    fn is_served_by(&self, home: &Home) {
        let _host = serve(home, &entry("Garage", self.address()));
        let is_heard = || self.speaker.passed().iter().any(|sample| *sample > 0.1);
        sound::wait_until("the reply is heard", is_heard);
        assert_eq!(home.state("cover.garage_door"), "open");
    }
}

#[test]
fn a_second_jarvis_without_models_is_a_satellite() {
    let (home, garage) = (Home::with_models(), Garage::new(&[]));
    assert_contains(home.jarvis(&["satellite", "--bind", "127.0.0.1:0"]).fails(2), "--peer");
    let add = ["rooms", "add", "Garage", garage.address(), "--wyoming", "--key"];
    assert_contains(home.pipe(&add, KEY).fails(7), "does not encrypt");
    garage.is_served_by(&home);
}

#[test]
fn one_that_encrypts_serves_only_a_host_with_its_key() {
    let (home, garage) = (Home::with_models(), Garage::new(&["--encrypt"]));
    let add = ["rooms", "add", "Garage", garage.address(), "--wyoming", "--key"];
    assert_contains(home.jarvis(&add[..5]).fails(7), "no key is set");
    assert_contains(home.pipe(&add, KEY).fails(7), "the key is wrong");
    home.pipe(&add, garage.about["key"].as_str().unwrap()).ok();
    garage.is_served_by(&home);
}
