//! What a hub controls. It is stored at each scan, since a hub is slow to tell.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use serde::{Deserialize, Serialize};

use crate::buttons::Buttons;

/// The activity of a hub that has turned everything off.
pub const OFF: &str = "-1";
/// The number is the version of the stored form.
const KEY_PREFIX: &str = "hub/1/";
const KEY_ACTIONS: [&str; 8] =
    ["volume_up", "volume_down", "mute", "unmute", "play", "pause", "next", "previous"];

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Hub {
    pub id: String,
    /// `host:port`.
    pub address: String,
    /// The Logitech service that the hub belongs to. It is named when connecting, never contacted.
    pub domain: String,
    pub name: String,
    pub config_version: Option<i64>,
    pub activities: Vec<Item>,
    pub appliances: Vec<Item>,
    pub sequences: Vec<Item>,
}

/// An activity, an appliance or a sequence.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Item {
    pub id: String,
    pub name: String,
    pub is_television: bool,
    pub has_channels: bool,
    pub buttons: Buttons,
}

/// What one of the home's devices stands for.
#[derive(Debug, Clone, Copy)]
pub enum Part<'a> {
    Hub,
    Activity(&'a Item),
    Appliance(&'a Item),
    Sequence(&'a Item),
}

/// The hub writes an empty list as `{}` or `null` too.
pub fn items(list: &Value) -> impl Iterator<Item = &Value> + Clone {
    list.as_array().into_iter().flatten()
}

/// An id, which the hub writes as a number or as text.
pub fn id(value: &Value) -> Option<String> {
    value.as_i64().or_else(|| value.as_str()?.parse().ok()).map(|id| id.to_string())
}

impl Item {
    fn parse(item: &Value) -> Option<Self> {
        let name = item["label"].as_str().or(item["name"].as_str())?.trim();
        let roles = [item, &item["roles"]];
        Some(Self {
            id: id(&item["id"]).filter(|id| id != OFF && !name.is_empty())?,
            name: name.to_owned(),
            is_television: item["type"].as_str().is_some_and(|kind| kind.contains("Television")),
            has_channels: roles.iter().any(|own| id(&own["ChannelChangingActivityRole"]).is_some()),
            buttons: Buttons::of(item),
        })
    }
}

impl Hub {
    pub fn with_config(self, config: &Value) -> Result<Self> {
        if !config["activity"].is_array() {
            return Err(Error::failed(message!("garbled")));
        }
        let list = |key: &str| items(&config[key]).filter_map(Item::parse).collect();
        let (activities, appliances, sequences) =
            (list("activity"), list("device"), list("sequence"));
        Ok(Self { activities, appliances, sequences, ..self })
    }

    pub fn known() -> Result<Vec<Self>> {
        storage::keys(KEY_PREFIX)?.iter().filter_map(|key| storage::get(key).transpose()).collect()
    }

    pub fn save(&self) -> Result<()> {
        storage::set(&format!("{KEY_PREFIX}{}", self.id), self)
    }

    pub fn activity(&self, id: &str) -> Option<&Item> {
        self.activities.iter().find(|activity| activity.id == id)
    }

    pub fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        std::iter::once(Part::Hub)
            .chain(self.activities.iter().map(Part::Activity))
            .chain(self.appliances.iter().map(Part::Appliance))
            .chain(self.sequences.iter().map(Part::Sequence))
    }

    pub fn part(&self, device_id: &str) -> Option<Part<'_>> {
        self.parts().find(|&part| self.device_id(part) == device_id)
    }

    pub fn device_id(&self, part: Part) -> String {
        let (domain, child) = part.place();
        format!("{domain}.harmony_{}_{child}", self.id)
    }

    pub fn device(&self, part: Part) -> Device {
        let (domain, child) = part.place();
        let device = |name: &str| {
            let details = json!({"address": self.address, "child": format!("{domain}_{child}")});
            Device::new(self.device_id(part), name, domain).with_details(details)
        };
        match part {
            Part::Hub => {
                let own = ["turn_on", "turn_off", "set_channel", "press_button"];
                let hub = device(&self.name).with_actions(own.into_iter().chain(KEY_ACTIONS));
                match self.appliances.iter().any(|appliance| appliance.is_television) {
                    true => hub.with_class("tv").with_alias("TV"),
                    false => hub.with_class("tv"),
                }
            }
            Part::Activity(activity) => {
                device(&activity.name).with_actions(["turn_on", "turn_off", "start_activity"])
            }
            Part::Appliance(appliance) => {
                let actions = ["turn_on", "turn_off"].into_iter().chain(KEY_ACTIONS);
                let actions = actions.filter(|action| appliance.buttons.find(action).is_some());
                device(&appliance.name).with_actions(actions.chain(["press_button"]))
            }
            Part::Sequence(sequence) => device(&sequence.name).with_actions(["turn_on"]),
        }
    }

    /// The hub knows its activity. It cannot see what its infrared has done.
    pub fn state(&self, part: Part, current: &str) -> DeviceState {
        match (part, self.activity(current)) {
            (Part::Hub, _) if current == OFF => DeviceState::new("off"),
            (Part::Hub, Some(activity)) => DeviceState::new("on").with("activity", &*activity.name),
            (Part::Hub, None) => DeviceState::new("on"),
            (Part::Activity(own), _) => {
                DeviceState::new(if own.id == current { "on" } else { "off" })
            }
            (Part::Appliance(_) | Part::Sequence(_), _) => DeviceState::new("unknown"),
        }
    }
}

impl<'a> Part<'a> {
    /// Only the hub is a media player. Otherwise "volume up" would reach an appliance twice, and
    /// "turn everything on" would start every activity.
    fn place(self) -> (&'static str, &'a str) {
        match self {
            Self::Hub => ("media_player", "hub"),
            Self::Activity(item) => ("scene", &item.id),
            Self::Appliance(item) => ("remote", &item.id),
            Self::Sequence(item) => ("script", &item.id),
        }
    }
}
