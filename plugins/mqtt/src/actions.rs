//! Which actions a device has, and the values that each is to give its fields.

use jarvis_sdk::light::Change;
use jarvis_sdk::prelude::*;

use crate::codec::{Codec, number, text};
use crate::entity::{Entity, Field};
use crate::tracked::Tracked;

pub type Goal = (Field, Value);

/// Actions that ask for one state.
const STATES: [(&str, &str); 13] = [
    ("turn_on", "on"),
    ("turn_off", "off"),
    ("open", "open"),
    ("close", "closed"),
    ("stop", "stopped"),
    ("lock", "locked"),
    ("unlock", "unlocked"),
    ("arm_home", "armed_home"),
    ("arm_away", "armed_away"),
    ("arm_night", "armed_night"),
    ("disarm", "disarmed"),
    ("start", "cleaning"),
    ("dock", "docked"),
];

/// Actions that give one field their value.
const SETTERS: [(&str, Field); 10] = [
    ("set_brightness", Field::Brightness),
    ("set_color", Field::Color),
    ("set_color_temperature", Field::White),
    ("set_position", Field::Position),
    ("set_tilt", Field::Tilt),
    ("set_speed", Field::Speed),
    ("oscillate", Field::Oscillating),
    ("set_preset", Field::Preset),
    ("set_temperature", Field::Target),
    ("set_temperature", Field::CoolTarget),
];

pub fn of(entity: &Entity) -> Vec<&'static str> {
    let writes = |field| entity.output(field).is_some();
    let offers = |state: &str| entity.choices(Field::State).any(|it| it == state);
    let mut actions = Vec::new();
    match entity.device.domain.as_str() {
        _ if !writes(Field::State) => {}
        "select" => actions.push("set_option"),
        "number" => actions.push("set_value"),
        "climate" | "water_heater" => {
            actions.push("set_mode");
            actions.extend(working_mode(entity).map(|_| "turn_on"));
            actions.extend(offers("off").then_some("turn_off"));
        }
        _ => actions.extend(STATES.iter().filter(|it| offers(it.1)).map(|it| it.0)),
    }
    actions.extend(SETTERS.iter().filter(|it| writes(it.1)).map(|it| it.0));
    actions.extend(["brighten", "dim"].iter().filter(|_| writes(Field::Brightness)));
    actions.extend(["open", "close"].iter().filter(|_| writes(Field::Position)));
    actions.sort_unstable();
    actions.dedup();
    actions
}

/// The mode for "turn it on".
fn working_mode(entity: &Entity) -> Option<&Value> {
    let modes = || entity.choices(Field::State).filter(|mode| *mode != "off");
    let usual =
        ["heat", "heat_cool", "auto", "cool"].iter().find_map(|it| modes().find(|mode| mode == it));
    usual.or_else(|| modes().next())
}

pub fn goals(tracked: &Tracked, action: &Action) -> Result<Vec<Goal>> {
    let (entity, name) = (&tracked.entity, action.name.as_str());
    let (state, on) = (|word: &str| (Field::State, json!(word)), (Field::State, json!("on")));
    let unsupported = || action.unsupported_by(&entity.device);
    if !entity.device.can(name) {
        return Err(unsupported());
    }
    Ok(match name {
        _ if entity.is("light") => match Change::of(action, Some(&tracked.state()))? {
            Change::On => vec![on],
            Change::Off => vec![state("off")],
            Change::Brightness(percent) => vec![on, (Field::Brightness, percent.into())],
            Change::White(kelvin) if entity.output(Field::White).is_some() => {
                vec![on, (Field::White, kelvin.into())]
            }
            Change::White(_) | Change::Color(_) => vec![on, (Field::Color, action.value.clone())],
        },
        "turn_on" if entity.device.can("set_mode") => {
            let present = entity
                .choices(Field::State)
                .find(|it| *it != "off" && Some(*it) == tracked.get(Field::State));
            vec![(Field::State, present.or(working_mode(entity)).cloned().unwrap_or_default())]
        }
        "set_mode" | "set_option" | "set_value" => vec![(Field::State, action.value.clone())],
        "set_temperature" => vec![(tracked.target(), action.value.clone())],
        "oscillate" => vec![(Field::Oscillating, action.value.as_bool().unwrap_or(true).into())],
        "set_speed" if action.number()? <= 0.0 => vec![state("off")],
        // A named speed switches the fan on by itself, and "on" beside it would undo it.
        "set_speed"
            if entity
                .output(Field::Speed)
                .is_some_and(|it| !matches!(it.codec, Codec::Steps(_))) =>
        {
            vec![on, (Field::Speed, action.value.clone())]
        }
        _ => {
            match (STATES.iter().find(|it| it.0 == name), SETTERS.iter().find(|it| it.0 == name)) {
                (Some((_, word)), _) => vec![state(word)],
                (_, Some((_, field))) => vec![(*field, action.value.clone())],
                _ => return Err(unsupported()),
            }
        }
    })
}

/// Each topic, and the message for it.
pub fn messages(tracked: &Tracked, goals: &[Goal]) -> Result<Vec<(String, String)>> {
    let entity = &tracked.entity;
    let mut goals = goals.to_vec();
    if entity.lights_by_brightness && goals.first().is_some_and(|(_, word)| word == "on") {
        let last = tracked.get(Field::Brightness).and_then(number).filter(|it| *it > 0.0);
        goals.remove(0);
        goals.push((Field::Brightness, last.unwrap_or(100.0).into()));
    } else if entity.output(Field::State).is_none() {
        goals.extend(position_for(&goals));
    }
    let mut messages: Vec<(String, Value)> = Vec::new();
    for output in &entity.outputs {
        let Some((_, ours)) = goals.iter().find(|(field, _)| *field == output.field) else {
            continue;
        };
        match (output.message_for(ours)?, messages.last_mut()) {
            (Value::Object(more), Some((topic, Value::Object(all)))) if *topic == output.topic => {
                all.extend(more)
            }
            (message, _) => messages.push((output.topic.clone(), message)),
        }
    }
    match messages.is_empty() {
        true => Err(Error::unsupported(jarvis_sdk::message!("cannot"))),
        false => Ok(messages.into_iter().map(|(topic, message)| (topic, text(&message))).collect()),
    }
}

/// Where a cover ends up that is to open or close.
pub fn position_for(goals: &[Goal]) -> Option<Goal> {
    match goals {
        [(Field::State, word)] if word == "open" => Some((Field::Position, 100.into())),
        [(Field::State, word)] if word == "closed" => Some((Field::Position, 0.into())),
        _ => None,
    }
}
