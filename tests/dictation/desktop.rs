//! A real X server, keyboard, clipboard and text window, and a virtual microphone.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{fs, thread};

use serde_json::Value;

use super::words;
use jarvis_test_support::sound::{
    CARD_RATE, Layout, VirtualDevice, alsa_config, spoken, wait_until,
};
use jarvis_test_support::{Home, Output, assert_contains, english_only, models, project, run};

const SAID: &str = "Thank you for the message. I will see you on Monday morning.";
const HOTKEY: &str = "ctrl+alt+space";

struct Process(Child);

impl Process {
    fn start(command: &mut Command) -> Self {
        let name = command.get_program().to_owned();
        Self(command.spawn().unwrap_or_else(|_| panic!("no {name:?}: run scripts/test")))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Unlike a kill, this lets the X server take its lock file away.
        Command::new("kill").arg(self.0.id().to_string()).status().ok();
        self.0.wait().ok();
    }
}

struct Desktop {
    _window: Process,
    _server: Process,
    home: Home,
    display: String,
    microphone: VirtualDevice,
    alsa: PathBuf,
}

impl Desktop {
    /// Its microphone hears `said` each time that it is opened.
    fn new(said: &str) -> Self {
        let home = Home::with_models();
        home.write("home/config.toml", "[audio]\nspeak = false\n[dictation]\nnotices = false\n");
        let speech = spoken(home.scratch(), said);
        let microphone =
            VirtualDevice::new(home.scratch(), "default", Layout::StereoFloat, Some(&speech));
        let alsa = alsa_config(home.scratch(), &[&microphone]);

        let mut command = Command::new("Xvfb");
        command
            .args(["-displayfd", "1", "-nolisten", "tcp", "-noreset"])
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut server = Process::start(&mut command);
        let number =
            BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let (display, kept) = (format!(":{number}"), home.scratch().join("window.txt"));
        let script = project().join("tests/dictation/window.tcl");
        let window =
            Process::start(Command::new("wish").arg(script).arg(&kept).env("DISPLAY", &display));
        wait_until("the window is up", || kept.exists());
        Self { _window: window, _server: server, home, display, microphone, alsa }
    }

    fn command(&self, args: &[&str]) -> Command {
        let mut command = self.home.command(args);
        command
            .env("DISPLAY", &self.display)
            .env_remove("WAYLAND_DISPLAY")
            .env("ALSA_CONFIG_PATH", &self.alsa);
        command
    }

    fn jarvis(&self, args: &[&str]) -> Output {
        run(&mut self.command(args), "")
    }

    /// A running `jarvis dictate`, whose `PATH` holds only these programs.
    fn dictate(&self, programs: &[&str]) -> Dictate {
        let path = self.home.write("bin/.keep", "").with_file_name("");
        for program in programs {
            let real = run(Command::new("sh").args(["-c", "command -v $0", program]), "").ok();
            std::os::unix::fs::symlink(real.trim(), path.join(program)).unwrap();
        }
        let mut process = Process::start(
            self.command(&["dictate", "--json"]).env("PATH", path).stdout(Stdio::piped()),
        );
        let (sender, events) = mpsc::channel();
        let lines = BufReader::new(process.0.stdout.take().unwrap()).lines().map_while(Result::ok);
        thread::spawn(move || {
            lines
                .map(|line| serde_json::from_str(&line).unwrap())
                .try_for_each(|event| sender.send(event))
        });
        let dictate = Dictate { _process: process, events };
        dictate.next("ready");
        dictate
    }

    fn keys(&self, action: &str, keys: &str) {
        run(Command::new("xdotool").args([action, keys]).env("DISPLAY", &self.display), "").ok();
    }

    /// Starts a recording, and waits until the microphone has heard the whole sentence.
    fn speak(&self, start: impl FnOnce()) {
        let before = self.microphone.passed().len();
        start();
        wait_until("it has all been said", || {
            self.microphone.passed().len() > before + 6 * CARD_RATE as usize
        });
    }

    fn window(&self) -> String {
        fs::read_to_string(self.home.scratch().join("window.txt")).unwrap()
    }

    #[track_caller]
    fn expect_in_window(&self, text: &Value) {
        wait_until("the window has the text", || self.window() == *text);
    }

    fn clipboard(&self) -> String {
        let mut command = Command::new("xclip");
        run(command.args(["-selection", "clipboard", "-o"]).env("DISPLAY", &self.display), "")
            .stdout
    }
}

struct Dictate {
    _process: Process,
    events: Receiver<Value>,
}

impl Dictate {
    #[track_caller]
    fn next(&self, kind: &str) -> Value {
        loop {
            let event = self.events.recv_timeout(Duration::from_secs(180)).expect(kind);
            assert!(event["event"] != "failed" && event["event"] != "silence", "{event}");
            if event["event"] == kind {
                return event;
            }
        }
    }
}

