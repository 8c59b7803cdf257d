//! The other verbs, while a host is running.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use serde_json::Value;

use jarvis_test_support::served::Served;
use jarvis_test_support::{Home, assert_contains, run};

fn outputs(home: &Home) -> Vec<(i32, String, String)> {
    let too_long = "a ".repeat(1_500);
    let asks = [vec!["what is two plus two"], vec!["what is one divided by zero"], vec![&too_long]];
    let mut outputs: Vec<_> =
        asks.map(|words| home.jarvis(&[&["ask"], &words[..]].concat())).into();
    outputs.push(home.pipe(&["chat"], "set a timer\nnever mind\nwhat is six times seven"));
    let mut outputs: Vec<_> =
        outputs.into_iter().map(|it| (it.status, it.stdout, it.stderr)).collect();
    let mut explained = home.json(&["ask", "--explain", "--room", "Den", "what is half of ten"]);
    for timing in ["/ms", "/explanation/stages", "/explanation/timings"] {
        explained.pointer_mut(timing).unwrap().take();
    }
    outputs.push((0, explained.to_string(), String::new()));
    outputs
}

#[test]
fn ask_and_chat_go_to_the_host_and_print_what_they_would_alone() {
    let home = Home::new();
    let served = Served::start(&home);
    let mut events = served.key("owner").stream("GET", "/api/v1/events", Value::Null);
    let with_host = outputs(&home);
    assert_eq!(events.next("reply")["conversation"], "ask:");
    let socket = fs::metadata(home.path().join(".api.sock")).unwrap();
    assert_eq!(socket.permissions().mode() & 0o077, 0);

    let mut chat = home.open_chat();
    chat.say("set a timer for 1 second");
    assert_contains(chat.next_line().to_lowercase(), "timer");
    home.ask("stop");
    // The socket is left behind.
    served.stop("KILL");
    assert_eq!(with_host, outputs(&home));
}

#[test]
fn a_recording_is_heard_by_the_hosts_models() {
    let home = Home::with_models();
    let _served = Served::start(&home);
    let speak = ["-w", "question.wav", "What time is it?"];
    run(std::process::Command::new("espeak-ng").args(speak).current_dir(home.scratch()), "").ok();
    let mut ask = home.command(&["ask", "--audio", "question.wav", "--speak-to", "reply.wav"]);
    let output = run(ask.env("JARVIS_MODELS", home.scratch().join("no-models")), "");
    assert_contains(output.stderr.to_lowercase(), "heard: what time is it");
    assert!(fs::metadata(home.scratch().join("reply.wav")).unwrap().len() > 10_000);
}
