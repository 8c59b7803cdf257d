use jarvis_fuzz::{check_replies, exercise};
use jarvis_sdk::prelude::*;
use jarvis_sdk::websocket::Message;

use crate::driver::Harmony;

#[test]
fn fuzz_harmony() {
    let answer = |data: Value| json!({"code": 200, "msg": "OK", "data": data});
    let provisioning = json!({"activeRemoteId": 42, "discoveryServer": "https://svcs.example/x"});
    let seed = json!({
        "provisioning": {"data": provisioning},
        "get": answer(json!({"friendlyName": "Hub", "configVersion": 1})),
        "config": answer(crate::tests::config()),
        "getCurrentActivity": answer(json!({"result": "7"})),
        "runactivity": answer(json!({})),
        "holdAction": {"type": "harmony.engine?startActivityFinished", "id": 0, "data": {"activityId": 7}},
    });
    check_replies([seed], |host, replies| {
        let target = "urn:myharmony-com:device:harmony:1";
        let announcement = discovery::Announcement::new("10.0.0.5:1900").with_header("st", target);
        host.add_announcement(target, announcement);
        let provisioning = replies.bytes("provisioning");
        host.on_http(move |_| Ok(http::Response::new(200, provisioning.clone())));
        host.on_websocket(move |url, message| {
            assert!(url.starts_with("ws://10.0.0.5:8088/?domain=") && !url.contains('#'), "{url}");
            let Some(message) = message else { return Vec::new() };
            let request = &serde_json::from_slice::<Value>(message.as_bytes()).unwrap()["hbus"];
            let command = request["cmd"].as_str().and_then(|command| command.rsplit('?').next());
            let mut reply = replies.json(command.unwrap_or_default());
            if let Some(members) = reply.as_object_mut() {
                members.entry("id").or_insert(request["id"].clone());
            }
            vec![Message::Text(reply.to_string())]
        });
        exercise(&mut Harmony::default())
    });
}
