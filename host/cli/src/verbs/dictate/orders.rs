//! The socket on which `dictate start` and the others reach the process that records.

use std::fs::File;
use std::io::BufReader;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use jarvis_assistant::Paths;
use serde::{Deserialize, Serialize};

use crate::failure::{Exit, Failure};
use crate::host::socket::{self, Socket};

const ORDER_PATIENCE: Duration = Duration::from_secs(5);
const START_PATIENCE: Duration = Duration::from_secs(30);

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Target {
    Cursor,
    Assistant,
}

#[derive(Serialize, Deserialize)]
pub enum Order {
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
        socket::write(&self.0, outcome).ok();
    }
}

/// A home has one.
pub struct Orders {
    _socket: Socket,
    _lock: File,
}

impl Orders {
    pub fn listen(
        paths: &Paths,
        on_order: impl Fn(Order, Caller) + Send + 'static,
    ) -> Result<Self, Failure> {
        let lock = File::create(paths.home.join(".dictate.lock"))?;
        lock.try_lock().map_err(|_| {
            Failure::new(Exit::Refused, "`jarvis dictate` is already running on this home.")
        })?;
        let path = socket_path(paths);
        let socket = Socket::listen(path.clone(), move |stream| {
            stream.set_read_timeout(Some(ORDER_PATIENCE)).ok();
            if let Ok(order) = socket::read(&mut BufReader::new(&stream)) {
                on_order(order, Caller(stream));
            }
        });
        let socket = socket.map_err(|error| {
            Failure::new(Exit::Failed, format!("Cannot listen on {}: {error}.", path.display()))
        })?;
        Ok(Self { _socket: socket, _lock: lock })
    }
}

/// If nothing is running, an order to start gets a process of its own.
pub fn send(paths: &Paths, order: &Order) -> Result<Outcome, Failure> {
    let exchange = || {
        let stream = socket::connect(&socket_path(paths))?;
        socket::write(&stream, order).and_then(|()| socket::read(&mut BufReader::new(&stream)))
    };
    match (exchange(), order) {
        (Ok(outcome), _) => return Ok(outcome),
        (Err(_), Order::Stop | Order::Cancel | Order::Status) => return Ok(Outcome::Idle),
        (Err(_), Order::Start { .. } | Order::Toggle { .. }) => {}
    }
    let mut command = Command::new(env::current_exe()?);
    command.args(["dictate", "--once"]).process_group(0);
    let mut recorder =
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    let give_up = Instant::now() + START_PATIENCE;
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
