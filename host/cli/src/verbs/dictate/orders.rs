//! The socket on which `dictate start` and the others reach the process that records.

use std::fs::{self, File, Permissions};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::{UnixListener, UnixStream};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use jarvis_assistant::Paths;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::failure::{Exit, Failure};

const MAX_MESSAGE_BYTES: u64 = 1 << 20;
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
        write_line(&self.0, outcome).ok();
    }
}

/// A home has one, and only its user can open it.
pub struct Socket {
    path: PathBuf,
    _lock: File,
}

impl Socket {
    pub fn listen(
        paths: &Paths,
        on_order: impl Fn(Order, Caller) + Send + 'static,
    ) -> Result<Self, Failure> {
        let lock = File::create(paths.home.join(".dictate.lock"))?;
        lock.try_lock().map_err(|_| {
            Failure::new(Exit::Refused, "`jarvis dictate` is already running on this home.")
        })?;
        let path = socket(paths);
        fs::remove_file(&path).ok();
        let unusable = |error| {
            Failure::new(Exit::Failed, format!("Cannot listen on {}: {error}.", path.display()))
        };
        let listener = UnixListener::bind(&path).map_err(unusable)?;
        fs::set_permissions(&path, Permissions::from_mode(0o600))?;
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                stream.set_read_timeout(Some(Duration::from_secs(5))).ok();
                if let Ok(order) = read_line(&stream) {
                    on_order(order, Caller(stream));
                }
            }
        });
        Ok(Self { path, _lock: lock })
    }
}

impl Drop for Socket {
    fn drop(&mut self) {
        fs::remove_file(&self.path).ok();
    }
}

/// If nothing is running, an order to start gets a process of its own.
pub fn send(paths: &Paths, order: &Order) -> Result<Outcome, Failure> {
    let exchange = || {
        let stream = UnixStream::connect(socket(paths))?;
        write_line(&stream, order).and_then(|()| read_line(&stream))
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

fn socket(paths: &Paths) -> PathBuf {
    paths.home.join(".dictate.sock")
}

fn write_line(mut stream: &UnixStream, message: &impl Serialize) -> io::Result<()> {
    stream.write_all((serde_json::to_string(message)? + "\n").as_bytes())
}

fn read_line<T: DeserializeOwned>(stream: &UnixStream) -> io::Result<T> {
    let mut line = String::new();
    BufReader::new(stream.take(MAX_MESSAGE_BYTES)).read_line(&mut line)?;
    Ok(serde_json::from_str(&line)?)
}
