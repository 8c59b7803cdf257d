//! A running host whose events can be waited for: `jarvis chat --json`.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::Value;

use jarvis_test_support::Home;

/// Only a hang takes this long, even on a busy machine.
const TIMEOUT: Duration = Duration::from_secs(180);

/// Dropping it kills the process.
pub struct Host {
    child: Child,
    lines: Receiver<Value>,
    /// Lines that have come, and that nothing has waited for yet.
    pub unread: Vec<Value>,
}

impl Host {
    pub fn start(home: &Home) -> Self {
        Self::of(&mut home.command(&["chat", "--json", "--room", "Kitchen"]))
    }

    /// Returns once the host answers.
    pub fn of(command: &mut Command) -> Self {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (sender, lines) = mpsc::channel();
        let stdout = BufReader::new(child.stdout.take().unwrap());
        thread::spawn(move || {
            let mut lines = stdout.lines().map_while(Result::ok);
            lines.try_for_each(|line| sender.send(serde_json::from_str(&line).unwrap()))
        });
        let mut host = Self { child, lines, unread: Vec::new() };
        host.say("never mind");
        host
    }

    #[track_caller]
    pub fn say(&mut self, text: &str) -> String {
        writeln!(self.child.stdin.as_ref().unwrap(), "{text}").unwrap();
        self.take(|line| line["reply"].is_string())["reply"].as_str().unwrap().to_owned()
    }

    /// The next event of this kind.
    #[track_caller]
    pub fn event(&mut self, kind: &str) -> Value {
        self.take(|line| line["event"] == kind)
    }

    #[track_caller]
    pub fn alert(&mut self) -> String {
        self.event("alert")["alert"]["message"].as_str().unwrap().to_owned()
    }

    #[track_caller]
    fn take(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        let deadline = Instant::now() + TIMEOUT;
        loop {
            if let Some(position) = self.unread.iter().position(&is_wanted) {
                return self.unread.remove(position);
            }
            match self.lines.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(line) => self.unread.push(line),
                Err(_) => panic!("the host said only {:#?}", self.unread),
            }
        }
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

#[track_caller]
pub fn eventually(mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < TIMEOUT, "it never came about");
        thread::sleep(Duration::from_millis(200));
    }
}
