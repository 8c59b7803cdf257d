use jarvis_fuzz::{check_replies, exercise};

use super::*;

fn resources() -> Value {
    let light = |id: &str| {
        json!({
            "type": "light", "id": id, "owner": {"rid": "d"}, "metadata": {"name": id},
            "on": {"on": true}, "dimming": {"brightness": 40.5},
            "color": {"xy": {"x": 0.3, "y": 0.4}},
            "color_temperature":
                {"mirek": 300, "mirek_schema": {"mirek_minimum": 153, "mirek_maximum": 454}},
        })
    };
    let plain =
        |id| json!({"type": "light", "id": id, "owner": {"rid": "e"}, "metadata": {"name": id}});
    let group = json!([{"rtype": "grouped_light", "rid": "g"}]);
    json!([
        light("a"),
        light("b"),
        plain("c"),
        {"type": "scene", "id": "s", "metadata": {"name": "Relax"}, "group": {"rid": "r"}},
        {"type": "room", "id": "r", "metadata": {"name": "Den"}, "children": [{"rid": "d"}], "services": group},
        {"type": "bridge_home", "services": group},
        {"type": "device", "id": "d", "product_data": {"product_name": "Bulb"}},
        {"type": "zigbee_connectivity", "owner": {"rid": "d"}, "status": "connected"},
    ])
}

#[test]
fn fuzz_hue() {
    let seed = json!({
        "config": {"bridgeid": "B1", "mac": "00:17:88:00:00:01"},
        "api": [{"success": {"username": "key"}, "error": {"type": 7, "description": "no"}}],
        "resources": resources(),
        "change": {"data": [], "errors": [{"description": null}]},
    });
    check_replies([seed], |host, replies| {
        host.on_http(move |request| {
            let body = match request.url.rsplit('/').next().unwrap_or_default() {
                _ if request.method == "PUT" => replies.bytes("change"),
                name @ ("config" | "api") => replies.bytes(name),
                kind => {
                    let mut data = replies.json("resources");
                    if let Some(all) = data.as_array_mut().filter(|_| kind != "resource") {
                        all.retain(|resource| resource["type"] == kind);
                    }
                    json!({"data": data}).to_string().into_bytes()
                }
            };
            let mut response = http::Response::new(200, body);
            response.certificate = Some("c".to_owned());
            Ok(response)
        });
        if let Err(error) = Hue.pair("10.0.0.1", None) {
            assert!(error.message.chars().count() < 400, "{error}");
            assert_eq!(Hue.discover(None), Ok(Vec::new()), "a failed pairing keeps nothing");
        }
        exercise(&mut Hue)
    });
}
