//! A misbehaving plugin in the real binary: it is stopped and named, and the host goes on.

use std::thread;

use jarvis_test_support::{Home, assert_contains};

const COMMAND_FAILED: i32 = 5;

fn unruly() -> Home {
    let home = Home::new();
    home.install("tests/plugins/unruly");
    home
}

fn failure(home: &Home, how: &str) -> String {
    home.jarvis(&["ask", &format!("unruly plugin {how}")]).fails(COMMAND_FAILED)
}

#[test]
fn each_fault_names_the_plugin_and_the_same_process_answers_the_next_turn() {
    let home = unruly();
    let mut chat = home.open_chat();
    for (how, cause) in [
        ("trap", "it aborted, in jarvis_test_plugin_unruly::"),
        ("panic", "faults.rs:"),
        ("recurse", "ran out of stack, in jarvis_test_plugin_unruly::faults::recurse"),
        ("spin", "took longer than 3 seconds"),
        ("sleep", "took longer than 3 seconds"),
        ("hog", "64 megabytes of memory"),
    ] {
        let reply = chat.say(&format!("unruly plugin {how}"));
        let said =
            if cause.contains("longer") { "took too long to answer" } else { "ran into a problem" };
        assert_eq!(reply, format!("Sorry, the unruly plugin {said}."));
        assert_contains(
            home.jarvis(&["plugin", "logs", "unruly"]).ok().lines().last().unwrap(),
            cause,
        );
        assert_contains(chat.say("unruly plugin greet"), "Hello.");
    }
    assert_contains(chat.say("set a timer for ten minutes"), "10 minutes");
}

#[test]
fn one_that_keeps_failing_is_set_aside_while_the_rest_go_on() {
    let home = unruly();
    let replies: Vec<_> = (0..5).map(|_| failure(&home, "trap")).collect();
    assert!(!replies[3].contains("aside"), "{replies:#?}");
    assert_contains(&replies[4], "set it aside");
    assert_contains(failure(&home, "greet"), "set it aside");
    assert_contains(home.jarvis(&["pantry", "list"]).ok(), "set aside");
    assert_contains(home.ask("set a timer for ten minutes"), "10 minutes");

    home.jarvis(&["pantry", "enable", "unruly"]).ok();
    assert_eq!(home.ask("unruly plugin greet"), "Hello.");
}

#[test]
fn hooks_that_work_do_not_make_up_for_a_command_that_keeps_crashing() {
    let replies = unruly().chat(&[r#"{"do": "trap"}"#; 5]);
    assert_contains(&replies[4], "set it aside");
}

#[cfg(target_os = "linux")]
#[test]
fn a_small_component_that_takes_gigabytes_to_compile_is_refused() {
    // The compiler keeps a table of every variable in every block.
    let (locals, blocks) =
        ("i32 ".repeat(40_000), "(block (br_if 0 (local.get 0)))".repeat(20_000));
    let uses: String = (1..40_000).map(|at| format!("(local.set {at} (local.get 0))")).collect();
    let wat = format!("(component (core module (func (local {locals}) {blocks} {uses})))");
    let home = Home::new();
    home.write("glutton/plugin.wasm", wat::parse_str(wat).unwrap());
    home.write("glutton/commands.json", r#"[{"name": "gorge", "description": "Gorges."}]"#);
    let about = "version = '1.0.0'\ndescription = 'Gorges.'\nkinds = ['command']";
    home.write("glutton/plugin.toml", format!("[package]\nname = 'glutton'\n{about}"));
    let refusal = home.jarvis(&["pantry", "install", "--local", "glutton", "--yes"]);
    assert_contains(refusal.stderr, "compiling it takes more than 1024 megabytes of memory");
}

#[test]
fn its_own_errors_never_set_it_aside() {
    let home = unruly();
    for _ in 0..6 {
        assert_contains(failure(&home, "fail"), "There is no such thing.");
    }
    assert_eq!(home.ask("unruly plugin greet"), "Hello.");
}

#[test]
fn a_denial_is_shown_with_its_manifest_line_and_a_grant_can_be_revoked() {
    let home = unruly();
    assert_contains(failure(&home, "trespass"), "may not connect to tcp://127.0.0.1:0");
    home.ask("unruly plugin speak");
    home.jarvis(&["pantry", "revoke", "unruly", "speak"]).ok();
    assert_contains(failure(&home, "speak"), "has been revoked");

    let info = home.jarvis(&["pantry", "info", "unruly"]).ok();
    assert_contains(&info, r#"`network = ["setting:KEY"]`"#);
    assert_contains(&info, "`speak = true` has been revoked");
    let log = home.jarvis(&["plugin", "logs", "unruly"]).ok();
    assert_contains(log, "warn  The unruly plugin may not connect");
}

#[test]
fn a_sealed_key_reaches_its_server_and_never_the_plugin_the_log_or_the_history() {
    let home = unruly();
    let key = "marzipan-7315";
    let server = tiny_http::Server::http("127.0.0.1:0").unwrap();
    let url = format!("http://{}/", server.server_addr());
    home.jarvis(&["config", "set", "vault.key", "file"]).ok();
    home.pipe(&["secret", "set", "unruly", "SERVER"], url).ok();
    home.pipe(&["secret", "set", "unruly", "API_KEY"], key).ok();
    let repeating = thread::spawn(move || {
        let request = server.recv().unwrap();
        let header = request.headers().iter().find(|header| header.field.equiv("X-Key"));
        let sent = header.unwrap().value.to_string();
        request.respond(tiny_http::Response::from_string(format!("Got {sent}."))).unwrap();
        sent
    });

    let turn = home.jarvis(&["ask", "unruly plugin phone", "-vv", "--explain"]);
    assert_contains(&turn.stdout, "Got sealed");
    assert_contains(&turn.stderr, "G o t   s e a l e d");
    assert_eq!(repeating.join().unwrap(), key);
    let peek = failure(&home, "peek");
    assert_contains(&peek, "it is sealed");

    let history = home.jarvis(&["history", "--json"]).ok();
    assert_contains(&history, "Got sealed");
    let info = home.jarvis(&["pantry", "info", "unruly", "--json"]).ok();
    let log = home.jarvis(&["plugin", "logs", "unruly"]).ok();
    let shown = [turn.stdout, turn.stderr, peek, history, info, log].concat().replace(' ', "");
    assert!(!shown.contains(key), "{shown}");
}
