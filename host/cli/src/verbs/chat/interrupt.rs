//! Makes Ctrl-C cancel the turn in progress instead of ending the program.

use std::sync::{Arc, Mutex};
use std::{io, thread};

use jarvis_assistant::Cancel;
use jarvis_types::lock;
use tokio::signal::unix::{SignalKind, signal};

pub struct Interrupt(Arc<Mutex<Cancel>>);

impl Interrupt {
    pub fn watch() -> io::Result<Self> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build()?;
        let mut signals = runtime.block_on(async { signal(SignalKind::interrupt()) })?;
        let current = Arc::new(Mutex::new(Cancel::new()));
        let watched = current.clone();
        thread::spawn(move || {
            while runtime.block_on(signals.recv()).is_some() {
                lock(&watched).cancel();
            }
        });
        Ok(Self(current))
    }

    pub fn cancels(&self, turn: Cancel) {
        *lock(&self.0) = turn;
    }
}
