//! The note by which a running server keeps out a second one, and tells `jarvis pair` where it is.

use std::fs::File;
use std::io::{self, Write};
use std::thread;
use std::time::Duration;

use jarvis_assistant::Paths;
use serde::{Deserialize, Serialize};

use crate::Error;

const FILE: &str = ".server.lock";

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Presence {
    /// The one that suits a phone best comes first.
    pub urls: Vec<String>,
    /// The SHA-256 of the certificate of the home's authority, if that is in use.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub authority: Option<String>,
}

impl Presence {
    /// `None` unless a server is running.
    pub fn of(paths: &Paths) -> Option<Self> {
        let file = File::open(paths.home.join(FILE)).ok()?;
        file.try_lock_shared().err().and_then(|_| serde_json::from_reader(file).ok())
    }
}

/// The system lets go of it however the process ends.
pub struct Claim(File);

impl Claim {
    pub fn take(paths: &Paths) -> Result<Self, Error> {
        let path = paths.home.join(FILE);
        let file = File::options().append(true).create(true).open(&path);
        let file = file.map_err(|error| Error::file(&path, error))?;
        // Someone who only looks holds the lock for a moment.
        for _ in 0..10 {
            if file.try_lock().is_ok() {
                file.set_len(0)?;
                return Ok(Self(file));
            }
            thread::sleep(Duration::from_millis(50));
        }
        Err(Error::AlreadyRunning)
    }

    pub fn publish(&mut self, presence: &Presence) -> io::Result<()> {
        self.0.write_all(serde_json::json!(presence).to_string().as_bytes())
    }
}
