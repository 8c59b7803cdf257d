//! The socket on which `dictate start` and the others reach the process that records.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use jarvis_assistant::Paths;
use jarvis_server::socket::{self, SocketFile};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::failure::{Exit, Failure};

const CONTROL_TIMEOUT: Duration = Duration::from_secs(5);
const ACCEPT_PAUSE: Duration = Duration::from_millis(250);
const START_TIMEOUT: Duration = Duration::from_secs(30);

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Target {
    Cursor,
    Assistant,
}

#[derive(Serialize, Deserialize)]
pub enum Control {
    Start { target: Target, language: Option<String> },
    Toggle { target: Target, language: Option<String> },
    Stop,
    Cancel,
    Status,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "state", rename_all = "kebab-case")]
pub enum Outcome {
    Idle,
    Recording,
    /// The text that was inserted, or the assistant's reply.
    Done {
        text: String,
    },
    Failed {
        error: String,
    },
}

/// Whoever sent an order, waiting to hear how it went.
pub struct Caller(UnixStream);

impl Caller {
    pub fn answer(self, outcome: &Outcome) {
        write(&self.0, outcome).ok();
    }
}

/// A home has one.
pub struct ControlSocket {
    _socket: SocketFile,
    _lock: File,
}

impl ControlSocket {
    pub fn listen(
        paths: &Paths,
        on_control: impl Fn(Control, Caller) + Send + 'static,
    ) -> Result<Self, Failure> {
        let lock = File::create(paths.home.join(".dictate.lock"))?;
        lock.try_lock().map_err(|_| {
            Failure::new(Exit::Refused, "`jarvis dictate` is already running on this home.")
        })?;
        let path = socket_path(paths);
        let (listener, socket) = socket::listen(path.clone()).map_err(|error| {
            Failure::new(Exit::Failed, format!("Cannot listen on {}: {error}.", path.display()))
        })?;
        thread::spawn(move || {
            for stream in listener.incoming() {
                // A shortage of descriptors passes, and must not close the socket for good.
                let Ok(stream) = stream.inspect_err(|_| thread::sleep(ACCEPT_PAUSE)) else {
                    continue;
                };
                stream.set_read_timeout(Some(CONTROL_TIMEOUT)).ok();
                if let Ok(control) = read(&stream) {
                    on_control(control, Caller(stream));
                }
            }
        });
        Ok(Self { _socket: socket, _lock: lock })
    }
}

/// If nothing is running, an order to start gets a process of its own.
pub fn send(paths: &Paths, control: &Control) -> Result<Outcome, Failure> {
    let exchange = || {
        let stream = socket::connect(&socket_path(paths))?;
        write(&stream, control).and_then(|()| read(&stream))
    };
    match (exchange(), control) {
        (Ok(outcome), _) => return Ok(outcome),
        (Err(_), Control::Stop | Control::Cancel | Control::Status) => return Ok(Outcome::Idle),
        (Err(_), Control::Start { .. } | Control::Toggle { .. }) => {}
    }
    let mut command = Command::new(env::current_exe()?);
    command.args(["dictate", "--once"]).process_group(0);
    let mut recorder =
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    let give_up = Instant::now() + START_TIMEOUT;
    loop {
        let is_hopeless = recorder.try_wait()?.is_some() || Instant::now() > give_up;
        match exchange() {
            Ok(outcome) => return Ok(outcome),
            Err(_) if is_hopeless => {
                return Err(Failure::new(
                    Exit::Failed,
                    "Dictation did not start. Run `jarvis dictate` to see why.",
                ));
            }
            Err(_) => thread::sleep(Duration::from_millis(10)),
        }
    }
}

fn socket_path(paths: &Paths) -> PathBuf {
    paths.home.join(".dictate.sock")
}

/// One JSON value a line.
fn write(mut to: &UnixStream, message: &impl Serialize) -> io::Result<()> {
    to.write_all((serde_json::to_string(message)? + "\n").as_bytes())
}

fn read<T: DeserializeOwned>(from: &UnixStream) -> io::Result<T> {
    let mut line = String::new();
    BufReader::new(from).read_line(&mut line)?;
    Ok(serde_json::from_str(&line)?)
}
