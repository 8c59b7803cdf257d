//! The simulators of `tests/simulators/lan`, and ways to wait for them.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::atomic::{AtomicU8, Ordering};
use std::time::{Duration, Instant};
use std::{env, process};

use serde_json::{Value, json};

use crate::{Home, OpenChat, project, run};

/// The first three numbers of loopback addresses that no other test uses.
pub fn loopback_network() -> String {
    static COUNT: AtomicU8 = AtomicU8::new(1);
    format!("127.{}.{}", process::id() % 250 + 1, COUNT.fetch_add(1, Ordering::Relaxed))
}

/// Inside a namespace, gives 10.77.0.16 to 31 to simulators, as neighbours on its LAN.
pub fn add_neighbours() {
    let script = "PATH=$PATH:/usr/sbin:/sbin; ip route add local 10.77.0.16/28 dev lo";
    run(Command::new("sh").args(["-c", script]), "").ok();
}

pub fn python(script: &str, args: &[&str]) -> Command {
    let python = env::var_os("JARVIS_TEST_PYTHON");
    let mut command =
        Command::new(python.expect("JARVIS_TEST_PYTHON is not set: run scripts/test"));
    command.arg("-B").arg(project().join("tests/simulators/lan").join(script)).args(args);
    command
}

pub struct Simulator {
    child: Child,
    states: BufReader<ChildStdout>,
}

impl Simulator {
    pub fn start(script: &str, args: &[&str]) -> Self {
        let mut command = python(script, args);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let states = BufReader::new(child.stdout.take().unwrap());
        let mut simulator = Self { child, states };
        simulator.read();
        simulator
    }

    /// A device's state, as the simulator has it.
    pub fn state(&mut self, device: &str) -> Value {
        self.order(&json!({}))[device].take()
    }

    /// `lossy`, `noisy`, `garbled`, `silent` or `none`.
    pub fn trouble(&mut self, device: &str, trouble: &str) {
        self.order(&json!({device: trouble}));
    }

    fn order(&mut self, order: &Value) -> Value {
        writeln!(self.child.stdin.as_ref().unwrap(), "{order}").unwrap();
        self.read()
    }

    fn read(&mut self) -> Value {
        let mut line = String::new();
        self.states.read_line(&mut line).unwrap();
        serde_json::from_str(&line).expect("the simulator has stopped: run scripts/test")
    }
}

impl Drop for Simulator {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

/// A protocol waits only a moment for a device, which a simulator on a busy machine may miss. So
/// this tries until the text has the wanted part. The plugins' own tests cover the timing.
#[track_caller]
pub fn eventually(part: &str, mut attempt: impl FnMut() -> String) -> String {
    let give_up = Instant::now() + Duration::from_secs(60);
    loop {
        let text = attempt();
        if text.contains(part) {
            return text;
        }
        assert!(Instant::now() < give_up, "expected {part:?} in:\n{text}");
        eprintln!("trying again after: {text}");
    }
}

impl OpenChat {
    #[track_caller]
    pub fn expect(&mut self, sentence: &str, reply: &str) {
        eventually(reply, || self.say(sentence));
    }
}

impl Home {
    pub fn with_packages(packages: &[&str]) -> Self {
        let home = Self::new();
        for package in packages {
            home.jarvis(&["pantry", "install", package, "--yes"]).ok();
        }
        home
    }

    /// With no host running, the reply waits for a slow device, and so tells how it ended.
    pub fn ask_and_wait(&self, sentence: &str) -> String {
        let output = self.jarvis(&["ask", sentence]);
        output.stdout + &output.stderr
    }

    #[track_caller]
    pub fn expect(&self, sentence: &str, reply: &str) {
        eventually(reply, || self.ask_and_wait(sentence));
    }

    pub fn set_secret(&self, package: &str, key: &str, value: &str) {
        self.pipe(&["secret", "set", package, key], value).ok();
    }

    /// Scans until the report or a warning has this part.
    #[track_caller]
    pub fn scan_until(&self, at: Option<&str>, part: &str) -> String {
        let at = at.into_iter().flat_map(|address| ["--at", address]);
        let args: Vec<&str> = ["devices", "scan"].into_iter().chain(at).collect();
        eventually(part, || {
            let output = self.jarvis(&args);
            output.stdout + &output.stderr
        })
    }

    pub fn device_names(&self) -> Vec<String> {
        let listed = self.json(&["devices", "list"]);
        let devices = listed["devices"].as_array().unwrap().iter();
        let mut names: Vec<_> =
            devices.map(|device| device["name"].as_str().unwrap().into()).collect();
        names.sort();
        names
    }
}