#[test]
fn a_held_hotkey_types_the_words_into_the_window_and_escape_cancels() {
    let desktop = Desktop::new(SAID);
    desktop.home.write("home/vocabulary.txt", "\u{FEFF}# Ours\r\nmessage = billet-doux à toi\r\n");
    let dictate = desktop.dictate(&["xdotool"]);
    desktop.speak(|| desktop.keys("keydown", HOTKEY));
    assert_ne!(dictate.next("partial")["text"], "");
    desktop.keys("keyup", HOTKEY);
    let inserted = dictate.next("inserted");
    assert_eq!(inserted["how"], "type");
    desktop.expect_in_window(&inserted["text"]);
    assert_eq!(words(&desktop.window()), words(&SAID.replace("message", "billet-doux à toi")));

    desktop.speak(|| drop(desktop.jarvis(&["dictate", "start"]).ok()));
    desktop.keys("key", "Escape");
    dictate.next("cancelled");
    assert_eq!(desktop.jarvis(&["dictate", "status"]).ok(), "idle\n");
    assert_eq!(desktop.home.json(&["history"]).as_array().unwrap().len(), 1);
    assert_eq!(desktop.window(), inserted["text"]);
}

#[test]
fn without_a_way_to_type_it_pastes_and_puts_the_clipboard_back() {
    let desktop = Desktop::new(SAID);
    let mut owner = Command::new("xclip");
    owner.args(["-selection", "clipboard"]).arg(desktop.home.write("copied.txt", "copied earlier"));
    owner
        .env("DISPLAY", &desktop.display)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .status()
        .unwrap();
    wait_until("the clipboard is set", || desktop.clipboard() == "copied earlier");

    let dictate = desktop.dictate(&["xclip"]);
    desktop.speak(|| desktop.keys("key", HOTKEY));
    desktop.keys("key", HOTKEY);
    let inserted = dictate.next("inserted");
    assert_eq!(inserted["how"], "paste");
    desktop.expect_in_window(&inserted["text"]);
    wait_until("the clipboard is back", || desktop.clipboard() == "copied earlier");
}

#[test]
fn words_that_cannot_be_inserted_are_in_history() {
    let desktop = Desktop::new(SAID);
    // A model this small answers instead of tidying, so the raw text must win.
    desktop.jarvis(&["models", "select", "smollm2-135m"]).ok();
    desktop.jarvis(&["config", "set", "dictation.polish", "true"]).ok();
    desktop.jarvis(&["config", "set", "history.keep-days", "0"]).ok();
    let dictate = desktop.dictate(&[]);
    desktop.speak(|| drop(desktop.jarvis(&["dictate", "toggle"]).ok()));
    let text = desktop.jarvis(&["dictate", "toggle"]).ok();
    assert_eq!(dictate.next("inserted")["how"], Value::Null);
    assert_eq!(words(&text), words(SAID));

    let found = desktop.home.json(&["history", "--dictations", "monday"]);
    assert_eq!(found[0]["reply"], text.trim());
    assert_contains(desktop.jarvis(&["history", "--export"]).ok(), text.trim());
    desktop.jarvis(&["history", "--copy"]).ok();
    wait_until("it is on the clipboard", || desktop.clipboard() == text.trim());
    desktop.jarvis(&["history", "--delete", &found[0]["id"].to_string()]).ok();
    desktop.jarvis(&["history", "--copy"]).fails(4);
}

#[test]
fn start_and_stop_work_with_nothing_running() {
    let desktop = Desktop::new(SAID);
    desktop.jarvis(&["config", "set", "dictation.insert", "clipboard"]).ok();
    let english = desktop.home.scratch().join("english.bin");
    english_only::write(&models().join("ggml-tiny.bin"), &english);
    desktop.jarvis(&["config", "set", "models.speech", english.to_str().unwrap()]).ok();
    assert_contains(
        desktop.jarvis(&["dictate", "start", "--language", "de"]).fails(1),
        "only English",
    );
    wait_until("it has ended", || !desktop.home.path().join(".dictate.sock").exists());
    desktop.jarvis(&["config", "unset", "models.speech"]).ok();

    desktop.speak(|| drop(desktop.jarvis(&["dictate", "start"]).ok()));
    assert_eq!(desktop.jarvis(&["dictate", "status"]).ok(), "recording\n");
    desktop.jarvis(&["dictate", "stop"]).ok();
    wait_until("it is on the clipboard", || words(&desktop.clipboard()) == words(SAID));
    assert_eq!(desktop.window(), "");
}

#[test]
fn the_second_hotkey_asks_the_assistant() {
    let desktop = Desktop::new("Please open the garage door.");
    let dictate = desktop.dictate(&["xdotool"]);
    desktop.speak(|| desktop.keys("keydown", "ctrl+alt+j"));
    desktop.keys("keyup", "ctrl+alt+j");
    assert_contains(dictate.next("answered")["reply"].to_string(), "Garage Door");
    assert_eq!(desktop.home.state("Garage Door"), "open");
    assert_eq!(desktop.window(), "");
}
