//! How each action changes a pretend device.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

pub fn apply(domain: &str, mut state: DeviceState, action: &Action) -> Result<DeviceState> {
    let percent = || action.number().map(|number| number.clamp(0.0, 100.0));
    let step = |usual| action.value.as_f64().unwrap_or(usual);
    let is_off = state.state == "off";
    let brightness = if is_off { 0.0 } else { state.number("brightness").unwrap_or(100.0) };
    let volume = state.number("volume").unwrap_or_default();
    let elapsed = state.number("elapsed").unwrap_or_default();
    let track = state.number("track").unwrap_or(1.0);

    Ok(match (action.name.as_str(), domain) {
        ("turn_on", "climate" | "media_player") if !is_off => state,
        ("turn_on", "climate") => now(state, "heat"),
        ("turn_on", _) => now(state, "on"),
        ("turn_off", _) => now(state, "off"),
        ("open", _) => position(state, 100.0),
        ("close", _) => position(state, 0.0),
        ("set_position", _) => position(state, percent()?),
        ("lock", _) => now(state, "locked"),
        ("unlock", _) => now(state, "unlocked"),
        ("set_brightness", _) => level(state, "brightness", percent()?),
        ("brighten", _) => level(state, "brightness", brightness + step(20.0)),
        ("dim", _) if is_off => level(state, "brightness", 20.0),
        ("dim", _) => level(state, "brightness", (brightness - step(20.0)).max(1.0)),
        ("set_color", _) => now(state, "on").with("color", action.text()?),
        ("set_color_temperature", _) => {
            state.attributes.remove("color");
            now(state, "on").with("color_temperature", whole(action.number()?))
        }
        ("set_speed", _) => level(state, "speed", percent()?),
        ("set_temperature", _) => {
            // It shows whichever scale it is spoken to in.
            let target = action.number()?;
            let room = if target < 40.0 { 20.5 } else { 69.0 };
            let state = if is_off { now(state, "heat") } else { state };
            state.with("target_temperature", target).with("temperature", room)
        }
        ("set_mode", _) => now(state.clone(), listed(&state, "modes", action)?),
        ("set_preset", _) => state.clone().with("preset", listed(&state, "presets", action)?),
        ("set_source", _) => state.clone().with("source", listed(&state, "sources", action)?),
        ("set_tilt", _) => state.with("tilt", whole(percent()?)),
        ("oscillate", _) => state.with("oscillating", action.value != false),
        ("set_volume", _) => loudness(state, percent()?),
        ("volume_up", _) => loudness(state, volume + step(10.0)),
        ("volume_down", _) => loudness(state, volume - step(10.0)),
        ("mute", _) => state.with("muted", true),
        ("unmute", _) => state.with("muted", false),
        ("play", _) => now(state, "playing"),
        ("pause" | "next" | "previous" | "seek" | "skip", _) if is_off => {
            return Err(Error::failed(message!("is-off")));
        }
        ("pause", _) => now(state, "paused"),
        ("next", _) => state.with("track", whole(track + 1.0)),
        ("previous", _) => state.with("track", whole(track - 1.0).max(1)),
        ("seek", _) => state.with("elapsed", whole(action.number()?).max(0)),
        ("skip", _) => state.with("elapsed", whole(elapsed + action.number()?).max(0)),
        ("start", "lawn_mower") => now(state, "mowing"),
        ("start", _) => now(state, "cleaning"),
        ("stop", _) => now(state, "idle"),
        ("dock", _) => now(state, "docked"),
        (action, _) => return Err(Error::unsupported(message!("unknown-action", action))),
    })
}

fn listed<'a>(state: &DeviceState, list: &str, action: &'a Action) -> Result<&'a str> {
    let values = state.attributes.get(list).and_then(Value::as_array);
    match values.is_some_and(|values| values.contains(&action.value)) {
        true => action.text(),
        false => Err(Error::invalid(message!("not-listed"))),
    }
}

fn now(mut state: DeviceState, name: &str) -> DeviceState {
    name.clone_into(&mut state.state);
    state
}

fn whole(number: f64) -> i64 {
    number.round() as i64
}

/// Zero turns it off and keeps the level for next time, as a real dimmer does.
fn level(state: DeviceState, key: &str, percent: f64) -> DeviceState {
    match whole(percent).min(100) {
        ..=0 => now(state, "off"),
        percent => now(state, "on").with(key, percent),
    }
}

fn position(state: DeviceState, percent: f64) -> DeviceState {
    now(state, if percent > 0.0 { "open" } else { "closed" }).with("position", whole(percent))
}

fn loudness(state: DeviceState, percent: f64) -> DeviceState {
    state.with("volume", whole(percent).clamp(0, 100)).with("muted", false)
}
