//! Writing a plugin as a stranger would: in an empty folder, with nothing but the binary. The
//! folders that `plugin new` makes are copies of `examples/`, so this builds and runs those too.

mod languages;
mod stale;
mod tutorial;

use std::io::{BufRead, BufReader};
use std::net::UdpSocket;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{fs, thread};

use jarvis_builder::{Builder, TARGET_DIR_VARIABLE};
use jarvis_test_support::{Home, Output, assert_contains};

/// Compiles in the bundle's folder, where the standard library and the SDK's dependencies are ready.
fn plugin_command(home: &Home, args: &[&str]) -> Command {
    let mut command = home.command(&[&["plugin"], args].concat());
    command.env(TARGET_DIR_VARIABLE, Builder::for_tests().unwrap().target_dir());
    command
}

fn plugin(home: &Home, args: &[&str]) -> Output {
    jarvis_test_support::run(&mut plugin_command(home, args), "")
}

fn make_and_install(home: &Home, name: &str, kind: &str) {
    plugin(home, &["new", name, "--kind", kind]).ok();
    plugin(home, &["build", name]).ok();
    home.jarvis(&["pantry", "install", "--local", name, "--yes"]).ok();
}

#[track_caller]
fn edit(home: &Home, file: &str, old: &str, new: &str) {
    let text = fs::read_to_string(home.scratch().join(file)).unwrap();
    assert_contains(&text, old);
    home.write(file, text.replacen(old, new, 1));
}

#[track_caller]
fn assert_same_commands(built: &Path, source: &str) {
    let read = |folder: &Path| fs::read_to_string(folder.join("commands.json")).unwrap();
    assert_eq!(read(built), read(&jarvis_test_support::project().join(source)));
}

#[test]
fn a_new_command_says_hello() {
    let home = Home::new();
    make_and_install(&home, "hello", "command");
    assert_eq!(home.ask("say hello"), "Hello, world!");
    assert_eq!(home.ask("say hello to Grandma"), "Hello, Grandma!");
    assert_same_commands(&home.scratch().join("hello"), "examples/command");
}

