//! Runs the simulators that take orders as `tests/simulators/console.py` describes.

use std::env;
use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

use crate::{Home, project};

/// A script of `tests/simulators`, to be run in the home's scratch folder.
pub fn script(home: &Home, name: &str, args: &[&str]) -> Command {
    let python = env::var_os("JARVIS_TEST_PYTHON");
    let mut command = Command::new(python.expect("JARVIS_TEST_PYTHON is unset: run scripts/test"));
    command.arg("-B").arg(project().join("tests/simulators").join(name)).args(args);
    command.current_dir(home.scratch());
    command
}

/// Dropping it pulls the plug.
pub struct Simulator {
    child: Child,
    answers: Lines<BufReader<ChildStdout>>,
}

impl Simulator {
    pub fn start(home: &Home, name: &str, args: &[&str]) -> Self {
        Self::spawn(&mut script(home, name, args))
    }

    pub fn spawn(command: &mut Command) -> Self {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let answers = BufReader::new(child.stdout.take().unwrap()).lines();
        let mut simulator = Self { child, answers };
        assert_eq!(simulator.next_line(), "ready");
        simulator
    }

    /// Sets attributes, and gives what has happened since the last call.
    pub fn set(&mut self, attributes: Value) -> Value {
        writeln!(self.child.stdin.as_ref().unwrap(), "{attributes}").unwrap();
        serde_json::from_str(&self.next_line()).unwrap()
    }

    pub fn report(&mut self) -> Value {
        self.set(json!({}))
    }

    fn next_line(&mut self) -> String {
        self.answers.next().expect("the simulator has stopped: run scripts/test").unwrap()
    }
}

impl Drop for Simulator {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
