//! Verbs that reach devices, beside a running host.

use std::process::Command;

use serde_json::{Value, json};

use jarvis_test_support::namespace::isolated;
use jarvis_test_support::served::Served;
use jarvis_test_support::simulator::Simulator;
use jarvis_test_support::{Home, assert_contains, run};

/// In a network of its own, so that only the running host can reach a device for it.
fn cut_off(home: &Home, args: &[&str], input: &str) -> String {
    let jarvis = home.command(args);
    let mut command = Command::new("unshare");
    command.arg("--net").arg(jarvis.get_program()).args(args).current_dir(home.scratch());
    command.envs(jarvis.get_envs().filter_map(|(name, value)| Some((name, value?))));
    run(&mut command, input).ok()
}

fn mcp(home: &Home, method: &str, params: Value) -> String {
    let start = json!({"jsonrpc": "2.0", "id": 0, "method": "initialize", "params": {}});
    let request = json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params});
    cut_off(home, &["mcp"], &format!("{start}\n{request}\n"))
}

#[test]
fn devices_routines_and_mcp_use_the_hosts_connection() {
    isolated(|| {
        let home = Home::new();
        home.jarvis(&["pantry", "install", "harmony", "--yes"]).ok();
        let mut hub = Simulator::start(&home, "harmony_hub.py", &["127.0.0.1"]);
        let _served = Served::with(&home, &[]);
        let verb = |args: &[&str]| cut_off(&home, args, "");
        verb(&["devices", "scan", "--at", "127.0.0.1:8088"]);
        let edited = verb(&["devices", "edit", "Watch TV", "--name", "Telly", "--json"]);
        assert_contains(edited, r#""state":"off""#);

        home.write("home/routines/evening.toml", "[[steps]]\nsentence = 'turn on Telly'");
        verb(&["routines", "run", "evening"]);
        assert_eq!(hub.report()["activity"], "32");
        assert_contains(verb(&["devices", "state", "Telly", "--json"]), r#""state":"on""#);

        let states = mcp(&home, "resources/read", json!({"uri": "jarvis://devices"}));
        assert!(states.contains("Telly") && !states.contains("error"), "{states}");
        let arguments = json!({"devices": ["Telly"], "action": "turn_off"});
        mcp(&home, "tools/call", json!({"name": "control_device", "arguments": arguments}));
        assert_eq!(hub.report()["activity"], "-1");
        assert_contains(mcp(&home, "tools/call", json!({"name": "dance"})), "-32602");
    });
}

#[test]
fn the_host_is_found_in_a_home_with_a_long_path_and_sees_what_verbs_change() {
    let home = Home::new();
    let deep = home.scratch().join("deep".repeat(40));
    let command = |args: &[&str]| {
        let mut command = home.command(args);
        command.env("JARVIS_HOME", &deep);
        command
    };
    let jarvis = |args: &[&str], input: &str| run(&mut command(args), input);
    let served = Served::run(&home, &mut command(&["serve", "--bind", "127.0.0.1:0", "--json"]));
    let key = jarvis(&["pair", "key", "owner", "--role", "owner"], "").ok();
    let mut api = served.stranger();
    api.token = Some(key.trim().to_owned());
    let mut events = api.stream("GET", "/api/v1/events", Value::Null);

    home.write(&format!("{}/routines/sum.toml", deep.display()), "[[steps]]\nsentence = '2 + 2'");
    jarvis(&["routines", "run", "sum"], "").ok();
    assert_contains(events.next("reply")["text"].to_string(), "4");
    jarvis(&["secret", "set", "jarvis", "NTFY_TOKEN"], "first").ok();
    events.next("settings-changed");
    jarvis(&["secret", "rotate"], "").ok();
    jarvis(&["pantry", "disable", "calculator"], "").ok();
    events.next("packages-changed");
    jarvis(&["routines", "run", "sum"], "").fails(5);
    assert_contains(jarvis(&["config", "set", "room", "Den"], "").stderr, "Restart");
}
