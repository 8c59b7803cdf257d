//! The verbs' contract with people and programs.

use std::time::Duration;
use std::{fs, thread};

use jarvis_test_support::served::Served;
use jarvis_test_support::{Home, assert_contains};
use serde_json::{Value, json};

const DEN: &str = r#"{"devices": [
    {"id": "cover.left", "name": "Left Blind", "domain": "cover", "class": "blind", "area": "Den"}
]}"#;

fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn an_empty_folder_with_no_models_takes_typed_commands() {
    let home = Home::new();
    let turn = home.json(&["ask", "switch on the kitchen light"]);
    assert_eq!(turn["heard"], "switch on the kitchen light");
    assert_eq!(turn["tier"], "template");
    assert_eq!(
        turn["calls"][0]["arguments"],
        json!({"action": "turn_on", "devices": ["light.kitchen_light"]})
    );
    assert!(turn["reply"].is_string() && turn["ms"].is_number());
    assert_eq!(home.state("light.kitchen_light"), "on");
}

#[test]
fn several_processes_can_start_one_home_together() {
    let home = Home::new();
    let lights = ["Kitchen Light", "Desk Lamp", "Bedroom Light"];
    thread::scope(|scope| {
        for light in lights {
            let home = &home;
            scope.spawn(move || home.ask(&format!("turn on the {light}")));
        }
    });
    assert_eq!(lights.map(|light| home.state(light)), ["on"; 3]);
}

