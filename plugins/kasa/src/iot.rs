//! The requests of the original Kasa devices, which TP-Link calls IOT.

use std::ops::RangeInclusive;

use jarvis_sdk::light::Change;
use jarvis_sdk::prelude::*;

use crate::unit::{self, Form, Unit, text};

pub fn read() -> Value {
    json!({"system": {"get_sysinfo": {}}})
}

/// `None` if this is no answer to [`read`] from a device that can be switched.
pub fn units(reply: &Value) -> Option<Vec<Unit>> {
    let info = &reply["system"]["get_sysinfo"];
    let whole = Unit {
        name: text(&info["alias"]),
        model: text(&info["model"]),
        mac: unit::mac(&info["mac"]).or_else(|| unit::mac(&info["mic_mac"]))?,
        ..Unit::default()
    };
    if let Some(children) = info["children"].as_array() {
        let outlet = |child: &Value| {
            let id = child["id"].as_str()?;
            // Some strips leave their own id off the front.
            let id = if id.len() <= 2 { text(&info["deviceId"]) + id } else { id.to_owned() };
            let (name, is_on) = (text(&child["alias"]), child["state"].as_u64()? != 0);
            Some(Unit { name, child: Some(id), is_on, ..whole.clone() })
        };
        return children.iter().map(outlet).collect();
    }
    if let Some(power) = info["light_state"]["on_off"].as_u64() {
        let state = &info["light_state"];
        let light = state.get("dft_on_state").filter(|_| power == 0).unwrap_or(state);
        let has = |ability: &str| info[ability] == 1;
        return Some(vec![Unit {
            form: if info["length"].is_null() { Form::Bulb } else { Form::LightStrip },
            is_on: power != 0,
            brightness: has("is_dimmable").then(|| light["brightness"].as_u64().unwrap_or(100)),
            tint: has("is_color").then(|| unit::tint(light)),
            kelvin: light["color_temp"].as_u64().unwrap_or_default(),
            whites: has("is_variable_color_temp").then(|| whites(&whole.model)),
            ..whole
        }]);
    }
    let brightness = info["brightness"].as_u64();
    let form = match brightness {
        Some(_) => Form::Dimmer,
        None if text(&info["dev_name"]).contains("Switch") => Form::WallSwitch,
        None => Form::Outlet,
    };
    Some(vec![Unit { form, brightness, is_on: info["relay_state"].as_u64()? != 0, ..whole }])
}

/// A bulb does not report its range.
fn whites(model: &str) -> RangeInclusive<u32> {
    match model.split('(').next().unwrap_or_default() {
        "KL120" if model.contains("US") => 2700..=5000,
        "KL120" | "LB120" => 2700..=6500,
        "KL125" => 2500..=6500,
        _ => 2500..=9000,
    }
}

pub fn writes(unit: &Unit, change: Change) -> Vec<Value> {
    let power = u8::from(change != Change::Off);
    let mut fields = unit::light_fields(change);
    let (service, method) = match unit.form {
        Form::Bulb => ("smartlife.iot.smartbulb.lightingservice", "transition_light_state"),
        Form::LightStrip => ("smartlife.iot.lightStrip", "set_light_state"),
        Form::Outlet | Form::WallSwitch | Form::Dimmer | Form::Fan => {
            let mut relay = json!({"system": {"set_relay_state": {"state": power}}});
            if let Some(child) = &unit.child {
                relay["context"] = json!({"child_ids": [child]});
            }
            let level = json!({"smartlife.iot.dimmer": {"set_brightness": fields}});
            let is_level = matches!(change, Change::Brightness(_));
            return if is_level { vec![level, relay] } else { vec![relay] };
        }
    };
    fields["on_off"] = power.into();
    // Otherwise a bulb that was off comes on as it last was, whatever else is asked.
    fields["ignore_default"] = u8::from(change != Change::On).into();
    vec![json!({service: {method: fields}})]
}

/// The error code for this request, if the reply is to it.
pub fn code(request: &Value, reply: &Value) -> Option<i64> {
    let (service, methods) = request.as_object()?.iter().find(|(key, _)| *key != "context")?;
    let answer = &reply[service];
    match answer.get(methods.as_object()?.keys().next()?) {
        Some(result) => result.is_object().then(|| result["err_code"].as_i64().unwrap_or(0)),
        None => answer["err_code"].as_i64().filter(|code| *code != 0),
    }
}
