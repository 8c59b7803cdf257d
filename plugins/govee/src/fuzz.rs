use jarvis_fuzz::{check_replies, exercise};

use super::*;

#[test]
fn fuzz_govee() {
    let ability = |instance: &str| {
        let range = json!({"range": {"min": 2000, "max": 9000}});
        json!({"instance": instance, "state": {"value": 100}, "parameters": range})
    };
    let abilities = ["powerSwitch", "brightness", "colorRgb", "colorTemperatureK"].map(ability);
    let listed = json!({
        "sku": "H1", "device": "A:1", "deviceName": "Strip", "type": "devices.types.light",
        "capabilities": abilities,
    });
    let status = json!({
        "onOff": 1, "brightness": 50, "color": {"r": 255, "g": 0, "b": 0}, "colorTemInKelvin": 0,
    });
    let seed = json!({
        "scan": {"msg": {"cmd": "scan", "data": {"device": "B:2", "sku": "H6008"}}},
        "devStatus": {"msg": {"cmd": "devStatus", "data": status}},
        "devices": {"code": 200, "data": [listed]},
        "state": {"code": 200, "payload": listed},
        "control": {"code": 200, "msg": "ok", "capability": {"state": {"status": "success"}}},
        "headers": {"API-RateLimit-Remaining": "9", "API-RateLimit-Reset": "1803902460"},
    });
    check_replies([seed], |host, replies| {
        host.set_sealed("GOVEE_API_KEY", "key");
        host.set_setting("CLOUD_URL", "https://govee.example");
        let (cloud, headers) = (replies.clone(), replies.json("headers"));
        host.on_http(move |request| {
            let body = cloud.bytes(request.url.rsplit('/').next().unwrap_or_default());
            let headers = headers.as_object().into_iter().flatten();
            let text = |value: &Value| value.as_str().map_or(value.to_string(), str::to_owned);
            let mut response = http::Response::new(200, body);
            response.headers.extend(headers.map(|(name, value)| (name.clone(), text(value))));
            Ok(response)
        });
        host.on_udp(move |_, request| {
            let request: Value = serde_json::from_slice(request).expect("a request is JSON");
            let bytes = replies.bytes(request["msg"]["cmd"].as_str().unwrap_or_default());
            vec![udp::Datagram { peer: "10.0.0.1:4003".to_owned(), bytes }]
        });
        exercise(&mut Govee)
    });
}
