//! What is in the home, and how it starts out.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

const UPSTAIRS: [&str; 3] = ["Bedroom", "Office", "Bathroom"];
const BLIND: &str = "cover.bedroom_blind";
const OUTSIDE: &str = "Garden";

/// Id, name, class, area and first state.
#[rustfmt::skip]
const DEVICES: &[(&str, &str, &str, &str, &str)] = &[
    ("light.kitchen_light",       "Kitchen Light",       "",         "Kitchen",     "off"),
    ("light.living_room_light",   "Living Room Light",   "",         "Living Room", "on"),
    ("light.standing_light",      "Standing Light",      "",         "Living Room", "off"),
    ("light.hallway_light",       "Hallway Light",       "",         "Hallway",     "off"),
    ("light.bedroom_light",       "Bedroom Light",       "",         "Bedroom",     "off"),
    ("light.bathroom_light",      "Bathroom Light",      "",         "Bathroom",    "off"),
    ("light.desk_lamp",           "Desk Lamp",           "",         "Office",      "off"),
    ("switch.coffee_maker",       "Coffee Maker",        "outlet",   "Kitchen",     "off"),
    ("fan.ceiling_fan",           "Ceiling Fan",         "",         "Bedroom",     "off"),
    ("cover.bedroom_blind",       "Bedroom Blind",       "blind",    "Bedroom",     "open"),
    ("cover.living_room_curtain", "Living Room Curtain", "curtain",  "Living Room", "open"),
    ("cover.garage_door",         "Garage Door",         "garage",   "Garage",      "closed"),
    ("valve.sprinkler",           "Sprinkler",           "water",    OUTSIDE,       "closed"),
    ("lock.front_door",           "Front Door",          "",         "Hallway",     "unlocked"),
    ("climate.ecobee",            "EcoBee",              "",         "Living Room", "heat"),
    ("media_player.tv",           "TV",                  "tv",       "Living Room", "playing"),
    ("vacuum.vacuum",             "Vacuum",              "",         "Hallway",     "docked"),
    ("lawn_mower.mower",          "Mower",               "",         OUTSIDE,       "docked"),
    ("scene.movie_night",         "Movie Night",         "",         "",            "off"),
    ("script.bedtime",            "Bedtime",             "",         "",            "off"),
    ("sensor.outdoor_humidity",   "Outdoor Humidity",    "humidity", OUTSIDE,       "64"),
    ("binary_sensor.window",      "Kitchen Window",      "window",   "Kitchen",     "off"),
    ("person.guest",              "Guest",               "",         "",            "home"),
];

pub fn domain(id: &str) -> &str {
    id.split_once('.').map_or(id, |(domain, _)| domain)
}

pub fn furnished() -> Vec<(Device, DeviceState)> {
    let furnish = |&(id, name, class, area, state): &(&str, &str, &str, &str, &str)| {
        let given = |text: &str| (!text.is_empty()).then(|| text.to_owned());
        let mut device = Device::new(id, name, domain(id));
        device.class = given(class);
        device.area = given(area);
        device.floor = given(match area {
            "" | OUTSIDE => "",
            _ if UPSTAIRS.contains(&area) => "Upstairs",
            _ => "Downstairs",
        });
        device.actions = own_actions(id).map(|all| all.split(' ').map(str::to_owned).collect());
        (device, with_readings(id, DeviceState::new(state)))
    };
    DEVICES.iter().map(furnish).collect()
}

/// For those that can do more than is usual for their domain.
fn own_actions(id: &str) -> Option<&'static str> {
    Some(match id {
        "fan.ceiling_fan" => "turn_on turn_off set_speed oscillate",
        BLIND => "open close set_position set_tilt",
        "climate.ecobee" => "turn_on turn_off set_temperature set_mode set_preset",
        "media_player.tv" => {
            "turn_on turn_off set_volume volume_up volume_down mute unmute play pause next previous \
             set_source seek skip"
        }
        _ => return None,
    })
}

fn with_readings(id: &str, state: DeviceState) -> DeviceState {
    match domain(id) {
        "light" => state.with("brightness", 80).with("color_temperature", 2700),
        "fan" => state.with("speed", 50).with("speed_step", 25).with("oscillating", false),
        "cover" if id == BLIND => state.with("position", 100).with("tilt", 100),
        "cover" | "valve" if state.state == "open" => state.with("position", 100),
        "cover" | "valve" => state.with("position", 0),
        "climate" => state
            .with("temperature", 20.5)
            .with("target_temperature", 21)
            .with("humidity", 45)
            .with("modes", ["heat", "cool", "auto", "off"])
            .with("presets", ["none", "eco", "away"])
            .with("preset", "none"),
        "media_player" => state
            .with("volume", 30)
            .with("muted", false)
            .with("track", 1)
            .with("sources", ["Aerial", "HDMI 1", "HDMI 2"])
            .with("source", "Aerial")
            .with("title", "The Evening News")
            .with("elapsed", 600),
        "sensor" => state.with("unit", "%"),
        _ => state,
    }
}

pub fn find(id: &str) -> Result<(Device, DeviceState)> {
    let found = furnished().into_iter().find(|(device, _)| device.id == id);
    found.ok_or_else(|| Error::not_found(message!("unknown-device")))
}

/// What a scene or script does to other devices.
pub fn scene(id: &str) -> Vec<(&'static str, Action)> {
    match id {
        "scene.movie_night" => vec![
            ("light.living_room_light", Action::new("turn_off")),
            ("light.standing_light", Action::new("set_brightness").with_value(json!(20))),
            ("cover.living_room_curtain", Action::new("close")),
            ("media_player.tv", Action::new("turn_on")),
        ],
        "script.bedtime" => {
            let ids = DEVICES.iter().map(|(id, ..)| *id);
            let lit = ids.filter(|id| ["light", "media_player"].contains(&domain(id)));
            let lock = ("lock.front_door", Action::new("lock"));
            lit.map(|id| (id, Action::new("turn_off"))).chain([lock]).collect()
        }
        _ => Vec::new(),
    }
}
