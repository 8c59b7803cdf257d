use jarvis_fuzz::{check_replies, exercise};
use jarvis_sdk::websocket::Message;

use super::*;

fn seed(id: &str, attributes: Value) -> Value {
    let result = |result: Value| json!({"type": "result", "success": true, "result": result});
    let entry = json!({"device_id": "d", "aliases": ["Snug"], "options": {"conversation": {}}});
    let change = json!({id: {"+": {"s": "off", "a": attributes}, "-": {"a": ["color_mode"]}}});
    json!({
        "greeting": {"type": "auth_required"},
        "auth": {"type": "auth_ok", "ha_version": "2026.3.1"},
        "get_config": result(json!({"state": "RUNNING", "unit_system": {"temperature": "°C"}})),
        "get_states": result(json!([{"entity_id": id, "state": "on", "attributes": attributes}])),
        "homeassistant/expose_entity/list":
            result(json!({"exposed_entities": {id: {"conversation": true}}})),
        "homeassistant/expose_new_entities/get": result(json!({"expose_new": true})),
        "config/entity_registry/get_entries": result(json!({id: entry})),
        "config/device_registry/list": result(json!([{"id": "d", "parent_device_id": "p"}, {"id": "p", "name": "Strip", "area_id": "a"}])),
        "config/area_registry/list": result(json!([{"area_id": "a", "name": "Den", "floor_id": "f"}])),
        "config/floor_registry/list":
            {"type": "result", "success": false, "error": {"code": "unknown_command"}},
        "subscribe_entities": {"type": "event", "event": {"a": {id: {"s": "on", "a": attributes}}}},
        "subscribe_events": {"type": "event", "event": {"c": change, "r": ["fan.gone"]}},
        "call_service": {"type": "result", "success": true, "error": {"message": "Not now."}},
    })
}

#[test]
fn fuzz_home_assistant() {
    let light = json!({
        "friendly_name": "Lamp", "brightness": 200, "hs_color": [20, 80], "color_mode": "hs",
        "supported_color_modes": ["hs"], "min_color_temp_kelvin": 2000, "max_color_temp_kelvin": 6500,
    });
    let range = json!({"supported_features": 2, "target_temp_low": 18, "target_temp_high": 22, "min_temp": 7});
    let radio = json!({
        "supported_features": 2055, "volume_level": 0.4, "source_list": ["FM"], "media_position": 3,
        "media_position_updated_at": "2026-03-01T10:00:00.5+00:00",
    });
    let seeds = [
        seed("light.lamp", light),
        seed("climate.hall", range),
        seed("cover.blind", json!({"supported_features": 15, "current_position": 30})),
        seed("media_player.radio", radio),
        seed(
            "alarm_control_panel.house",
            json!({"supported_features": 7, "code_format": "number"}),
        ),
        seed("light.all", json!({"entity_id": ["light.lamp"], "supported_color_modes": ["onoff"]})),
    ];
    check_replies(seeds, |host, replies| {
        host.set_setting("HA_REST_URL", "https://home.example");
        host.set_sealed("HA_API_KEY", "token");
        host.set_sealed("HA_ALARM_CODE", "4711");
        host.on_websocket(move |_, command| {
            let read = |command: &Message| serde_json::from_slice(command.as_bytes()).ok();
            let command: Value = command.and_then(read).unwrap_or_default();
            let mut reply = replies.json(command["type"].as_str().unwrap_or("greeting"));
            if let Some(members) = reply.as_object_mut() {
                members.entry("id").or_insert(command["id"].clone());
            }
            vec![Message::Text(reply.to_string())]
        });
        exercise(&mut HomeAssistant::default())
    });
}
