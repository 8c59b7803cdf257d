//! WebSocket, TCP, UDP, and discovery at one address.

use serde_json::json;
use tokio::net::UdpSocket;

use crate::support::servers::Server;
use crate::support::{Rig, assert_contains, responders};

#[tokio::test]
async fn each_protocol_talks_to_the_address_in_a_setting() {
    let (websocket, tcp) = (Server::websocket().await, Server::echo().await);
    let udp = responders::on_loopback(responders::echo).await;
    for (behaviour, to) in [
        ("net.websocket", format!("ws://{}/api", websocket.address)),
        ("net.tcp", tcp.address.to_string()),
        ("net.udp", udp.to_string()),
    ] {
        let step = json!({"do": behaviour, "to": to, "text": "hi"});
        assert_eq!(Rig::pointed_at(&to).ok(step).await, "hi");
    }
}

#[tokio::test]
async fn a_wait_ends_before_the_deadline_however_long_the_plugin_asks_for() {
    let server = Server::silent().await;
    let rig = Rig::new("[limits]\ntimeout-ms = 3000\n[permissions]\nnetwork = ['lan']");
    rig.home.named.lock().unwrap().push(server.address.to_string());
    let step = json!({"do": "net.tcp", "to": server.address.to_string(), "ms": u32::MAX});
    assert_eq!(rig.ok(step).await, "");
}

#[tokio::test]
async fn connections_are_limited_and_end_with_the_instance() {
    let server = Server::websocket().await;
    let rig = Rig::pointed_at(&server.address.to_string());
    let (tcp, websocket) = (server.address.to_string(), format!("ws://{}", server.address));
    for (to, most) in [(&tcp, 64), (&websocket, 8), (&tcp, 64)] {
        assert_eq!(rig.ok(json!({"do": "net.hoard", "to": to})).await, json!([most, "limit"]));
    }
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn datagrams_from_strangers_are_dropped() {
    let device = UdpSocket::bind("127.0.0.1:0").await.unwrap();
    let to = device.local_addr().unwrap().to_string();
    tokio::spawn(async move {
        let (_, plugin) = device.recv_from(&mut [0; 8]).await.unwrap();
        let stranger = UdpSocket::bind("127.0.0.2:0").await.unwrap();
        stranger.send_to(b"stranger", plugin).await.unwrap();
        device.send_to(b"device", plugin).await.unwrap();
    });
    assert_eq!(Rig::pointed_at(&to).ok(json!({"do": "net.udp", "to": to})).await, "device");
}

#[tokio::test]
async fn discovery_asks_a_named_address_alone() {
    let rig = Rig::new("[permissions]\ndiscovery = ['mdns:_lamp._tcp', 'ssdp']");
    for (responder, behaviour, text, found) in [
        (
            responders::mdns as responders::Responder,
            "net.mdns",
            "_lamp._tcp",
            responders::lamp_by_mdns(),
        ),
        (responders::ssdp, "net.ssdp", "ssdp:all", json!(["http://127.0.0.1/lamp.xml"])),
    ] {
        let at = responders::on_loopback(responder).await.to_string();
        let step = json!({"do": behaviour, "to": at, "text": text, "ms": 3000});
        rig.refused("denied", step.clone()).await;
        rig.home.named.lock().unwrap().push(at);
        assert_eq!(rig.ok(step).await, found);
    }
}

#[tokio::test]
async fn discovery_needs_its_own_grant_and_a_clean_question() {
    let at = responders::on_loopback(responders::echo).await.to_string();
    let rig = Rig::new("[permissions]\nnetwork = ['lan']\ndiscovery = ['mdns:_lamp._tcp']");
    rig.home.named.lock().unwrap().push(at.clone());
    let ask = |behaviour, text| json!({"do": behaviour, "to": at, "text": text});
    let denial = rig.refused("denied", ask("net.mdns", "_ipp._tcp")).await;
    assert_contains(denial, r#"`discovery = ["mdns:_ipp._tcp"]`"#);
    assert_contains(rig.refused("denied", ask("net.ssdp", "ssdp:all")).await, r#"["ssdp"]"#);
    let rig = Rig::new("[permissions]\ndiscovery = ['ssdp']");
    rig.refused("invalid", ask("net.ssdp", "a\r\nX-Injected: 1")).await;
}