#[test]
fn plan_answers_every_line_and_does_nothing() {
    let home = Home::new();
    home.write("den.json", DEN);
    let long = json!({"text": "la ".repeat(1_000)}).to_string();
    let requests = [
        r#"{"text": "lower the blinds", "room": "Den"}"#,
        "not json",
        "",
        "{}",
        r#"{"audio": "gone.wav"}"#,
        &long,
    ];
    let plans = json_lines(&home.pipe(&["plan", "--home", "den.json"], requests.join("\r\n")).ok());
    assert_eq!(plans.len(), requests.len());
    assert_eq!(
        plans[0]["calls"][0]["arguments"],
        json!({"action": "close", "devices": ["cover.left"]})
    );
    assert!(plans[1..].iter().all(|plan| plan["error"].is_string()), "{plans:?}");

    home.pipe(&["plan"], r#"{"text": "turn on the kitchen light", "room": null}"#).ok();
    assert_eq!(home.state("Kitchen Light"), "off");
    assert_eq!(home.json(&["history"]), json!([]));
}

#[test]
fn the_device_list_is_a_home_file() {
    let home = Home::new();
    home.write("listed.json", home.json(&["devices", "list"]).to_string());
    let plan =
        home.pipe(&["plan", "--home", "listed.json"], r#"{"text": "lock my front door"}"#).ok();
    assert_contains(plan, "lock.front_door");
}

#[test]
fn a_bad_home_file_is_refused_with_its_line() {
    let home = Home::new();
    home.write("den.json", DEN.replace(r#""domain": "cover","#, ""));
    assert_contains(
        home.jarvis(&["plan", "--home", "den.json"]).fails(1),
        "den.json: line 2: missing field `domain`",
    );
}

#[test]
fn edits_to_a_device_survive_a_scan() {
    let home = Home::new();
    home.jarvis(&["devices", "edit", "desk lamp", "--name", "Reading Lamp", "--area", "Snug"]).ok();
    home.jarvis(&["devices", "edit", "Coffee Maker", "--hide"]).ok();
    home.jarvis(&["devices", "scan"]).ok();
    home.ask("turn on the lights in the snug");
    assert_eq!(home.state("Reading Lamp"), "on");
    assert!(!home.jarvis(&["devices", "list"]).ok().contains("Coffee"));
    home.jarvis(&["devices", "state", "Toaster"]).fails(4);
}

#[test]
fn explain_and_history_say_what_was_heard_and_why() {
    let home = Home::new();
    let explained = home.jarvis(&["ask", "--explain", "switch on the desk lamp"]).ok();
    for part in ["heard", "tier", "template", "reason", "control_device", "timings"] {
        assert_contains(&explained, part);
    }
    home.jarvis(&["ask", "quibble the wobbling spoon"]);
    let missed = home.json(&["history", "SPOON"]);
    assert_eq!(missed.as_array().unwrap().len(), 1);
    assert_ne!(missed[0]["reason"], "");

    home.jarvis(&["config", "set", "history.keep-days", "0"]).ok();
    home.ask("what time is it");
    assert_eq!(home.json(&["history"]), json!([]));
}

#[test]
fn config_reads_however_it_was_saved_and_keeps_its_comments() {
    let home = Home::new();
    let text = "\u{FEFF}# Ours\r\nRoom = \"Kitchen\" # by the kettle\r\nTIME_ZONE = \"Asia/Tokyo\"\r\n[LLM]\r\nProvider = \"None\"\r\n";
    let file = home.write(
        "home/Config.TOML",
        text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    home.ask("turn on the light");
    assert_eq!(home.state("Kitchen Light"), "on");

    home.jarvis(&["config", "set", "room", "12"]).ok();
    assert_contains(home.jarvis(&["config", "set", "time-zone", "Mars"]).fails(2), "Europe/Berlin");
    assert_contains(home.jarvis(&["config", "set", "colour", "red"]).fails(2), "unknown field");
    assert_contains(
        fs::read_to_string(file).unwrap(),
        "# Ours\r\nRoom = \"12\" # by the kettle\r\nTIME_ZONE = \"Asia/Tokyo\"",
    );
}

#[test]
fn a_mistake_in_a_file_is_reported_with_its_line() {
    let home = Home::new();
    home.write("home/phrases.toml", "[means]\n\"good night\" = oops\n");
    let turn = home.jarvis(&["ask", "what time is it"]);
    assert_contains(&turn.stderr, "phrases.toml: line 2");
    turn.ok();
    home.write("home/config.toml", "room = \"Den\"\n\n[history]\nkeep-dais = 3\n");
    assert_contains(
        home.jarvis(&["ask", "what time is it"]).fails(1),
        "config.toml: line 4: unknown field `keep-dais`",
    );
}

#[test]
fn doctor_tells_what_is_absent_from_what_is_broken() {
    let home = Home::new();
    let report = home.jarvis(&["doctor"]).ok();
    assert_contains(&report, "jarvis models pull");
    home.write("home/jarvis.db", "scribble ".repeat(1_000));
    assert_contains(home.jarvis(&["doctor"]).fails(3), "jarvis restore");
}

#[test]
fn wrong_usage_is_status_two_and_touches_no_home() {
    let home = Home::new();
    for args in [&["ask"][..], &["ask", " "], &["ask", "hi", "--audio", "a.wav"], &["dance"]] {
        home.jarvis(args).fails(2);
    }
    for shell in ["bash", "zsh", "fish"] {
        assert_contains(home.jarvis(&["completions", shell]).ok(), "speak-to");
    }
    assert!(!home.path().exists());
}

#[test]
fn the_demo_switches_a_light_by_voice_and_speaks_into_a_file() {
    let home = Home::with_models();
    let demo = home.jarvis(&["demo"]);
    assert_contains(&demo.stderr, "demo-reply.wav");
    // Which of the two depends on this machine's memory.
    let offers = ["To get it: jarvis models pull qwen3-", "too little for a capable"];
    assert!(offers.iter().any(|offer| demo.stderr.contains(offer)), "{}", demo.stderr);
    assert_contains(demo.ok(), "off → on");
    assert_eq!(home.state("Kitchen Light"), "on");
    assert!(fs::metadata(home.path().join("cache/demo-reply.wav")).unwrap().len() > 10_000);
}

#[test]
fn a_turn_whose_host_is_killed_may_have_been_done() {
    // A language model that never answers holds the turn open.
    let (home, llm) = (Home::new(), tiny_http::Server::http("127.0.0.1:0").unwrap());
    let server = format!("provider = 'server'\nurl = 'http://{}'", llm.server_addr());
    home.write(
        "home/config.toml",
        format!("[llm]\n{server}\nmodel = 'any'\ntimeout-seconds = 600\n"),
    );
    let served = Served::with(&home, &["--silent"]);
    thread::scope(|scope| {
        let ask = scope.spawn(|| home.jarvis(&["ask", "What is the capital of France?"]));
        let _held = llm.recv_timeout(Duration::from_secs(180)).unwrap().expect("it never asked");
        served.stop("KILL");
        assert_contains(ask.join().unwrap().fails(1), "may have been done");
    });
}
