//! The requests of newer Kasa devices, which TP-Link calls SMART and which Tapo shares.

use base64::prelude::{BASE64_STANDARD, Engine};
use jarvis_sdk::light::Change;
use jarvis_sdk::prelude::*;

use crate::unit::{self, Form, SPEED_STEP, Unit, text};

pub fn read() -> Value {
    json!({"method": "get_device_info"})
}

pub fn read_outlets(already_read: usize) -> Value {
    json!({"method": "get_child_device_list", "params": {"start_index": already_read}})
}

/// The device itself, and whether it is a strip, which has no power state of its own.
pub fn whole(reply: &Value) -> Option<(Unit, bool)> {
    let info = &reply["result"];
    Some((describe(info, unit::mac(&info["mac"])?), info["device_on"].is_null()))
}

fn describe(info: &Value, mac: String) -> Unit {
    let speed = info["fan_speed_level"].as_u64();
    let (kind, brightness) = (text(&info["type"]), info["brightness"].as_u64());
    let bound = |at: usize| u32::try_from(info["color_temp_range"][at].as_u64()?).ok();
    let range = bound(0).zip(bound(1));
    Unit {
        name: nickname(info),
        model: text(&info["model"]),
        mac,
        child: None,
        form: match brightness {
            _ if speed.is_some() => Form::Fan,
            Some(_) if kind.ends_with("BULB") => Form::Bulb,
            Some(_) => Form::Dimmer,
            None if kind.ends_with("SWITCH") => Form::WallSwitch,
            None => Form::Outlet,
        },
        is_on: info["device_on"] == true,
        brightness,
        speed,
        tint: info["hue"].is_number().then(|| unit::tint(info)),
        kelvin: info["color_temp"].as_u64().unwrap_or_default(),
        whites: range.filter(|(low, high)| low < high).map(|(low, high)| low..=high),
    }
}

/// One page of a strip's outlets or a switch's dimmer and fan, and how many there are in all.
pub fn outlets(strip: &Unit, reply: &Value) -> Option<(Vec<Unit>, u64)> {
    let outlet = |info: &Value| {
        let child = Some(info["device_id"].as_str()?.to_owned());
        let unit = Unit { child, model: strip.model.clone(), ..describe(info, strip.mac.clone()) };
        info["device_on"].is_boolean().then_some(unit)
    };
    let page = reply["result"]["child_device_list"].as_array()?.iter().filter_map(outlet).collect();
    Some((page, reply["result"]["sum"].as_u64().unwrap_or_default()))
}

fn nickname(info: &Value) -> String {
    let bytes = BASE64_STANDARD.decode(text(&info["nickname"])).unwrap_or_default();
    String::from_utf8_lossy(&bytes).into_owned()
}

pub fn write(unit: &Unit, change: Change) -> Value {
    let mut fields = match (unit.form, change) {
        (Form::Fan, Change::Brightness(percent)) => {
            json!({"fan_speed_level": (percent as u64).div_ceil(SPEED_STEP)})
        }
        _ => unit::light_fields(change),
    };
    fields["device_on"] = (change != Change::Off).into();
    let request = json!({"method": "set_device_info", "params": fields});
    match &unit.child {
        Some(child) => json!({
            "method": "control_child", "params": {"device_id": child, "requestData": request},
        }),
        None => request,
    }
}

/// The device's error code, or that of the outlet that it passed the request to.
pub fn code(reply: &Value) -> Option<i64> {
    let outlet = reply["result"]["responseData"]["error_code"].as_i64().unwrap_or(0);
    reply["error_code"].as_i64().map(|code| if code == 0 { outlet } else { code })
}
