use base64::prelude::{BASE64_STANDARD, Engine};
use jarvis_fuzz::{Replies, check_replies, exercise};
use jarvis_sdk::testing::FakeHost;
use jarvis_sdk::udp::Datagram;
use md5::Md5;
use sha2::{Digest, Sha256};

use super::*;
use crate::block::Cipher;
use crate::klap::cipher::{Keys, SEED_BYTES};
use crate::passthrough::{Channel, Session};

const MAC: &str = "AA-00-00-00-00-01";

fn reply_to(request: &Value, replies: &Replies) -> Value {
    match request["method"].as_str() {
        Some(method) => replies.json(method),
        None if *request == iot::read() => replies.json("info"),
        None => replies.json("change"),
    }
}

#[test]
fn fuzz_kasa_legacy() {
    let light = json!({"on_off": 0, "dft_on_state": {"hue": 9, "saturation": 80, "brightness": 5}});
    let seeds = [
        json!({"alias": "Fan", "mac": MAC, "relay_state": 1, "brightness": 40}),
        json!({"mac": MAC, "deviceId": "80", "children": [{"id": "00", "state": 1, "alias": "A"}]}),
        json!({
            "mic_mac": MAC, "model": "KL120(US)", "light_state": light,
            "is_color": 1, "is_dimmable": 1, "is_variable_color_temp": 1,
        }),
    ];
    let done = json!({"err_code": 0});
    let change = json!({
        "system": {"set_relay_state": done},
        "smartlife.iot.dimmer": {"set_brightness": done},
        "smartlife.iot.smartbulb.lightingservice": {"transition_light_state": done},
    });
    let seeds =
        seeds.map(|info| json!({"info": {"system": {"get_sysinfo": info}}, "change": change}));
    check_replies(seeds, |host, replies| {
        let over_tcp = replies.clone();
        host.on_udp(move |_, request| {
            let Some(request) = legacy::unscramble(request) else { return Vec::new() };
            let bytes = legacy::scramble(&reply_to(&request, &replies));
            vec![Datagram { peer: "10.0.0.1:9999".to_owned(), bytes }]
        });
        host.on_tcp(move |_, request| {
            let request = legacy::unscramble(&request[4..]).expect("a request can be read");
            let reply = legacy::scramble(&reply_to(&request, &over_tcp));
            [&(reply.len() as u32).to_be_bytes(), &reply[..]].concat()
        });
        exercise(&mut Kasa::default())
    });
}

#[test]
fn fuzz_kasa_klap() {
    let bulb = json!({
        "mac": MAC, "nickname": "RmFu", "type": "SMART.KASABULB", "device_on": true,
        "brightness": 70, "hue": 1, "saturation": 50, "color_temp_range": [2500, 6500],
    });
    let seeds = [bulb, json!({"mac": MAC, "model": "KP303"})].map(|info| {
        let scheme = json!({"encrypt_type": "KLAP", "http_port": 80, "is_support_https": false});
        let outlets = json!([
            {"device_id": "8000", "device_on": false, "nickname": "QQ==", "brightness": 5},
            {"device_id": "8001", "device_on": true, "fan_speed_level": 2},
        ]);
        json!({
            "probe": {"result": {"device_type": "SMART.KASAPLUG", "mgt_encrypt_schm": scheme}},
            "get_device_info": {"error_code": 0, "result": info},
            "get_child_device_list":
                {"error_code": 0, "result": {"child_device_list": outlets, "sum": 2}},
            "set_device_info": {"error_code": 0},
            "control_child": {"error_code": 0, "result": {"responseData": {"error_code": 0}}},
        })
    });
    check_replies(seeds, |host, replies| {
        serve_klap(host, replies.clone());
        host.on_udp(move |_, _| {
            let bytes = [vec![0; 16], replies.bytes("probe")].concat();
            vec![Datagram { peer: "10.0.0.1:20002".to_owned(), bytes }]
        });
        exercise(&mut Kasa::default())
    });
}

/// From the login on, since RSA would make each try too slow.
#[test]
fn fuzz_kasa_aes() {
    const CIPHER: Cipher = Cipher { key: [1; 16], iv: [2; 16] };
    let wrapped = |reply: String| json!({"error_code": 0, "result": {"response": reply}});
    let login = json!({"error_code": 0, "result": {"token": "A1"}}).to_string();
    let info = json!({"error_code": 0, "result": {"mac": MAC, "device_on": true}}).to_string();
    let login = BASE64_STANDARD.encode(CIPHER.seal(login.as_bytes()));
    check_replies([json!({"login": wrapped(login), "info": wrapped(info)})], |_, replies| {
        let mut transaction = Transaction::new("10.0.0.1:80".to_owned(), Protocol::Smart, None);
        let channel = Channel { cookie: String::new(), cipher: CIPHER };
        let session = Session::LoggingIn { channel, login: Value::Null, refusals: 0 };
        let response = |name| http::Response::new(200, replies.bytes(name));
        if let Ok(session @ Session::Open { .. }) =
            session.next(&response("login"), &mut transaction)
        {
            let url = session.request(&transaction).url;
            let token =
                url.strip_prefix("http://10.0.0.1:80/app?token=").expect("the address is kept");
            assert!(!token.contains(['&', '#', ' ']), "{url}");
            session.next(&response("info"), &mut transaction).ok();
        }
        transaction.result.is_some_and(|units| units.is_ok())
    });
}

/// A device with the factory's empty account.
fn serve_klap(host: &FakeHost, replies: Replies) {
    let account = Md5::digest(Md5::digest("").repeat(2));
    let mut keys = Keys::derive(&[]);
    host.on_http(move |request| {
        let body = match request.url.split_once("?seq=") {
            Some((_, sequence)) => {
                keys.sequence = sequence.parse()?;
                let plain = keys.open(&request.body).expect("a request can be opened");
                keys.sequence = keys.sequence.wrapping_sub(1);
                let reply = reply_to(&serde_json::from_slice(&plain)?, &replies);
                keys.seal(reply.to_string().as_bytes())
            }
            None if request.url.ends_with("handshake1") => {
                let (theirs, own) = (&request.body[..], &[7; SEED_BYTES][..]);
                keys = Keys::derive(&[theirs, own, &account].concat());
                [own, &Sha256::digest([theirs, &account].concat())].concat()
            }
            None => Vec::new(),
        };
        let mut response = http::Response::new(200, body);
        response.headers.push(("Set-Cookie".to_owned(), "TP_SESSIONID=1;TIMEOUT=9".to_owned()));
        Ok(response)
    });
}
