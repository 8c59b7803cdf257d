//! Plugins in TypeScript and Python. A component is slow to make, so each serves many checks.

use std::path::Path;
use std::{env, fs, thread};

use jarvis_store::Store;
use jarvis_test_support::served::{Api, Served};
use jarvis_test_support::{Home, assert_contains, project, run};
use serde_json::{Value, json};

use super::stale::assert_judged_by_content;
use super::{assert_same_commands, edit, plugin, plugin_command};

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() {
            copy(&from, &to);
        } else {
            fs::copy(from, to).unwrap();
        }
    }
}

/// Lists one stop for those who have the key.
fn start_service() -> String {
    let server = tiny_http::Server::http("127.0.0.1:0").unwrap();
    let url = format!("http://{}", server.server_addr());
    thread::spawn(move || {
        for request in server.incoming_requests() {
            let has_key = request.url() == "/stops?town=St%20Ives&key=open%20sesame";
            let answer = tiny_http::Response::from_string(r#"{"s7": ["Harbour Quay"]}"#);
            request.respond(answer.with_status_code(if has_key { 200 } else { 401 })).unwrap();
        }
    });
    url
}

fn stops(home: &Home) -> Value {
    json!(Store::open(&home.path()).unwrap().values("buses", "stop").unwrap())
}

/// A child fills in a form, ticks an item off, undoes that, and presses an alert's button.
fn use_the_card(owner: &Api, child: &Api) {
    let id = child.get("/api/v1/me").ok()["client"]["id"].as_str().unwrap().to_owned();
    owner.send("PATCH", &format!("/api/v1/clients/{id}"), json!({"person": "Child"})).ok();
    let shown = || child.get("/api/v1/cards?package=buses").ok()["packages"][0]["cards"][0].clone();
    let alert = || {
        let all = child.get("/api/v1/alerts").ok();
        all["alerts"].as_array().unwrap().iter().find(|alert| alert["id"] == "Quay").cloned()
    };
    let post = |body: Value| child.post("/api/v1/cards/buses", body);
    let add = |values: Value| {
        post(json!({"press": {"card": "trips", "action": "add", "values": values}}))
    };
    let press = |card: &str, action: &str| {
        post(json!({"press": {"card": card, "item": "Quay", "action": action}})).ok()
    };

    let empty = shown();
    assert_eq!(empty["title"], "Trips of Child");
    assert_eq!(
        empty["controls"][0]["fields"],
        json!([
            {"key": "stop", "label": "Where to?", "kind": "text", "required": true},
            {"key": "minutes", "label": "In how many minutes?", "kind": "number", "required": false},
        ])
    );
    assert_eq!(add(json!({"stop": "Pier", "minutes": -1})).refused(400), "That bus has left.");
    assert_eq!(add(json!({"stop": "Quay"})).ok()["message"], "Added by child.");
    let added = shown();
    assert!(added["items"][0]["due"].is_i64(), "{added}");

    let removed = press("trips", "remove");
    assert_eq!(shown(), empty);
    let undone = post(json!({"ticket": removed["undo"]})).ok();
    assert_eq!(undone["message"], "The trip to Quay is back.");
    assert_eq!(shown(), added);

    press("trips", "remind");
    assert_eq!(alert().unwrap()["person"], "Child");
    assert_eq!(press("alert", "remove")["message"], "The trip to Quay is off.");
    assert_eq!((alert(), shown()), (None, empty));
}

/// `tests/plugins/buses` behaves alike in both languages. `main` is the file that has its code.
fn buses(language: &str, main: &str) {
    let (home, source) = (Home::new(), project().join("tests/plugins/buses"));
    plugin(&home, &["new", "buses", "--language", language]).ok();
    // A fresh clone, in a folder whose name has a space.
    let folder = home.scratch().join("my buses");
    fs::rename(home.scratch().join("buses"), &folder).unwrap();
    fs::remove_dir_all(folder.join(".jarvis")).unwrap();
    copy(&source.join(language), &folder);
    for file in ["plugin.toml", "sentences/en.toml", "messages/en.ftl"] {
        fs::copy(source.join(file), folder.join(file)).unwrap();
    }

    edit(&home, "my buses/plugin.toml", "notify = true", "notify = false");
    assert_contains(plugin(&home, &["build", "my buses"]).fails(1), "[permissions]: notify = true");
    edit(&home, "my buses/plugin.toml", "notify = false", "notify = true");
    plugin(&home, &["test", "my buses"]).ok();
    assert_same_commands(&folder, "tests/plugins/buses");
    assert_judged_by_content(&home, "my buses", main);
    let again = plugin(&home, &["build", "my buses"]);
    assert_eq!((again.status, again.stderr.contains("Building")), (0, false), "{again:?}");

    home.jarvis(&["pantry", "install", "--local", "my buses", "--yes"]).ok();
    assert_eq!(stops(&home), json!([{"value": "Market Square"}]));
    home.converse(&[
        ("next bus", "From which stop?"),
        ("Market Square", "The bus leaves Market Square in a minute."),
        ("the one after", "The bus leaves Market Square in 1200 minutes."),
        ("omnibus omnibus", "The bus leaves the depot"),
        ("plan a trip by night bus", "By night bus, for 1."),
        ("watch the bus for ten minutes", "Watch number 1 is set."),
        ("undo that", "The watch is off."),
        ("read my ticket", "Café, 2027-03-28, 2.5, true"),
    ]);
    assert_ne!(home.ask("draw a seat"), home.ask("draw a seat"));

    let mut chat = home.open_chat();
    let both_lines = chat.say("watch the bus for 2 seconds") + &chat.next_line();
    assert_contains(both_lines, "The 12 is coming.");
    drop(chat);

    home.pipe(&["secret", "set", "buses", "SERVER_URL"], start_service()).ok();
    home.pipe(&["secret", "set", "buses", "API_KEY"], "open sesame").ok();
    assert_contains(home.jarvis(&["agents", "run", "buses"]).ok(), "Stops: 1.");
    assert_eq!(stops(&home), json!([{"value": "s7", "names": ["Harbour Quay"]}]));

    let failed = home.jarvis(&["ask", "break the bus down"]);
    assert_eq!((failed.status, failed.stdout.trim()), (5, "Sorry, something went wrong."));
    let code = fs::read_to_string(folder.join(main)).unwrap();
    let line = code.lines().position(|line| line.contains("the gasket blew")).unwrap() + 1;
    let log = plugin(&home, &["logs", "buses"]).ok().replace("\", line ", ":");
    for part in ["checking the engine", "Error: the gasket blew", &format!("{main}:{line}")] {
        assert_contains(&log, part);
    }

    let served = Served::with(&home, &["--silent"]);
    let owner = served.key("owner");
    use_the_card(&owner, &served.key("child"));
    let tried = || owner.post("/api/v1/settings/buses/check", json!({})).ok();
    assert_eq!(tried(), json!({"status": "works", "message": "The service has one stop."}));
    home.pipe(&["secret", "set", "buses", "API_KEY"], "open barley").ok();
    let refused = tried();
    assert_eq!(refused["status"], "fails");
    assert_contains(refused["message"].as_str().unwrap(), "check its key");
}

#[test]
fn all_of_the_typescript_sdk() {
    buses("typescript", "src/index.ts");
}

#[test]
fn all_of_the_python_sdk() {
    buses("python", "app.py");
}

#[test]
fn the_tests_of_a_new_plugin_pass_until_it_is_broken() {
    let home = Home::new();
    for language in ["typescript", "python"] {
        for (kind, word) in [("command", "Hello, {"), ("agent", "tonight.")] {
            let name = format!("{language}-{kind}");
            plugin(&home, &["new", &name, "--kind", kind, "--language", language]).ok();
            // The build that follows the tests stops at once.
            let manifest = format!("{name}/plugin.toml");
            edit(&home, &manifest, "kinds = [", "kinds = [\"device-manager\", ");
            assert_contains(plugin(&home, &["test", &name]).fails(1), "written in Rust");
            edit(&home, &format!("{name}/messages/en.ftl"), word, &format!("other {word}"));
            assert_contains(plugin(&home, &["test", &name]).fails(1), "tests failed");
        }
    }
}

#[test]
fn python_with_its_own_world_builds_as_in_the_first_release() {
    let home = Home::new();
    copy(&project().join("tests/plugins/speller"), &home.scratch().join("speller"));
    // It loads a codec only when it runs.
    edit(&home, "speller/app.py", "in word if", "in word.encode('cp850').decode() if");
    let python = env::var_os("JARVIS_TEST_PYTHON").expect("run scripts/test");
    let mut build = plugin_command(&home, &["test", "speller"]);
    run(build.env("PATH", Path::new(&python).parent().unwrap()), "").ok();
    assert_same_commands(&home.scratch().join("speller"), "tests/plugins/speller");

    // It comes before the built-in package that spells.
    home.jarvis(&["pantry", "install", "--local", "speller"]).ok();
    for sentence in ["spell the word rhythm", "how do you spell rhythm"] {
        assert_eq!(home.ask(sentence), "R, H, Y, T, H, M.");
    }
}

#[test]
fn a_type_error_stops_the_build() {
    let home = Home::new();
    plugin(&home, &["new", "typo", "--language", "TypeScript"]).ok();
    edit(&home, "typo/src/index.ts", "{ name })", "{ nmae })");
    let said = plugin(&home, &["build", "typo"]).fails(1);
    assert_contains(&said, "src/index.ts(6,");
    assert_contains(&said, "'nmae' does not exist");
}

#[test]
fn what_is_missing_is_named_and_nothing_is_fetched_against_the_users_word() {
    for (language, runtime) in [("typescript", "Node 20"), ("python", "Python 3.10")] {
        let home = Home::new();
        let driver = ["new", "hub", "--kind", "device-manager", "--language", language];
        assert_contains(plugin(&home, &driver).fails(2), "written in Rust");
        assert!(!home.scratch().join("hub").exists());

        plugin(&home, &["new", "bare", "--language", language]).ok();
        let tools = home.scratch().join("tools");
        let build = || {
            let mut command = plugin_command(&home, &["build", "bare"]);
            command.env("JARVIS_TOOLS", &tools);
            command
        };
        assert_contains(run(build().env("PATH", ""), "").fails(1), runtime);
        assert_contains(run(&mut build(), "").fails(7), "JARVIS_OFFLINE is set");
        home.write("home/config.toml", "[network]\nreach = 'local'");
        assert_contains(run(&mut build(), "").fails(7), "network.reach");
        assert!(!tools.exists());
    }
}
