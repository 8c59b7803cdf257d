//! What a list of questions cannot ask: the keys that others hold, the network, and later formats.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, UdpSocket};
use std::process::Command;
use std::{fs, thread};

use serde_json::{Value, json};

use super::release::{Clock, Release};
use jarvis_test_support::phone::Phone;
use jarvis_test_support::{self as support, Home, assert_contains};

#[test]
fn a_paired_phone_still_syncs_settings() {
    for release in Release::all() {
        let (home, credentials) = (release.thaw(), release.json("credentials.json"));
        let served = Clock::at(release.time()).serve(&home, &[]);
        let [id, link] = ["phone_id", "phone_link"].map(|name| credentials[name].as_str().unwrap());
        let phone = Phone::paired(release.client(&served, "phone"), id, link);

        let (revision, package) = phone.snapshot("witness-command");
        let settings = package["settings"].as_array().unwrap();
        let greeting = settings.iter().find(|setting| setting["key"] == "GREETING").unwrap();
        assert_eq!(greeting["values"][0]["value"], "cheers");
        let edit = json!([{"package": "witness-command", "key": "PASSWORD", "value": "another"}]);
        assert_eq!(phone.change(revision, edit)[0]["status"], "applied");
    }
}

#[test]
fn a_phone_still_trusts_the_host_once_its_certificate_is_renewed() {
    for release in Release::all() {
        let (home, clock) = (release.thaw(), Clock::at(release.time() + 400 * 86_400));
        let served = clock.serve(&home, &["--tls"]);
        let mut curl = clock.set_for(Command::new("curl"));
        curl.args(["-sS", "--noproxy", "*", "--cacert"]).arg(release.path("authority.crt"));
        assert_contains(support::run(curl.arg(format!("{}/health", served.url)), "").ok(), "ok");
    }
}

/// Answers every request with whether it bore the frozen secret. Gives its port.
fn start_web_server() -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let head: String = lines.take_while(|line| !line.is_empty()).collect();
            let body = if head.contains("Bearer throw-away-token") { "known" } else { "other" };
            write!(stream, "HTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\n{body}").ok();
        }
    });
    port
}

fn start_echo() -> u16 {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let port = socket.local_addr().unwrap().port();
    thread::spawn(move || {
        let mut message = [0; 512];
        while let Ok((length, peer)) = socket.recv_from(&mut message) {
            socket.send_to(&message[..length], peer).ok();
        }
    });
    port
}

#[test]
fn released_components_still_reach_the_network() {
    for release in Release::all() {
        let (home, clock) = (release.thaw(), Clock::at(release.time()));
        let jarvis =
            |words: &[&str]| support::run(&mut clock.set_for(home.command(words)), "").ok();
        let (web, echo) = (start_web_server(), start_echo());
        let turn = jarvis(&["ask", &format!("try the ports {web} and {echo}"), "--json"]);
        assert_eq!(
            turn.parse::<Value>().unwrap()["answers"][0]["data"],
            json!({"http": ["known", 200], "tcp": "HTTP", "udp": 4, "websocket": false})
        );

        let address = format!("127.0.0.1:{echo}");
        assert_contains(
            jarvis(&["devices", "scan", "--at", &address, "--json"]),
            "witness-manager",
        );
        assert_contains(jarvis(&["devices", "pair", "witness-protocol", &address]), "Paired with");
    }
}

#[test]
fn released_packages_still_install() {
    for release in Release::all() {
        let home = Home::new();
        for kind in ["command", "agent", "protocol", "manager"] {
            let folder = release.package(&format!("witness-{kind}"));
            home.jarvis(&["pantry", "install", "--local", folder.to_str().unwrap(), "--yes"]).ok();
        }
        home.jarvis(&["devices", "scan"]).ok();
        assert_eq!(home.state("Witness Lamp"), "off");
    }
}

#[test]
fn a_plugin_from_before_the_unlock_permission_keeps_what_its_grant_allowed() {
    let home = Release::all().remove(0).thaw();
    let grants = home.json(&["pantry", "info", "witness-command"])["grants"].take();
    let unlock = grants.as_array().unwrap().iter().find(|grant| grant["id"] == "unlock");
    assert_eq!(unlock.unwrap()["granted"], true);
}

#[test]
fn what_a_later_release_stored_is_refused_and_left_alone() {
    let release = Release::all().remove(0);
    let schema_version = |bytes: &mut Vec<u8>| bytes[63] = 99;
    let format = |bytes: &mut Vec<u8>| {
        let name =
            bytes.windows(6).position(|word| word == b"format" || word == b"backup").unwrap();
        let digit = name + bytes[name..].iter().position(u8::is_ascii_digit).unwrap();
        bytes.insert(digit, b'9');
    };
    for (file, raise, verb) in [
        ("home/jarvis.db", schema_version as fn(&mut Vec<u8>), "history"),
        ("home/packages/state.json", format, "pantry list"),
        ("home/packages/publisher.key", format, "pantry key"),
        ("home/tls/authority.json", format, "serve --bind 127.0.0.1:0 --silent --tls"),
        ("home/routines/reading.toml", format, "routines run reading"),
        ("packages.lock", format, "pantry install --lock packages.lock"),
        ("home.backup", format, "restore home.backup --replace"),
    ] {
        let (home, mut bytes) = (release.thaw(), fs::read(release.path(file)).unwrap());
        raise(&mut bytes);
        let path = home.write(file, &bytes);
        let refused = home.pipe(&Vec::from_iter(verb.split(' ')), "throw-away passphrase");
        assert_ne!(refused.status, 0, "{file}");
        assert_contains(refused.stderr.to_lowercase(), "update jarvis");
        assert!(fs::read(path).unwrap() == bytes, "{file} was changed");
    }
}
