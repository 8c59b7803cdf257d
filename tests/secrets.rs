//! Settings, the vault and backups, with a real Secret Service on a private bus.

use std::fs;
use std::path::Path;

use jarvis_test_support::{Home, Output, assert_contains, run};

const KEY: &str = "swordfish-4471";
const SET_KEY: &[&str] = &["secret", "set", "post-office", "COURIER_KEY"];
const USE_KEY: &[&str] = &["ask", "recite the courier key"];
const KEY_WAS_USED: &str = "14 characters";

fn post_office() -> Home {
    let home = Home::new();
    home.install("tests/plugins/post-office");
    // The Keychain can't be swapped for a private one, so stay out of it.
    if cfg!(target_os = "macos") {
        home.jarvis(&["config", "set", "vault.key", "file"]).ok();
    }
    home
}

fn files_holding(folder: &Path, text: &str) -> Vec<String> {
    let search = |entry: fs::DirEntry| match fs::read(entry.path()) {
        Ok(bytes) if String::from_utf8_lossy(&bytes).contains(text) => vec![format!("{entry:?}")],
        Ok(_) => Vec::new(),
        Err(_) => files_holding(&entry.path(), text),
    };
    fs::read_dir(folder).unwrap().flat_map(|entry| search(entry.unwrap())).collect()
}

#[test]
fn a_secret_is_needed_only_when_its_condition_holds_and_shows_nowhere() {
    let home = post_office();
    home.ask("read out the postcards");
    home.pipe(&["secret", "set", "post-office", "carrier"], "Courier\r\n").ok();
    let refusal = home.jarvis(&["ask", "read out the postcards"]).fails(5);
    assert_contains(refusal, "jarvis secret set post-office COURIER_KEY");
    assert_contains(home.jarvis(&["secret", "list"]).ok(), "NEEDED");

    home.pipe(SET_KEY, format!("\u{FEFF}{KEY}\n")).ok();
    home.jarvis(&["ask", &format!("is {KEY} my key")]);
    let shown = [
        home.jarvis(&[USE_KEY, &["-vv", "--explain"]].concat()),
        home.jarvis(&["secret", "list", "--json"]),
        home.jarvis(&["history", "--json"]),
        home.jarvis(&[SET_KEY, &[KEY]].concat()),
    ];
    assert_contains(&shown[0].stdout, KEY_WAS_USED);
    assert!(!format!("{shown:?}").contains(KEY), "{shown:#?}");
    assert_eq!(files_holding(&home.path(), KEY), [""; 0]);
}

#[test]
fn a_running_host_hides_each_new_secret_from_then_on() {
    let home = post_office();
    let mut chat = home.open_chat();
    for key in [KEY, "halibut-9020"] {
        chat.say("what time is it");
        home.pipe(SET_KEY, key).ok();
        chat.say(&format!("add {key} to the shopping list"));
        let last = home.jarvis(&["history", "--json", "--limit", "1"]).ok();
        assert!(last.contains("[hidden]") && !last.contains(key), "{last}");
    }
}

#[test]
fn values_are_typed_scoped_and_survive_reinstalling() {
    let home = post_office();
    let counter = ["secret", "set", "post-office", "COUNTER"];
    assert_contains(home.pipe(&counter, "three").fails(2), "a whole number");
    home.pipe(&counter, "2").ok();
    home.pipe(&[&counter[..], &["--room", "Den"]].concat(), "7").ok();
    assert_contains(
        home.pipe(&[SET_KEY, &["--room", "Den"]].concat(), KEY).fails(2),
        "whole household",
    );
    assert_contains(
        home.pipe(&["secret", "set", "post-office", "PIN"], "1").fails(4),
        "COURIER_KEY",
    );

    home.jarvis(&["pantry", "remove", "post-office"]).ok();
    home.install("tests/plugins/post-office");
    let report = |room| home.jarvis(&["ask", "--room", room, "give me the sorting report"]).ok();
    assert_contains(report("den"), "counter: 7");
    assert_contains(report("Hall"), "counter: 2");
    home.jarvis(&["secret", "remove", "post-office", "COUNTER"]).ok();
    assert_contains(report("Hall"), "counter: 1");
}

