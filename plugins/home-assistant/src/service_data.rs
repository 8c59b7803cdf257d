//! What a service is given for an action.

use jarvis_sdk::prelude::*;
use jarvis_sdk::{message, wording};

use crate::entity::Entity;
use crate::login;
use crate::services::VOLUME_SET;

/// Stands in for a limit that a thermostat does not give.
const MOST_DEGREES: f64 = 1_000.0;

pub fn for_light(entity: &Entity, action: &Action) -> Result<(&'static str, Value)> {
    let data = match light::Change::of(action, Some(&entity.reading("")))? {
        light::Change::Off => return Ok(("turn_off", json!({}))),
        light::Change::On => json!({}),
        light::Change::Brightness(percent) => json!({"brightness_pct": percent}),
        light::Change::Color(tint) => json!({"hs_color": [tint.hue, tint.saturation * 100.0]}),
        light::Change::White(kelvin) => {
            let limit = |name| entity.number(name).map(|kelvin| kelvin as u32);
            if let Some((low, high)) =
                limit("min_color_temp_kelvin").zip(limit("max_color_temp_kelvin"))
            {
                light::check_kelvin(kelvin, low..=high)?;
            }
            json!({"color_temp_kelvin": kelvin})
        }
    };
    Ok(("turn_on", data))
}

pub fn for_other(
    service: &'static str,
    entity: &Entity,
    action: &Action,
) -> Result<(&'static str, Value)> {
    let percent = || action.number().map(|number| number.round().clamp(0.0, 100.0) as u8);
    let volume = |level: f64| ("volume_set", json!({"volume_level": level.clamp(0.0, 1.0)}));
    let data = match service {
        "set_percentage" => json!({"percentage": percent()?}),
        "set_cover_position" | "set_valve_position" => json!({"position": percent()?}),
        "set_cover_tilt_position" => json!({"tilt_position": percent()?}),
        "set_temperature" => temperature(entity, action.number()?)?,
        "set_hvac_mode" => json!({"hvac_mode": action.text()?}),
        "set_operation_mode" => json!({"operation_mode": action.text()?}),
        "set_preset_mode" => json!({"preset_mode": action.text()?}),
        "set_mode" => json!({"mode": action.text()?}),
        "select_source" => json!({"source": action.text()?}),
        "select_option" => json!({"option": action.text()?}),
        "set_value" => json!({"value": action.number()?}),
        "oscillate" => json!({"oscillating": action.value != false}),
        "media_seek" => json!({"seek_position": seek_position(entity, action)?}),
        // A blind that can only open and close its slats.
        "open_cover_tilt" if action.name == "set_tilt" => match percent()? {
            0 => return Ok(("close_cover_tilt", json!({}))),
            100 => json!({}),
            _ => return Err(Error::unsupported(message!("open-or-closed"))),
        },
        _ if entity.domain() == "alarm_control_panel" => code(entity, action)?,
        "volume_mute" => json!({"is_volume_muted": action.name == "mute"}),
        "volume_set" => return Ok(volume(action.number()? / 100.0)),
        "volume_up" | "volume_down" => {
            let level =
                entity.number("volume_level").filter(|_| entity.features() & VOLUME_SET != 0);
            let sign = if service == "volume_up" { 1.0 } else { -1.0 };
            match level.zip(action.value.as_f64()) {
                Some((level, step)) => return Ok(volume(level + sign * step / 100.0)),
                None => json!({}),
            }
        }
        "start" if action.value.is_string() => {
            return Err(Error::unsupported(message!("whole-home-only")));
        }
        _ => json!({}),
    };
    Ok((service, data))
}

fn seek_position(entity: &Entity, action: &Action) -> Result<f64> {
    let from = if action.name == "skip" { entity.elapsed() } else { Some(0.0) };
    let from = from.ok_or_else(|| Error::unsupported(message!("no-position")))?;
    let end = entity.number("media_duration").filter(|end| *end > 0.0).unwrap_or(f64::MAX);
    Ok((from + action.number()?).clamp(0.0, end).round())
}

/// The code goes only to a panel that wants one. Without it, Home Assistant uses its default code.
fn code(panel: &Entity, action: &Action) -> Result<Value> {
    let is_wanted = panel.text("code_format").is_some()
        && (action.name == "disarm" || *panel.attribute("code_arm_required") != false);
    let code = login::alarm_code()?.filter(|_| is_wanted);
    Ok(code.map_or_else(|| json!({}), |code| json!({"code": code.to_string()})))
}

/// A thermostat that keeps a range has it moved, so that the target is in its middle.
fn temperature(entity: &Entity, target: f64) -> Result<Value> {
    let limit = |name, otherwise: f64| {
        entity.number(name).filter(|limit| limit.abs() < MOST_DEGREES).unwrap_or(otherwise)
    };
    let (lowest, highest) = (limit("min_temp", -MOST_DEGREES), limit("max_temp", MOST_DEGREES));
    if !(lowest..=highest).contains(&target) {
        let [low, high] = [lowest, highest].map(|degrees| wording::number(degrees, 1));
        let is_known = lowest > -MOST_DEGREES && highest < MOST_DEGREES;
        return Err(Error::unsupported(if is_known {
            message!("out-of-range", low, high)
        } else {
            message!("too-far")
        }));
    }
    Ok(match entity.target_range() {
        Some((low, high)) => json!({
            "target_temp_low": (target - (high - low) / 2.0).max(lowest),
            "target_temp_high": (target + (high - low) / 2.0).min(highest),
        }),
        None => json!({"temperature": target}),
    })
}
