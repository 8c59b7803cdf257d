//! Broadcast, multicast, and rules for the LAN and the internet. Each test makes a network
//! namespace whose only link leads back into it.

use std::net::Ipv4Addr;

use serde_json::json;
use tokio::net::UdpSocket;

use crate::support::servers::Server;
use crate::support::{Rig, assert_contains, is_rerun_under, manifest, responders};

const OWN: Ipv4Addr = Ipv4Addr::new(10, 77, 0, 1);
/// Routed to loopback without being an interface's address, so that it looks like a far server.
const FAR: Ipv4Addr = Ipv4Addr::new(203, 0, 113, 7);

fn is_isolated() -> bool {
    let set_up = format!(
        r#"PATH=$PATH:/usr/sbin:/sbin && ip link set lo up &&
        ip link add lan type veth peer name stub && ip address add {OWN}/24 dev lan &&
        ip link set lan up && ip link set stub up &&
        ip route add local {FAR} dev lo && exec "$0" "$@""#
    );
    let is_rerun = is_rerun_under(&["unshare", "--map-root-user", "--net", "sh", "-c", &set_up]);
    let links = if_addrs::get_if_addrs().unwrap();
    assert!(!is_rerun || links.iter().all(|link| ["lo", "lan", "stub"].contains(&&*link.name)));
    is_rerun
}

async fn listen(group: Option<[u8; 4]>, port: u16, responder: responders::Responder) {
    let socket = UdpSocket::bind((Ipv4Addr::UNSPECIFIED, port)).await.unwrap();
    if let Some(group) = group {
        socket.join_multicast_v4(group.into(), OWN).unwrap();
    }
    responders::respond(socket, responder);
}

#[tokio::test]
async fn devices_are_found_by_broadcast_multicast_mdns_and_ssdp() {
    if !is_isolated() {
        return;
    }
    listen(Some([239, 1, 2, 3]), 4001, responders::echo).await;
    listen(Some([224, 0, 0, 251]), 5353, responders::mdns).await;
    listen(Some([239, 255, 255, 250]), 1900, responders::ssdp).await;
    let rig = Rig::new("[permissions]\ndiscovery = ['broadcast:4001', 'mdns:_lamp._tcp', 'ssdp']");
    let (broadcast, multicast, mdns, ssdp) = tokio::join!(
        rig.ok(json!({"do": "net.broadcast", "port": 4001, "text": "all"})),
        rig.ok(json!({"do": "net.multicast", "to": "239.1.2.3", "port": 4001, "text": "some"})),
        rig.ok(json!({"do": "net.mdns", "text": "_lamp._tcp", "ms": 4000})),
        rig.ok(json!({"do": "net.ssdp", "text": "ssdp:all", "ms": 4000})),
    );
    assert_eq!([broadcast, multicast], ["all", "some"]);
    assert_eq!([mdns, ssdp], [responders::lamp_by_mdns(), json!(["http://127.0.0.1/lamp.xml"])]);
}

#[tokio::test]
async fn broadcasting_and_fixed_ports_need_their_own_grants() {
    if !is_isolated() {
        return;
    }
    listen(None, 4001, responders::echo).await;
    let rig =
        Rig::new("[permissions]\nnetwork = ['lan']\ndiscovery = ['listen:4002', 'broadcast:9']");
    let step =
        |behaviour, to: &str, port| json!({"do": behaviour, "to": to, "port": port, "text": "hi"});
    let device = format!("{OWN}:4001");
    assert_eq!(rig.ok(step("net.listen", &device, 4002)).await, "hi");
    assert_contains(rig.refused("denied", step("net.listen", &device, 4003)).await, "listen:4003");
    assert_contains(rig.refused("denied", step("net.broadcast", "", 4001)).await, "broadcast:4001");
    rig.refused("invalid", step("net.multicast", &FAR.to_string(), 9)).await;
    for everyone in ["255.255.255.255:4001", "239.1.2.3:4001"] {
        rig.refused("denied", step("net.udp", everyone, 0)).await;
    }
    let by_last_address = rig.refused("unreachable", step("net.udp", "10.77.0.255:4001", 0)).await;
    assert_contains(by_last_address, "permission denied");
}

#[tokio::test]
async fn the_internet_and_the_lan_are_granted_apart() {
    if !is_isolated() {
        return;
    }
    let far = Server::http_at(&format!("{FAR}:80")).await;
    let near = Server::http_at(&format!("{OWN}:80")).await;
    let get = |url: &str| json!({"do": "net.http", "to": url});
    let internet = || manifest("[permissions]\nnetwork = ['http://api.test']");

    let rig = Rig::with(internet(), &[], FAR.into());
    assert_eq!(rig.ok(get("http://api.test")).await["status"], 200);
    let inward = get(&format!("http://api.test/302?http://{OWN}/"));
    assert_contains(rig.refused("denied", inward).await, r#"`network = ["http://lan"]`"#);
    let rebound = Rig::with(internet(), &[], OWN.into());
    assert_contains(rebound.refused("denied", get("http://api.test")).await, "on the LAN");
    assert_eq!(near.connections(), 0);

    let rig = Rig::new("[permissions]\nnetwork = ['http://lan']");
    assert_eq!(rig.ok(get(&near.url("/"))).await["status"], 200);
    rig.refused("denied", get(&far.url("/"))).await;
    rig.sandbox.protect((Ipv4Addr::UNSPECIFIED, 80).into());
    assert_contains(rig.refused("denied", get(&near.url("/"))).await, "Jarvis itself");
}

#[tokio::test]
async fn on_the_internet_a_plugin_cannot_waive_the_certificate_check() {
    if !is_isolated() {
        return;
    }
    let (server, _, hash) = Server::https_at(&format!("{FAR}:443")).await;
    let asking = "[permissions]\nnetwork = ['https://api.test']
        [[settings]]\nkey = 'KEY'\nsealed-to = ['https://api.test']";
    let rig = Rig::with(manifest(asking), &[], FAR.into());
    rig.home.set("KEY", "open sesame");
    rig.refused(
        "denied",
        json!({"do": "net.http", "to": "https://api.test", "trust": "first-use"}),
    )
    .await;
    rig.refused("denied", json!({"do": "net.http", "to": "https://api.test/$KEY$", "trust": hash}))
        .await;
    assert_eq!(server.connections(), 0);
}
