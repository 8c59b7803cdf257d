//! A sealed secret reaches its server and nothing else; a sensitive value is not let slip.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};

use crate::support::servers::Server;
use crate::support::{Rig, assert_contains};

/// Every spelling of it has "zebra" in it.
const KEY: &str = r#"zebra "7"&/+<é"#;
const IN_URL: &str = "zebra%20%227%22%26%2F%2B%3C%C3%A9";

/// The plugin may reach both addresses, and the secret may go to the first.
pub fn sealed_to(own: &str, other: &str) -> Rig {
    let rig = Rig::new(
        "[permissions]\nnetwork = ['setting:OWN', 'setting:OTHER']
        [[settings]]\nkey = 'OWN'\n[[settings]]\nkey = 'OTHER'
        [[settings]]\nkey = 'KEY'\nsealed-to = ['setting:OWN']",
    );
    for (key, value) in [("OWN", own), ("OTHER", other), ("KEY", KEY)] {
        rig.home.set(key, value);
    }
    rig
}

async fn served() -> (Rig, Server, Server) {
    let (own, other) = (Server::http().await, Server::http().await);
    (sealed_to(&own.url(""), &other.url("")), own, other)
}

async fn placeholder(rig: &Rig) -> String {
    rig.ok(json!({"do": "host.placeholder", "key": "KEY"})).await.as_str().unwrap().to_owned()
}

#[track_caller]
fn assert_secret_absent(text: impl ToString) {
    assert!(!text.to_string().contains("zebra"), "{}", text.to_string());
}

#[tokio::test]
async fn the_plugin_gets_a_placeholder_that_says_nothing() {
    let (rig, twin) = (sealed_to("", ""), sealed_to("", ""));
    let read = json!({"do": "host.setting-length", "key": "KEY"});
    assert_contains(rig.refused("denied", read).await, "sealed");
    assert_ne!(placeholder(&rig).await, placeholder(&twin).await);
}

