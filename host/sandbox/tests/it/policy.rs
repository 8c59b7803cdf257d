//! No protocol skips the network policy. The rules themselves are tested beside their code.

use serde_json::{Value, json};

use crate::support::servers::Server;
use crate::support::{Rig, assert_contains, manifest};

/// A step for each protocol, and the scheme of the rule that it needs.
fn every_protocol(address: &str) -> [(Value, &'static str); 7] {
    let step = |behaviour, to: String| json!({"do": behaviour, "to": to, "text": "hi"});
    [
        (step("net.http", format!("http://{address}/")), "http"),
        (step("net.http", format!("https://{address}/")), "https"),
        (step("net.http-body", format!("http://{address}")), "http"),
        (step("net.websocket", format!("ws://{address}/")), "ws"),
        (step("net.websocket", format!("wss://{address}/")), "wss"),
        (step("net.tcp", address.to_owned()), "tcp"),
        (step("net.udp", address.to_owned()), "udp"),
    ]
}

const WHOLE_INTERNET: &str = "[permissions]
    network = ['http://*:*', 'https://*:*', 'ws://*:*', 'wss://*:*', 'tcp://*:*', 'udp://*:*', 'lan']";

#[tokio::test]
async fn a_name_that_no_rule_covers_is_not_even_looked_up() {
    let rig =
        Rig::new("[permissions]\nnetwork = ['udp://other.test:9', 'https://api.test', 'lan']");
    for (step, scheme) in every_protocol("api.test:9") {
        let line = format!(r#"`network = ["{scheme}://api.test:9"]`"#);
        assert_contains(rig.refused("denied", step).await, &line);
    }
    assert!(rig.looked_up.lock().unwrap().is_empty());
    assert_eq!(rig.home.recorded("denied").len(), 7);
}

#[tokio::test]
async fn neither_the_internet_nor_the_lan_includes_this_machine() {
    let (rig, server) = (Rig::new(WHOLE_INTERNET), Server::echo().await);
    for host in
        ["rebound.test", "localhost", "127.0.0.1", "0x7f.1", "2130706433", "[::ffff:7f00:1]"]
    {
        for (step, _) in every_protocol(&format!("{host}:{}", server.address.port())) {
            assert_contains(rig.refused("denied", step).await, "which is this machine");
        }
    }
    assert_eq!(server.connections(), 0);
}

#[tokio::test]
async fn the_hosts_own_api_is_out_of_reach_even_through_a_setting() {
    let server = Server::http().await;
    let rig = Rig::pointed_at(&server.address.to_string());
    rig.sandbox.protect(server.address);
    for (step, _) in every_protocol(&server.address.to_string()) {
        assert_contains(rig.refused("denied", step).await, "Jarvis itself");
    }
    assert_eq!(server.connections(), 0);
}

#[tokio::test]
async fn a_plugin_cannot_choose_the_address_in_its_own_setting() {
    let server = Server::http().await;
    let (url, head) =
        (server.url("/"), "[permissions]\nnetwork = ['setting:S']\n[[settings]]\nkey = 'S'");
    let get = json!({"do": "net.http", "to": url});

    let writable = Rig::new(&format!("{head}\nwritable = true"));
    writable.ok(json!({"do": "host.setting-set", "key": "S", "text": url})).await;
    writable.refused("denied", get.clone()).await;
    let by_default = Rig::new(&format!("{head}\ndefault = '{url}'"));
    by_default.refused("denied", get.clone()).await;
    assert_eq!(server.connections(), 0);

    by_default.home.set("S", &url);
    assert_eq!(by_default.ok(get).await["status"], 200);
}

#[tokio::test]
async fn a_revoked_rule_is_named_as_such() {
    let asking = manifest("[permissions]\nnetwork = ['https://*.api.test']");
    let rig = Rig::with(asking, &["network:https://*.api.test"], [127, 0, 0, 1].into());
    let denial = rig.refused("denied", json!({"do": "net.http", "to": "https://a.api.test"})).await;
    assert_contains(denial, r#"`network = ["https://*.api.test"]` has been revoked"#);
}

#[tokio::test]
async fn a_driver_reaches_the_address_that_the_user_named_and_no_other() {
    let (named, other) = (Server::echo().await, Server::echo().await);
    let rig = Rig::new("[permissions]\nnetwork = ['tcp://lan:9999']");
    let talk =
        |server: &Server| json!({"do": "net.tcp", "to": server.address.to_string(), "text": "hi"});
    rig.plugin.discover(rig.home.services(), Some(&named.address.to_string())).await.unwrap();
    assert_eq!(rig.drive(talk(&named)).await, Ok(json!("denied")));

    rig.home.named.lock().unwrap().push(named.address.to_string());
    assert_eq!(rig.drive(talk(&named)).await, Ok(json!("hi")));
    assert_eq!(rig.drive(talk(&other)).await, Ok(json!("denied")));
}

#[tokio::test]
async fn a_flood_of_denials_leaves_a_short_record() {
    let rig = Rig::new("");
    let urls: Vec<_> = (0..100).map(|site| format!("http://{site}x.test")).collect();
    let answers = rig.ok(json!({"do": "net.http-all", "to": urls.join(" ")})).await;
    assert_eq!(answers, json!(vec!["denied"; 100]));
    assert_eq!(rig.home.recorded("denied").len(), 8);
}
