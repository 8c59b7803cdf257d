//! The topics and words of each kind of discovered device, with Home Assistant's defaults.

use jarvis_sdk::prelude::*;

use super::config::Config;
use super::lights;
use crate::codec::{Codec, number, tidy};
use crate::entity::{Entity, Field, Place};

const STATE: [&str; 2] = ["state_topic", "value_template"];
pub const COMMAND: [&str; 2] = ["command_topic", "command_template"];
pub const ON_OFF: [(&str, &str, &str); 2] =
    [("on", "payload_on", "ON"), ("off", "payload_off", "OFF")];

/// `None` for a kind that Jarvis has no use for.
pub fn wire(entity: &mut Entity, component: &str, config: &Config) -> Option<()> {
    let (read, written) = match component {
        "light" => return lights::wire(entity, config),
        "climate" | "water_heater" => {
            thermostat(entity, config);
            (None, None)
        }
        "fan" => {
            fan(entity, config);
            (None, None)
        }
        "cover" | "valve" => cover(entity, config),
        "switch" => {
            let states = [
                ("on", "state_on", "payload_on", "ON"),
                ("off", "state_off", "payload_off", "OFF"),
            ];
            let state =
                |(ours, key, payload, usual)| (ours, config.or(key, config.or(payload, usual)));
            (Some(Codec::names(states.map(state))), Some(config.names(&ON_OFF)))
        }
        "lock" => {
            let states = [
                ("locked", "state_locked", "LOCKED"),
                ("unlocked", "state_unlocked", "UNLOCKED"),
                ("locking", "state_locking", "LOCKING"),
                ("unlocking", "state_unlocking", "UNLOCKING"),
                ("jammed", "state_jammed", "JAMMED"),
                ("unlocked", "state_open", "OPEN"),
            ];
            let orders =
                [("locked", "payload_lock", "LOCK"), ("unlocked", "payload_unlock", "UNLOCK")];
            (
                Some(config.names(&states)),
                (!config.has("code_format")).then(|| config.names(&orders)),
            )
        }
        "alarm_control_panel" => (Some(Codec::Text), Some(alarm_orders(config))),
        "binary_sensor" => (Some(config.names(&ON_OFF)), None),
        "sensor" if config.text("unit_of_measurement").is_some() => (Some(Codec::ANY_NUMBER), None),
        "sensor" => (Some(Codec::Text), None),
        "select" => {
            let options = Codec::own_names(config.list("options"));
            (Some(options.clone()), Some(options))
        }
        "number" => {
            let limits = [("min", 1.0), ("max", 100.0), ("step", 1.0)];
            let limits = limits.map(|(key, usual)| (key, config.number(key, usual)));
            entity.facts.extend(limits.map(|(key, limit)| (key, tidy(limit))));
            (Some(Codec::ANY_NUMBER), Some(Codec::Number(limits[0].1..=limits[1].1)))
        }
        "scene" => (None, Some(config.names(&ON_OFF[..1]))),
        "button" => (None, Some(config.names(&[("on", "payload_press", "PRESS")]))),
        "event" => {
            let place = match config.text("value_template") {
                Some(source) => {
                    let source = format!(
                        "{{% set it %}}{source}{{% endset %}}{{{{ (it | from_json).event_type }}}}"
                    );
                    Place::Template(source, "value")
                }
                None => Place::Key("event_type".to_owned()),
            };
            entity.read(Field::State, &config.topic("state_topic"), place, Codec::Text);
            (None, None)
        }
        "vacuum" => {
            entity.read(
                Field::State,
                &config.topic("state_topic"),
                Place::StateOrWhole,
                Codec::Text,
            );
            let orders = [
                ("cleaning", "payload_start", "start"),
                ("stopped", "payload_stop", "stop"),
                ("docked", "payload_return_to_base", "return_to_base"),
            ];
            (None, Some(config.names(&orders)))
        }
        _ => return None,
    };
    read.into_iter().for_each(|codec| config.read(entity, Field::State, STATE, codec));
    written.into_iter().for_each(|codec| config.write(entity, Field::State, COMMAND, codec));
    entity.facts.push(("unit", config.text("unit_of_measurement").map(str::trim).into()));
    let after = |key| number(config.get(key)).and_then(|it| Duration::try_from_secs_f64(it).ok());
    let fades = [("off_delay", "off"), ("expire_after", "unavailable")].into_iter();
    entity.fades =
        fades.filter_map(|(key, word)| Some((after(key)?, word))).find(|it| !it.0.is_zero());
    Some(())
}

