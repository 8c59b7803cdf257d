//! A home on a small filesystem of its own, which is filled up.

use std::fs::{self, File};
use std::io::Write;
use std::net::UdpSocket;
use std::path::PathBuf;
use std::process::Command;
use std::thread;

use serde_json::{Value, json};

use super::changes::Kind;
use super::family::{Family, LAMP, PASSPHRASE, assert_tidy};
use super::{dice, number_from};
use jarvis_test_support::namespace::isolated;
use jarvis_test_support::served::Served;
use jarvis_test_support::{self as support, Home, assert_contains};

const FULL: &str = "The disk is full";
const DISK_FULL: i32 = 8;
const COMMAND_FAILED: i32 = 5;

/// Mounted where the home will be.
struct Disk(PathBuf);

impl Disk {
    fn under(home: &Home) -> Self {
        fs::create_dir(home.path()).unwrap();
        let mut mount = Command::new("mount");
        support::run(mount.args(["-t", "tmpfs", "-o", "size=64m", "small"]).arg(home.path()), "")
            .ok();
        Self(home.path())
    }

    fn fill_but_for(&self, kilobytes: u64) {
        let mut filler =
            File::options().append(true).create(true).open(self.0.join(".filler")).unwrap();
        while filler.write_all(&[0; 1 << 16]).is_ok() {}
        filler.set_len(filler.metadata().unwrap().len() - (kilobytes << 10)).unwrap();
    }

    fn free(&self) {
        fs::remove_file(self.0.join(".filler")).unwrap();
    }
}

impl Drop for Disk {
    fn drop(&mut self) {
        Command::new("umount").arg("--lazy").arg(&self.0).status().ok();
    }
}

#[test]
fn every_change_fails_clearly_on_a_full_disk_and_works_once_there_is_room() {
    isolated(|| {
        let (home, mut dice) = (Home::new(), dice());
        let disk = Disk::under(&home);
        disk.fill_but_for(0);
        assert_contains(home.jarvis(&["pantry", "list"]).fails(DISK_FULL), FULL);
        disk.free();

        let mut family = Family::new(home);
        for round in 0..number_from("JARVIS_TEST_FILLS", 1) {
            for kind in Kind::ALL {
                let change = family.prepare(kind, &mut dice);
                // With some room, the disk runs out part of the way through.
                let most_pages = 1 << dice.u32(1..7);
                let room = if round == 0 { 0 } else { 4 * dice.u64(1..=most_pages) };
                println!("{kind:?} with {room} KB free");
                disk.fill_but_for(room);
                let output = family.home.pipe(&change.args(), &change.input);
                let acknowledged = change.is_acknowledged(&output);
                if output.status != 0 || round == 0 {
                    let status = if change.words[0] == "ask" { COMMAND_FAILED } else { DISK_FULL };
                    assert_contains(output.fails(status), FULL);
                }
                // All of it can be read while the disk is still full.
                let is_made = family.settle(change.intended.clone(), acknowledged);
                disk.free();
                if !is_made || kind == Kind::Rotation {
                    family.home.pipe(&change.args(), &change.input).ok();
                    family.facts = change.intended;
                }
            }
        }
        disk.fill_but_for(0);
        assert_contains(family.home.jarvis(&["doctor"]).fails(3), FULL);
        family.home.pipe(&["backup", "elsewhere.backup"], PASSPHRASE).ok();
        disk.free();
        family.make(Kind::Update, &mut dice);
        family.settle(family.facts.clone(), true);
        assert_tidy(&family.home);
        drop(disk);
    });
}

/// The relay that `examples/device-protocol` drives. Returns its address.
fn start_relay() -> String {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let address = socket.local_addr().unwrap().to_string();
    thread::spawn(move || {
        let (mut state, mut buffer) = (b"off".to_vec(), [0; 16]);
        while let Ok((length, peer)) = socket.recv_from(&mut buffer) {
            let answer = match &buffer[..length] {
                b"name?" => b"Pond Pump".to_vec(),
                b"state?" => state.clone(),
                order => {
                    state = order.to_vec();
                    state.clone()
                }
            };
            socket.send_to(&answer, peer).unwrap();
        }
    });
    address
}

#[test]
fn the_house_goes_on_working_on_a_full_disk() {
    isolated(|| {
        let home = Home::new();
        let disk = Disk::under(&home);
        home.jarvis(&["devices", "edit", LAMP, "--name", "Lantern"]).ok();
        home.install("examples/device-protocol");
        home.install("examples/device-manager");
        home.jarvis(&["devices", "scan", "--at", &start_relay()]).ok();
        let key = home.json(&["pair", "key", "tester"]);
        home.chat(&["add flour to the shopping list", "turn off the pond pump"]);
        home.ask("set a tea timer for 1 second");
        assert_contains(home.jarvis(&["history"]).ok(), "tea");
        disk.fill_but_for(0);

        assert_contains(home.ask("turn on the pond pump"), "Pond Pump");
        assert_eq!(home.state("Pond Pump"), "on");
        assert_contains(home.jarvis(&["history"]).ok(), "flour");
        assert_contains(home.open_chat().next_line(), "is due, but the disk is full");

        let served = Served::with(&home, &["--silent"]);
        let mut api = served.stranger();
        api.token = key["token"].as_str().map(str::to_owned);
        let mut events = api.stream("GET", "/api/v1/events", Value::Null);
        let say =
            |text: &str| api.post("/api/v1/turns", json!({"text": text})).ok()["reply"].to_string();
        say("turn off the pond pump");
        assert_eq!(home.state("Pond Pump"), "off");
        assert_contains(say("add rice to the shopping list"), FULL);

        disk.free();
        assert_contains(events.next("alert").to_string(), "tea");
        say("add soap to the shopping list");
        assert!(served.stop("TERM"));
        let list = home.json(&["ask", "what is on the shopping list"]);
        assert_eq!(list["answers"][0]["data"]["items"], json!(["flour", "soap"]));
    });
}
