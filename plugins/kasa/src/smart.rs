//! The requests of newer Kasa devices, which TP-Link calls SMART and which Tapo shares.

use base64::prelude::{BASE64_STANDARD, Engine};
use jarvis_sdk::light::Change;
use jarvis_sdk::prelude::*;

use crate::unit::{self, Form, Unit, text};

pub fn read() -> Value {
    json!({"method": "get_device_info"})
}

pub fn read_outlets(already_read: usize) -> Value {
    json!({"method": "get_child_device_list", "params": {"start_index": already_read}})
}

/// The device itself, and whether it is a strip, which has no power state of its own.
pub fn whole(reply: &Value) -> Option<(Unit, bool)> {
    let info = &reply["result"];
    let (kind, brightness) = (text(&info["type"]), info["brightness"].as_u64());
    let bound = |at: usize| u32::try_from(info["color_temp_range"][at].as_u64()?).ok();
    let range = bound(0).zip(bound(1));
    let unit = Unit {
        name: nickname(info),
        model: text(&info["model"]),
        mac: unit::mac(&info["mac"])?,
        child: None,
        form: match brightness {
            Some(_) if kind.ends_with("BULB") => Form::Bulb,
            Some(_) => Form::Dimmer,
            None if kind.ends_with("SWITCH") => Form::WallSwitch,
            None => Form::Outlet,
        },
        is_on: info["device_on"] == true,
        brightness,
        tint: info["hue"].is_number().then(|| unit::tint(info)),
        kelvin: info["color_temp"].as_u64().unwrap_or_default(),
        whites: range.filter(|(low, high)| low < high).map(|(low, high)| low..=high),
    };
    Some((unit, info["device_on"].is_null()))
}

/// One page of a strip's outlets, and how many there are in all.
pub fn outlets(strip: &Unit, reply: &Value) -> Option<(Vec<Unit>, u64)> {
    let outlet = |info: &Value| {
        let child = Some(info["device_id"].as_str()?.to_owned());
        let is_on = info["device_on"].as_bool()?;
        Some(Unit { name: nickname(info), child, is_on, ..strip.clone() })
    };
    let page = reply["result"]["child_device_list"].as_array()?.iter().filter_map(outlet).collect();
    Some((page, reply["result"]["sum"].as_u64().unwrap_or_default()))
}

fn nickname(info: &Value) -> String {
    let bytes = BASE64_STANDARD.decode(text(&info["nickname"])).unwrap_or_default();
    String::from_utf8_lossy(&bytes).into_owned()
}

pub fn write(unit: &Unit, change: Change) -> Value {
    let mut fields = unit::light_fields(change);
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
