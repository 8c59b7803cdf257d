//! The buttons of an appliance or an activity, by the names that people and makers give them.

use std::collections::BTreeMap;

use jarvis_sdk::prelude::*;
use serde::{Deserialize, Serialize};

use crate::hub::items;

/// For each logical key, the names that makers use for it, the best first.
const KEYS: &[(&str, &[&str])] = &[
    ("turnon", &["poweron"]),
    ("turnoff", &["poweroff"]),
    ("power", &["powertoggle"]),
    ("mute", &["muteon", "mute", "mutetoggle"]),
    ("unmute", &["muteoff", "mute", "mutetoggle"]),
    ("next", &["skipforward", "nexttrack"]),
    ("previous", &["skipbackward", "skipback", "previoustrack"]),
    ("ok", &["select", "enter"]),
    ("okay", &["ok", "select", "enter"]),
    ("select", &["ok", "enter"]),
    ("enter", &["numberenter", "ok", "select"]),
    ("back", &["return", "exit"]),
    ("up", &["directionup"]),
    ("down", &["directiondown"]),
    ("left", &["directionleft"]),
    ("right", &["directionright"]),
];
const DIGITS: [&str; 10] =
    ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"];

/// From a button's name to the hub's own text for pressing it, which names the appliance.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Buttons(BTreeMap<String, String>);

impl Buttons {
    pub fn of(owner: &Value) -> Self {
        let functions = items(&owner["controlGroup"]).flat_map(|group| items(&group["function"]));
        let mut buttons = BTreeMap::new();
        for field in ["name", "label"] {
            for function in functions.clone() {
                if let (Some(name), Some(action)) =
                    (function[field].as_str(), function["action"].as_str())
                {
                    buttons.entry(plain(name)).or_insert_with(|| action.to_owned());
                }
            }
        }
        buttons.remove("");
        Self(buttons)
    }

    pub fn find(&self, name: &str) -> Option<&str> {
        let name = plain(name);
        let others = KEYS.iter().find(|(key, _)| *key == name).map_or(&[][..], |(_, names)| names);
        let digit = DIGITS.iter().position(|word| *word == name).or_else(|| name.parse().ok());
        let numbered = digit.map(|digit| format!("number{digit}"));
        // A name's own place in its list is kept: `MuteOn` is surer than the toggle `Mute`.
        let own = (!others.contains(&name.as_str())).then_some(name.as_str());
        let mut names = own.into_iter().chain(others.iter().copied()).chain(numbered.as_deref());
        names.find_map(|name| self.0.get(name)).map(String::as_str)
    }
}

/// `VolumeUp`, `volume_up` and "volume up" are one name.
fn plain(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// `ChannelUp` is "channel up".
pub fn spoken(button: &str) -> String {
    let mut words = String::new();
    for letter in button.chars() {
        if letter.is_uppercase() && words.ends_with(char::is_lowercase) {
            words.push(' ');
        }
        words.push(letter);
    }
    words.to_lowercase()
}