fn cover(entity: &mut Entity, config: &Config) -> (Option<Codec>, Option<Codec>) {
    let position = Codec::Percent(
        config.number("position_closed", 0.0),
        config.number("position_open", 100.0),
    );
    if config.get("reports_position") == true {
        config.read(entity, Field::Position, STATE, position.clone());
        config.write(entity, Field::Position, COMMAND, position);
        return (None, None);
    }
    config.read(entity, Field::Position, ["position_topic", "position_template"], position.clone());
    config.write(
        entity,
        Field::Position,
        ["set_position_topic", "set_position_template"],
        position,
    );
    let tilt = Codec::Percent(config.number("tilt_min", 0.0), config.number("tilt_max", 100.0));
    config.read(entity, Field::Tilt, ["tilt_status_topic", "tilt_status_template"], tilt.clone());
    config.write(entity, Field::Tilt, ["tilt_command_topic", "tilt_command_template"], tilt);
    let states = [
        ("open", "state_open", "open"),
        ("closed", "state_closed", "closed"),
        ("opening", "state_opening", "opening"),
        ("closing", "state_closing", "closing"),
        ("stopped", "state_stopped", "stopped"),
    ];
    let orders = [
        ("open", "payload_open", "OPEN"),
        ("closed", "payload_close", "CLOSE"),
        ("stopped", "payload_stop", "STOP"),
    ];
    let stops = entity.is("cover") || config.has("payload_stop");
    (Some(config.names(&states)), Some(config.names(&orders[..if stops { 3 } else { 2 }])))
}

fn fan(entity: &mut Entity, config: &Config) {
    config.read(
        entity,
        Field::State,
        ["state_topic", "state_value_template"],
        config.names(&ON_OFF),
    );
    config.write(entity, Field::State, COMMAND, config.names(&ON_OFF));
    let (slowest, fastest) =
        (config.number("speed_range_min", 1.0), config.number("speed_range_max", 100.0));
    config.wire(entity, Field::Speed, "percentage", Codec::Percent(slowest - 1.0, fastest));
    config.wire(
        entity,
        Field::Preset,
        "preset_mode",
        Codec::own_names(config.list("preset_modes")),
    );
    let swings = [
        (true, "payload_oscillation_on", "oscillate_on"),
        (false, "payload_oscillation_off", "oscillate_off"),
    ];
    config.wire(entity, Field::Oscillating, "oscillation", config.names(&swings));
}

fn thermostat(entity: &mut Entity, config: &Config) {
    let usual = match entity.is("climate") {
        true => json!(["auto", "off", "cool", "heat", "dry", "fan_only"]),
        false => {
            json!(["off", "eco", "electric", "gas", "heat_pump", "high_demand", "performance"])
        }
    };
    let modes = config.or("modes", usual);
    config.wire(
        entity,
        Field::State,
        "mode",
        Codec::own_names(modes.as_array().map_or(&[], Vec::as_slice)),
    );
    // Home Assistant adds "none" to every list.
    let presets = [config.list("preset_modes"), &[json!("none")]].concat();
    config.wire(entity, Field::Preset, "preset_mode", Codec::own_names(&presets));
    let current = ["current_temperature_topic", "current_temperature_template"];
    config.read(entity, Field::Temperature, current, Codec::ANY_NUMBER);
    let range =
        Codec::Number(config.number("min_temp", f64::MIN)..=config.number("max_temp", f64::MAX));
    if config.has("temperature_command_topic") {
        config.wire(entity, Field::Target, "temperature", range);
    } else {
        config.wire(entity, Field::Target, "temperature_low", range.clone());
        config.wire(entity, Field::CoolTarget, "temperature_high", range);
    }
    entity
        .facts
        .push(("unit", config.text("temperature_unit").map(|unit| format!("°{unit}")).into()));
}

/// Jarvis has no code to give, so it leaves out what needs one.
fn alarm_orders(config: &Config) -> Codec {
    let orders = [
        ("disarmed", "payload_disarm", "DISARM"),
        ("armed_home", "payload_arm_home", "ARM_HOME"),
        ("armed_away", "payload_arm_away", "ARM_AWAY"),
        ("armed_night", "payload_arm_night", "ARM_NIGHT"),
    ];
    let needs_code = |key| config.has("code") && config.get(key) != false;
    let features = config.list("supported_features");
    let is_offered = |(state, ..): &(&str, &str, &str)| match state.strip_prefix("armed_") {
        Some(way) => {
            !needs_code("code_arm_required")
                && (features.is_empty() || features.contains(&json!(format!("arm_{way}"))))
        }
        None => !needs_code("code_disarm_required"),
    };
    config.names(&orders.into_iter().filter(is_offered).collect::<Vec<_>>())
}
