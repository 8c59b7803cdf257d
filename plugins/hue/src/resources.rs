//! A bridge's resources, read as devices, states and groups.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::bridge::Bridge;
use crate::clip::{self, Call, Clip};

pub fn is_scene(device: &Device) -> bool {
    device.domain == "scene"
}

/// The bridge's id for a device.
pub fn resource_id(device: &Device) -> &str {
    device.detail("child").unwrap_or_default()
}

/// Turns kelvin into mirek, and mirek into kelvin.
pub fn reciprocal(temperature: f64) -> u32 {
    (1e6 / temperature).round() as u32
}

/// Some kinds of resource, from several bridges.
pub struct Survey<'a>(Vec<(&'a Bridge, Result<Resources>)>);

impl<'a> Survey<'a> {
    pub fn take(clip: &Clip, bridges: &[&'a Bridge], kinds: &[&str]) -> Self {
        let calls = |bridge: &&'a Bridge| -> Vec<Call<'a>> {
            kinds.iter().map(|kind| Call::get(bridge, kind)).collect()
        };
        let calls: Vec<Call> = bridges.iter().flat_map(calls).collect();
        let mut answers = clip.send(&calls).into_iter();
        let gather = |&bridge: &&'a Bridge| {
            let lists: Vec<_> = answers.by_ref().take(kinds.len()).collect();
            let lists = lists.into_iter().collect::<Result<Vec<_>>>();
            (bridge, lists.map(|lists| Resources(lists.into_iter().flatten().collect())))
        };
        Self(bridges.iter().map(gather).collect())
    }

    /// `None` if that bridge was not asked.
    pub fn find(&self, bridge: &Bridge) -> Option<Result<&Resources>> {
        let (_, resources) = self.0.iter().find(|(asked, _)| *asked == bridge)?;
        Some(resources.as_ref().map_err(Error::clone))
    }

    pub fn of(&self, bridge: &Bridge) -> Result<&Resources> {
        self.find(bridge).with_context(|| message!("bridge-not-asked"))?
    }
}

pub struct Resources(pub Vec<Value>);

/// Lights that one command reaches together.
pub struct Group<'a> {
    pub id: &'a str,
    pub lights: Vec<&'a str>,
}

impl Resources {
    pub fn devices(&self, bridge: &Bridge) -> Vec<Device> {
        let lights = self.all("light").filter_map(|light| self.light(bridge, light));
        let scenes = self.all("scene").filter_map(|scene| {
            let room = self.all("room").find(|room| room["id"] == scene["group"]["rid"]);
            Some(device(bridge, scene, "scene", room)?.with_actions(["turn_on"]))
        });
        lights.chain(scenes).collect()
    }

    fn light(&self, bridge: &Bridge, resource: &Value) -> Option<Device> {
        let room = self.all("room").find(|room| holds(room, resource));
        let mut device = match resource["metadata"]["archetype"] == "plug" {
            true => device(bridge, resource, "switch", room)?.with_class("outlet"),
            false => device(bridge, resource, "light", room)?,
        };
        if let Some(hardware) = self.all("device").find(|it| it["id"] == resource["owner"]["rid"]) {
            device.details["manufacturer"] = hardware["product_data"]["manufacturer_name"].clone();
            device.details["model"] = hardware["product_data"]["product_name"].clone();
        }
        let range = &resource["color_temperature"]["mirek_schema"];
        device.details["mirek"] = json!([range["mirek_minimum"], range["mirek_maximum"]]);
        let has = |feature: &str| resource[feature].is_object();
        Some(device.with_actions(light::actions(
            has("dimming"),
            has("color"),
            has("color_temperature"),
        )))
    }

    pub fn state(&self, device: &Device) -> Result<DeviceState> {
        let resource = self.0.iter().find(|it| it["id"] == resource_id(device));
        let resource = resource.ok_or_else(clip::gone)?;
        let on_or_off = |is_on| DeviceState::new(if is_on { "on" } else { "off" });
        if is_scene(device) {
            let active = resource["status"]["active"].as_str();
            return Ok(on_or_off(active.is_some_and(|active| active != "inactive")));
        }
        // The bridge goes on reporting the last state of a light that has lost its power.
        let mut radios = self.all("zigbee_connectivity");
        let radio = radios.find(|radio| radio["owner"]["rid"] == resource["owner"]["rid"]);
        if radio.is_some_and(|radio| radio["status"] != "connected") {
            return Err(clip::no_contact());
        }
        let is_on = resource["on"]["on"].as_bool().with_context(|| message!("no-state"))?;
        Ok(with_readings(on_or_off(is_on), resource))
    }

    /// The whole home first, then the rooms.
    pub fn groups(&self) -> Vec<Group<'_>> {
        let places = self.all("bridge_home").chain(self.all("room"));
        let groups = places.filter_map(|place| {
            let mut services = place["services"].as_array()?.iter();
            let id =
                services.find(|service| service["rtype"] == "grouped_light")?["rid"].as_str()?;
            let is_member = |light: &&Value| place["type"] == "bridge_home" || holds(place, light);
            let lights = self.all("light").filter(is_member);
            Some(Group { id, lights: lights.filter_map(|light| light["id"].as_str()).collect() })
        });
        groups.collect()
    }

    fn all(&self, kind: &'static str) -> impl Iterator<Item = &Value> {
        self.0.iter().filter(move |resource| resource["type"] == kind)
    }
}

/// Adds what a light, or a command to one, says of brightness and colour.
pub fn with_readings(mut state: DeviceState, light: &Value) -> DeviceState {
    if let Some(percent) = light["dimming"]["brightness"].as_f64() {
        state = state.with("brightness", (percent.round() as u8).clamp(1, 100));
    }
    let (white, xy) = (&light["color_temperature"], &light["color"]["xy"]);
    let mirek = white["mirek"].as_f64().filter(|_| white["mirek_valid"] != false);
    match (mirek, xy["x"].as_f64().zip(xy["y"].as_f64())) {
        (Some(mirek), _) => state.with("color_temperature", reciprocal(mirek)),
        (None, Some((x, y))) => state.with("color", light::Tint::from_xy(x, y).name()),
        (None, None) => state,
    }
}

/// A room's children are the pieces of hardware that own its lights.
fn holds(room: &Value, light: &Value) -> bool {
    let mut children = room["children"].as_array().into_iter().flatten();
    children.any(|child| child["rid"] == light["owner"]["rid"])
}

fn device(bridge: &Bridge, resource: &Value, domain: &str, room: Option<&Value>) -> Option<Device> {
    let (id, name) = (resource["id"].as_str()?, resource["metadata"]["name"].as_str()?);
    let name = Some(name.trim()).filter(|name| !name.is_empty()).unwrap_or("Hue");
    let short: String = id.chars().filter(char::is_ascii_alphanumeric).take(8).collect();
    let mut device = Device::new(format!("{domain}.hue_{short}"), name, domain);
    device.area = room.and_then(|room| room["metadata"]["name"].as_str()).map(str::to_owned);
    let at = &bridge.identity;
    let details = json!({"address": at.address, "mac": at.mac, "bridge": at.id, "child": id});
    Some(device.with_details(details))
}
