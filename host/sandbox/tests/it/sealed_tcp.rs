//! A sealed secret is framed for its TCP server, goes to no other, and is not read back.

use serde_json::{Value, json};

use crate::secrets::sealed_to;
use crate::support::servers::Server;
use crate::support::{Rig, assert_contains};

const KEY: &str = r#"zebra "7"\"#;

fn rig(own: &Server, other: &Server) -> Rig {
    let rig = sealed_to(&format!("mqtt://{}", own.address), &other.address.to_string());
    rig.home.set("KEY", KEY);
    rig
}

fn script(server: &Server, lines: Value) -> Value {
    json!({"do": "net.tcp-script", "to": server.address.to_string(), "lines": lines})
}

#[tokio::test]
async fn each_encoding_frames_the_value_and_what_comes_back_is_blank() {
    let long = "x".repeat(200);
    for (frame, sent, read) in [
        (json!("<$KEY$>"), format!("<{KEY}>").into_bytes(), "<**********>"),
        (json!({"quoted": "$KEY$"}), br#""zebra \"7\"\\""#.into(), r#""*************""#),
        (
            json!({"base64": ["me:", "$KEY$"]}),
            b"bWU6emVicmEgIjciXA==".into(),
            "bWU6*************A==",
        ),
        (
            json!({"varint": [{"u16": "$KEY$"}, long]}),
            [b"\xd4\x01\x00\x0a", KEY.as_bytes(), long.as_bytes()].concat(),
            "\x00\x0a**********x",
        ),
    ] {
        let own = Server::echo().await;
        let answers = rig(&own, &own).ok(script(&own, json!([frame, sent.len()]))).await;
        assert_eq!(own.seen().concat(), sent.escape_ascii().to_string());
        assert_contains(answers[1].as_str().unwrap(), read);
    }
}

#[tokio::test]
async fn small_reads_and_other_connections_show_no_more() {
    let own = Server::echo().await;
    let rig = rig(&own, &own);
    let answers = rig.ok(script(&own, json!(["$KEY$", 1, 4, 5]))).await;
    assert_eq!(answers, json!([null, "*", "****", "*****"]));
    let repeated = json!({"do": "net.tcp", "to": own.address.to_string(), "text": KEY});
    assert_eq!(rig.ok(repeated).await, "**********");
}

#[tokio::test]
async fn the_value_goes_to_no_other_server_and_is_never_encoded_twice() {
    let (own, other) = (Server::echo().await, Server::echo().await);
    let rig = rig(&own, &other);
    let denial = rig.refused("denied", script(&other, json!([["a", {"u16": "$KEY$"}]]))).await;
    assert_contains(denial, "may not send the secret KEY");
    rig.refused("invalid", script(&own, json!([{"base64": {"u16": {"base64": "$KEY$"}}}]))).await;
    rig.refused("invalid", script(&own, json!([{"quoted": "$KEY$\r\n"}]))).await;
    rig.refused("limit", script(&own, json!([vec!["$KEY$"; 65]]))).await;
    assert_eq!([own.seen(), other.seen()].concat(), [""; 0]);
}

#[tokio::test]
async fn tls_starts_late_and_carries_the_value_only_under_a_checked_certificate() {
    let (own, pin) = Server::echo_after_starttls().await;
    let rig = rig(&own, &own);
    let login = |pin: &str| script(&own, json!([2, {"tls": pin}, "$KEY$", 10]));
    assert_contains(rig.refused("unreachable", login(&"0".repeat(64))).await, "pinned");
    assert_contains(rig.refused("denied", login("any")).await, "not checked");
    rig.refused("invalid", script(&own, json!([2, {"tls": pin}, {"tls": pin}]))).await;
    assert_eq!(own.seen(), [""; 0]);
    assert_eq!(rig.ok(login(&pin)).await, json!(["go", null, null, "**********"]));
    assert_eq!(own.seen().concat(), KEY.as_bytes().escape_ascii().to_string());
    // The "o" came in the clear, so it must not pass for something that came encrypted.
    let early = rig.ok(script(&own, json!([1, {"tls": pin}, "hi", 2]))).await;
    assert_eq!(early, json!(["g", null, null, "hi"]));
}