#[test]
fn a_panic_shows_its_message_and_place() {
    let home = Home::new();
    plugin(&home, &["new", "panicky"]).ok();
    edit(&home, "panicky/src/lib.rs", r#"message!("hello-world")"#, r#"panic!("nobody to greet")"#);
    plugin(&home, &["build", "panicky"]).ok();
    home.jarvis(&["pantry", "install", "--local", "panicky"]).ok();
    assert_contains(home.jarvis(&["ask", "say hello"]).fails(5), "jarvis plugin logs panicky");
    let log = home.jarvis(&["plugin", "logs", "panicky"]).ok();
    assert_contains(&log, "nobody to greet");
    assert_contains(&log, "src/lib.rs:15:");
}

#[test]
fn a_fresh_clone_builds_and_names_the_permission_that_it_lacks() {
    let home = Home::new();
    plugin(&home, &["new", "hoarder"]).ok();
    fs::remove_dir_all(home.scratch().join("hoarder/.jarvis")).unwrap();
    edit(
        &home,
        "hoarder/src/lib.rs",
        "Ok(Response",
        "storage::set(\"greeted\", &true)?;\nOk(Response",
    );
    assert_contains(plugin(&home, &["build", "hoarder"]).fails(1), "storage = true");
}

#[test]
fn plugin_test_reports_clashes_and_failing_tests() {
    let home = Home::with_models();
    plugin(&home, &["new", "greeter"]).ok();
    let passed = plugin(&home, &["test", "greeter"]);
    assert_contains(&passed.stderr, "greets_by_name ... ok");
    assert_contains(passed.ok(), "greeter passed");

    edit(&home, "greeter/sentences/en.toml", "examples = [", "examples = [\"what time is it\",");
    assert_contains(plugin(&home, &["test", "greeter"]).fails(1), "get_current_time");

    edit(&home, "greeter/messages/en.ftl", "Hello, {", "Goodbye, {");
    assert_contains(plugin(&home, &["test", "greeter"]).fails(1), "tests failed");
}

/// A running `jarvis plugin dev`.
struct Dev(Child, Receiver<String>);

impl Dev {
    fn start(home: &Home, folder: &str) -> Self {
        let mut command = plugin_command(home, &["dev", folder]);
        let mut child = command
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let (sender, lines) = mpsc::channel();
        let stderr = BufReader::new(child.stderr.take().unwrap());
        thread::spawn(move || {
            stderr.lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Self(child, lines)
    }

    /// What it says until it is idle again.
    fn round(&self) -> String {
        let next =
            || self.1.recv_timeout(Duration::from_secs(900)).expect("plugin dev went silent");
        std::iter::repeat_with(next)
            .take_while(|line| !line.starts_with("Waiting for a change"))
            .collect()
    }
}

impl Drop for Dev {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

#[test]
fn plugin_dev_reloads_on_save_and_keeps_the_old_version_after_a_failure() {
    let home = Home::new();
    let save = |file: &str, old: &str, new: &str| {
        // As editors do: write beside the file, then rename.
        let source = home.scratch().join("live").join(file);
        let draft = home
            .write("live/src/.draft", fs::read_to_string(&source).unwrap().replacen(old, new, 1));
        fs::rename(draft, source).unwrap();
    };
    plugin(&home, &["new", "live"]).ok();
    let dev = Dev::start(&home, "live");
    dev.round();
    let mut chat = home.open_chat();
    assert_eq!(chat.say("say hello"), "Hello, world!");

    save("src/lib.rs", "self.name", "nobody");
    assert_contains(dev.round(), "cannot find value `nobody`");
    assert_eq!(chat.say("say hello"), "Hello, world!");

    save("src/lib.rs", "nobody", "self.name");
    dev.round();
    save("messages/en.ftl", "world!", "again!");
    dev.round();
    assert_eq!(chat.say("say hello"), "Hello, again!");
}

#[test]
fn a_new_agent_runs() {
    let home = Home::new();
    make_and_install(&home, "bin-day", "agent");
    home.pipe(&["secret", "set", "bin-day", "BIN_DAY"], "thu").ok();
    assert_contains(home.jarvis(&["agents", "run", "bin-day"]).ok(), "on Thursday evening");
}

/// The device that the example protocol drives, on loopback.
fn start_relay() -> String {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let address = socket.local_addr().unwrap().to_string();
    thread::spawn(move || {
        let (mut state, mut message) = (b"off".to_vec(), [0; 64]);
        while let Ok((length, peer)) = socket.recv_from(&mut message) {
            let message = &message[..length];
            if !message.ends_with(b"?") {
                state = message.to_vec();
            }
            socket.send_to(if message == b"name?" { b"Pond Pump" } else { &state }, peer).unwrap();
        }
    });
    address
}

#[test]
fn a_new_manager_drives_a_device_through_a_new_protocol() {
    let home = Home::new();
    make_and_install(&home, "relays", "device-protocol");
    // Before there is a manager that could make it broadcast.
    home.jarvis(&["pantry", "revoke", "relays", "discovery:broadcast:4210"]).ok();
    make_and_install(&home, "gatherer", "device-manager");

    home.jarvis(&["devices", "scan", "--at", &start_relay()]).ok();
    assert_eq!(home.state("Pond Pump"), "off");
    home.ask("turn on the pond pump");
    assert_eq!(home.state("Pond Pump"), "on");
}

#[test]
fn mistakes_name_their_cure_and_lose_nothing() {
    let home = Home::new();
    for name in ["../outside", "Two Words", ""] {
        assert_contains(plugin(&home, &["new", name]).fails(2), "cannot be a name");
    }
    assert_contains(plugin(&home, &["new", "x", "--kind", "widget"]).fails(2), "device-protocol");
    assert_contains(plugin(&home, &["build"]).fails(4), "jarvis plugin new");

    let notes = home.write("taken/plugin.toml", "my notes");
    assert_contains(plugin(&home, &["new", "taken"]).fails(1), "already here");
    assert_contains(plugin(&home, &["build", "taken"]).fails(1), "line 1");
    assert_eq!(fs::read_to_string(notes).unwrap(), "my notes");

    plugin(&home, &["new", "toolless"]).ok();
    let mut build = plugin_command(&home, &["build", "toolless"]);
    assert_contains(
        jarvis_test_support::run(build.env("PATH", "").env_remove("CARGO"), "").fails(1),
        "rustup.rs",
    );
}
