//! Many clients of one `jarvis serve`, while packages are updated and one misbehaves.

use std::process::Command;
use std::{env, fs, thread};

use jarvis_test_support::served::{Served, wait_for};
use jarvis_test_support::{Home, assert_contains, project, run};
use serde_json::json;

/// The benchmark runs the same program for longer, and reads memory and descriptors too.
#[test]
fn twenty_clients_get_their_own_replies() {
    let home = Home::with_models();
    home.install("tests/plugins/unruly");
    home.install("tests/plugins/estate");
    let python =
        env::var_os("JARVIS_TEST_PYTHON").expect("JARVIS_TEST_PYTHON is not set: run scripts/test");
    let setting = |name, usual: &str| env::var(name).unwrap_or_else(|_| usual.to_owned());
    let mut soak = Command::new(python);
    soak.arg("-B").arg(project().join("tests/bench/soak.py")).arg(env!("CARGO_BIN_EXE_jarvis"));
    soak.arg("--replies-only").arg("--scratch").arg(home.scratch());
    soak.args(["--turns", &setting("JARVIS_TEST_TURNS", "600")]);
    soak.args(["--seed", &setting("JARVIS_TEST_SEED", "0")]);
    assert_contains(run(&mut soak, "").ok(), "0 wrong replies");
}

#[test]
fn an_updated_manager_scans_its_slow_hub_while_turns_go_on() {
    let home = Home::new();
    home.install("tests/plugins/estate");
    let hub = tiny_http::Server::http("127.0.0.1:0").unwrap();
    home.pipe(&["secret", "set", "estate", "HUB"], format!("http://{}", hub.server_addr())).ok();
    let answer = |scan: tiny_http::Request, name: &str| {
        let devices = json!([{"id": "light.lamp", "name": name, "domain": "light"}]);
        scan.respond(tiny_http::Response::from_string(devices.to_string())).unwrap();
    };
    let served = Served::with(&home, &[]);
    answer(hub.recv().unwrap(), "Old Lamp");
    // The host answers this once it has the devices.
    served.key("member").get("/api/v1/me").ok();

    let manifest = home.scratch().join("tests/plugins/estate/plugin.toml");
    fs::write(&manifest, fs::read_to_string(&manifest).unwrap().replace("0.1.0", "0.2.0")).unwrap();
    home.jarvis(&["pantry", "install", "--local", "tests/plugins/estate", "--yes"]).ok();
    let scan = hub.recv().unwrap();
    assert_eq!(home.ask("which edition is the estate"), "This is edition 0.");
    answer(scan, "New Lamp");
    let name = || home.json(&["devices", "list"])["devices"][0]["name"].clone();
    wait_for(|| (name() == "New Lamp").then_some(()));
}

#[test]
fn first_calls_that_come_together_initialize_a_plugin_once() {
    let home = Home::new();
    home.install("tests/plugins/post-office");
    let served = Served::with(&home, &[]);
    let api = served.key("member");
    let report = || api.post("/api/v1/commands/sorting_report", json!({"quiet": true})).ok();
    thread::scope(|scope| {
        for call in [(); 6].map(|()| scope.spawn(report)) {
            assert_eq!(call.join().unwrap()["answers"][0]["data"]["times_opened"], 1);
        }
    });
}