#[test]
fn without_a_keyring_the_key_is_in_a_file_or_behind_a_passphrase() {
    let home = post_office();
    home.pipe(SET_KEY, KEY).ok();
    assert_contains(home.jarvis(&["doctor"]).ok(), "key file");

    home.pipe(&["secret", "rotate", "--to", "passphrase"], "open sesame\n").ok();
    assert_contains(home.jarvis(USE_KEY).fails(5), "JARVIS_PASSPHRASE");
    home.ask("what time is it");
    let file = home.write("passphrase.txt", "open sesame\r\n");
    let unlocked = |args| run(home.command(args).env("JARVIS_PASSPHRASE_FILE", &file), "").ok();
    assert_contains(unlocked(USE_KEY), KEY_WAS_USED);
    assert_contains(unlocked(&["doctor"]), "from a passphrase");

    home.jarvis(&["secret", "reset"]).fails(6);
    home.jarvis(&["secret", "reset", "--yes"]).ok();
    home.pipe(SET_KEY, KEY).ok();
    assert_contains(home.jarvis(USE_KEY).ok(), KEY_WAS_USED);
}

#[test]
fn a_backup_carries_a_whole_home_to_another() {
    let (home, other) = (post_office(), Home::new());
    home.pipe(SET_KEY, KEY).ok();
    home.ask("lock my front door");
    home.jarvis(&["config", "set", "room", "Attic"]).ok();
    let file = other.scratch().join("home.backup").display().to_string();
    home.pipe(&["backup", &file], "far and wide").ok();

    assert_contains(
        other.pipe(&["restore", &file], "near and narrow").fails(1),
        "passphrase is wrong",
    );
    other.pipe(&["restore", &file], "far and wide").ok();
    assert_contains(other.jarvis(USE_KEY).ok(), KEY_WAS_USED);
    assert_eq!(other.state("Front Door"), "locked");
    assert_eq!(other.json(&["config"])["room"], "Attic");
    assert_contains(other.pipe(&["restore", &file], "far and wide").fails(6), "--replace");
}