#[tokio::test]
async fn the_value_is_escaped_for_its_place_and_taken_out_of_the_answer() {
    let (rig, own, _) = served().await;
    for (kind, body, sent) in [
        ("application/json", r#"{"k":"$KEY$"}"#, json!({"k": KEY}).to_string()),
        ("application/x-www-form-urlencoded", "k=$KEY$", format!("k={IN_URL}")),
        ("text/xml", "<k>$KEY$</k>", "<k>zebra &quot;7&quot;&amp;/+&lt;é</k>".to_owned()),
        ("text/plain", "k $KEY$", format!("k {KEY}")),
    ] {
        let headers = json!({"Content-Type": kind, "Authorization": "Bearer $KEY$"});
        let to = own.url("/$KEY$?k=$KEY$");
        let step =
            json!({"do": "net.http", "method": "POST", "to": to, "headers": headers, "text": body});
        let answer = rig.ok(step).await;
        let request = own.seen().pop().unwrap();
        assert_contains(&request, &format!("POST /{IN_URL}?k={IN_URL}\n"));
        assert_contains(&request, &format!("authorization: Bearer {KEY}\n"));
        assert!(request.ends_with(&sent), "{request}");
        assert_secret_absent(&answer);
        assert_eq!(answer.to_string().matches(&placeholder(&rig).await).count(), 5, "{answer}");
    }
    assert_secret_absent(rig.ok(json!({"do": "net.http", "to": own.url("/history")})).await);
}

#[tokio::test]
async fn basic_authentication_is_filled_in_too() {
    let (rig, own, _) = served().await;
    let basic = |password: &str| format!("Basic {}", STANDARD.encode(format!("me:{password}")));
    let headers = json!({"Authorization": basic(&placeholder(&rig).await)});
    let answer = rig.ok(json!({"do": "net.http", "to": own.url("/"), "headers": headers})).await;
    assert_contains(&own.seen()[0], &basic(KEY));
    assert!(!answer.to_string().contains(&STANDARD.encode("zebra ")), "{answer}");
}

#[tokio::test]
async fn it_goes_to_no_other_address_even_one_that_the_plugin_may_reach() {
    let (rig, _, other) = served().await;
    for step in [
        json!({"do": "net.http", "to": other.url("/?$KEY$")}),
        json!({"do": "net.http", "to": other.url("/"), "headers": {"X-Key": "$KEY$"}}),
        json!({"do": "net.http", "to": other.url("/"), "text": "$KEY$"}),
        json!({"do": "net.websocket", "to": format!("ws://{}/$KEY$", other.address)}),
    ] {
        assert_contains(rig.refused("denied", step).await, "sealed-to");
    }
    assert_eq!(other.connections(), 0);
}

#[tokio::test]
async fn it_is_not_carried_over_a_redirect_elsewhere() {
    let (rig, own, other) = served().await;
    let away = own.url(&format!("/307?{}", other.url("/")));
    rig.ok(json!({"do": "net.http", "to": away, "headers": {"X-Key": "$KEY$"}})).await;
    assert_eq!(other.seen().len(), 1);
    assert_secret_absent(&other.seen()[0]);

    let in_body = json!({"do": "net.http", "method": "POST", "to": away, "text": "$KEY$"});
    let repeated_by_server = json!({"do": "net.http", "to": format!("{away}?k=$KEY$")});
    for step in [in_body, repeated_by_server] {
        assert_secret_absent(rig.refused("denied", step).await);
    }
    assert_eq!(other.connections(), 1);

    let nearby =
        json!({"do": "net.http", "to": own.url("/307?/end"), "headers": {"X-Key": "$KEY$"}});
    rig.ok(nearby).await;
    assert_contains(own.seen().pop().unwrap(), KEY);
}

#[tokio::test]
async fn a_server_cannot_turn_it_into_a_name_to_look_up() {
    let own = Server::http().await;
    let rig = Rig::new(
        "[permissions]\nnetwork = ['setting:OWN', 'http://*.test.test']
        [[settings]]\nkey = 'OWN'\n[[settings]]\nkey = 'KEY'\nsealed-to = ['setting:OWN']",
    );
    rig.home.set("OWN", &own.url(""));
    rig.home.set("KEY", "zebra-ZEBRA");
    let step = json!({"do": "net.http", "to": own.url("/302?http://$KEY$.test.test/")});
    assert_secret_absent(rig.refused("denied", step).await);
    assert_secret_absent(
        rig.looked_up.lock().unwrap().concat() + &rig.home.recorded("denied").concat(),
    );
}

#[tokio::test]
async fn it_cannot_be_fetched_back_compressed_or_in_slices() {
    let (rig, own, _) = served().await;
    let headers = json!({"Accept-Encoding": "gzip", "Range": "bytes=0-2"});
    rig.refused(
        "unsupported",
        json!({"do": "net.http", "to": own.url("/gzip"), "headers": headers}),
    )
    .await;
    assert_contains(&own.seen()[0], "accept-encoding: identity\n");
    assert!(!own.seen()[0].contains("range"));
}

#[tokio::test]
async fn a_value_cannot_add_a_header() {
    let (rig, own, _) = served().await;
    rig.home.set("KEY", "zebra\r\nX-Injected: 1");
    let step = json!({"do": "net.http", "to": own.url("/"), "headers": {"X-Key": "$KEY$"}});
    assert_secret_absent(rig.refused("invalid", step).await);
    assert_eq!(own.connections(), 0);
}

#[tokio::test]
async fn it_needs_a_checked_certificate() {
    let (server, _, hash) = Server::https_at("127.0.0.1:0").await;
    let to = format!("https://{}/$KEY$", server.address);
    let rig = sealed_to(&server.address.to_string(), "");
    rig.refused("denied", json!({"do": "net.http", "to": to, "trust": "first-use"})).await;
    assert_eq!(server.connections(), 0);
    rig.ok(json!({"do": "net.http", "to": to, "trust": hash})).await;
    assert_contains(&server.seen()[0], IN_URL);
}

#[tokio::test]
async fn websocket_messages_carry_it_and_raw_sockets_never_do() {
    let (own, other, raw) =
        (Server::websocket().await, Server::websocket().await, Server::echo().await);
    let rig = sealed_to(&own.url(""), &other.url(""));
    let sign_in = |server: &Server| json!({"do": "net.websocket", "to": format!("ws://{}", server.address), "text": r#"{"token":"$KEY$"}"#});
    assert_eq!(rig.ok(sign_in(&own)).await, json!({"token": placeholder(&rig).await}).to_string());
    assert_eq!(own.seen()[0].parse::<Value>().unwrap()["token"], KEY);
    rig.refused("denied", sign_in(&other)).await;
    assert!(other.seen().is_empty());

    let rig = sealed_to(&raw.address.to_string(), "");
    let step = json!({"do": "net.tcp", "to": raw.address.to_string(), "text": "$KEY$"});
    assert_eq!(rig.ok(step).await, placeholder(&rig).await);
}

#[tokio::test]
async fn a_sensitive_value_is_hidden_wherever_the_plugin_lets_it_slip() {
    let rig = Rig::new(
        "[permissions]\nspeak = true\nnotify = true\nllm = true
        [[settings]]\nkey = 'PASSWORD'\n[[settings]]\nkey = 'TOWN'\nsensitive = false",
    );
    rig.home.set("PASSWORD", KEY);
    rig.home.set("TOWN", "Lyon");
    for ending in ["message", "data", "error", "panic"] {
        let result = rig.run(json!({"do": "host.blurt", "key": "PASSWORD", "text": ending})).await;
        let everything =
            format!("{result:?} {:?}", ["log", "call"].map(|kind| rig.home.recorded(kind)));
        assert_contains(format!("{result:?}"), "It is [hidden], or [hidden] in a URL");
        assert_secret_absent(everything);
    }
    assert_contains(rig.ok(json!({"do": "host.blurt", "key": "TOWN"})).await, "It is Lyon");
}