#[cfg(target_os = "linux")]
mod secret_service {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Child, Command, Stdio};
    use std::time::Duration;

    use jarvis_test_support::served::Served;

    use super::*;

    /// No service folders, so the bus starts nothing by itself.
    const BUS: &str = r#"<busconfig><type>session</type><listen>unix:path=SOCKET</listen>
        <policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy>
        </busconfig>"#;

    struct Daemon(Child);

    impl Drop for Daemon {
        fn drop(&mut self) {
            self.0.kill().ok();
            self.0.wait().ok();
        }
    }

    struct Desktop<'a> {
        home: &'a Home,
        address: String,
        _bus: Daemon,
    }

    impl<'a> Desktop<'a> {
        fn new(home: &'a Home) -> Self {
            let socket = home.scratch().join("bus").display().to_string();
            let config = home.write("bus.conf", BUS.replace("SOCKET", &socket));
            let mut command = Command::new("dbus-daemon");
            command
                .args(["--nofork", "--print-address", "--config-file"])
                .arg(config)
                .stdout(Stdio::piped());
            let mut bus =
                Daemon(command.spawn().expect("dbus-daemon is missing: run scripts/test"));
            let address =
                BufReader::new(bus.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
            Self { home, address, _bus: bus }
        }

        /// Starts an unlocked GNOME Keyring that keeps its files in `folder`.
        fn keyring(&self, folder: &str) -> Daemon {
            let folder = self.home.write(&format!("{folder}/.keep"), "").with_file_name("");
            let mut command = Command::new("gnome-keyring-daemon");
            command.args(["--foreground", "--unlock", "--components=secrets"]).env_clear();
            command
                .env("HOME", &folder)
                .env("XDG_RUNTIME_DIR", &folder)
                .env("DBUS_SESSION_BUS_ADDRESS", &self.address);
            command.env("PATH", std::env::var_os("PATH").unwrap());
            command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
            let mut daemon =
                Daemon(command.spawn().expect("gnome-keyring is missing: run scripts/test"));
            daemon.0.stdin.take().unwrap().write_all(b"login password").unwrap();
            let is_up = (0..600).any(|_| {
                std::thread::sleep(Duration::from_millis(100));
                self.call("ReadAlias", "string:default").stdout.contains("collection")
            });
            assert!(is_up, "the keyring did not start");
            daemon
        }

        fn call(&self, method: &str, argument: &str) -> Output {
            let mut command = Command::new("dbus-send");
            command.args([
                &format!("--bus={}", self.address),
                "--print-reply",
                "--dest=org.freedesktop.secrets",
            ]);
            command.args([
                "/org/freedesktop/secrets",
                &format!("org.freedesktop.Secret.Service.{method}"),
                argument,
            ]);
            run(&mut command, "")
        }

        fn jarvis(&self, args: &[&str], input: &str) -> Output {
            run(self.home.command(args).env("DBUS_SESSION_BUS_ADDRESS", &self.address), input)
        }

        #[track_caller]
        fn assert_locked_out(&self) {
            assert_contains(self.jarvis(SET_KEY, "another").fails(3), "keyring");
            assert_contains(self.jarvis(USE_KEY, "").fails(5), "keyring");
            self.jarvis(&["secret", "rotate"], "").fails(3);
            self.jarvis(&["ask", "what time is it"], "").ok();
        }
    }

    #[test]
    fn a_host_finds_a_keyring_that_starts_after_it_or_restarts() {
        let home = post_office();
        let desktop = Desktop::new(&home);
        let keyring = desktop.keyring("login");
        desktop.jarvis(SET_KEY, KEY).ok();
        drop(keyring);

        let mut serve = home.command(&["serve", "--bind", "127.0.0.1:0", "--json", "--silent"]);
        let _served = Served::run(&home, serve.env("DBUS_SESSION_BUS_ADDRESS", &desktop.address));
        // These verbs have no bus, so only the host can get the key.
        assert_contains(home.jarvis(USE_KEY).fails(5), "keyring");
        let keyring = desktop.keyring("login");
        assert_contains(home.jarvis(USE_KEY).ok(), KEY_WAS_USED);

        drop(keyring);
        let _keyring = desktop.keyring("login");
        desktop.jarvis(&["secret", "rotate"], "").ok();
        assert_contains(home.jarvis(USE_KEY).ok(), KEY_WAS_USED);
    }

    #[test]
    fn a_keyring_that_is_locked_gone_or_empty_never_costs_a_secret() {
        let home = post_office();
        let desktop = Desktop::new(&home);
        let keyring = desktop.keyring("first");
        desktop.jarvis(SET_KEY, KEY).ok();
        desktop.jarvis(&["secret", "rotate"], "").ok();
        assert_contains(desktop.jarvis(&["doctor"], "").ok(), "the key is in the system keyring");

        desktop.call("Lock", "array:objpath:/org/freedesktop/secrets/collection/login").ok();
        desktop.assert_locked_out();
        drop(keyring);
        desktop.assert_locked_out();
        let empty = desktop.keyring("second");
        desktop.assert_locked_out();
        drop(empty);

        let _keyring = desktop.keyring("first");
        assert_contains(desktop.jarvis(USE_KEY, "").ok(), KEY_WAS_USED);
        let names = fs::read_dir(home.path()).unwrap().map(|entry| entry.unwrap().file_name());
        assert_eq!(names.filter(|name| name.to_string_lossy().ends_with(".key")).count(), 0);
    }
}
