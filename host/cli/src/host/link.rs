//! A verb's end of the socket.

use std::io::BufReader;
use std::net::Shutdown;
use std::os::unix::net::UnixStream;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, PoisonError, RwLock};
use std::thread;
use std::time::Duration;

use jarvis_assistant::{Event, Paths, Utterance};
use serde_json::Value;

use super::errand::Errand;
use super::wire::{self, News, Order};
use super::{Report, socket};
use crate::failure::{Exit, Failure};

/// A host that is suspended must not hold the other verbs up for good.
const GREETING_PATIENCE: Duration = Duration::from_secs(15);
const CANCEL_POLL: Duration = Duration::from_millis(20);

type Listener = Box<dyn Fn(&Event) + Send + Sync>;

pub struct Link {
    socket: UnixStream,
    listeners: Arc<RwLock<Vec<Listener>>>,
    outcomes: Receiver<Result<Value, Failure>>,
}

impl Link {
    /// `None` unless a host answers.
    pub fn open(paths: &Paths) -> Option<Self> {
        let socket = socket::connect(&wire::socket_path(paths)).ok()?;
        let mut reader = BufReader::new(socket.try_clone().ok()?);
        socket.set_read_timeout(Some(GREETING_PATIENCE)).ok()?;
        socket::read::<News>(&mut reader).ok()?;
        socket.set_read_timeout(None).ok()?;
        let (sender, outcomes) = mpsc::channel();
        let link = Self { socket, listeners: Arc::default(), outcomes };
        let listeners = link.listeners.clone();
        thread::spawn(move || {
            while let Ok(news) = socket::read(&mut reader) {
                match news {
                    News::Ready => {}
                    News::Done(outcome) => drop(sender.send(outcome)),
                    News::Event(event) => {
                        let listeners = listeners.read().unwrap_or_else(PoisonError::into_inner);
                        listeners.iter().for_each(|listener| listener(&event));
                    }
                }
            }
        });
        Some(link)
    }

    pub fn listen(&self, listener: Listener) {
        self.listeners.write().unwrap_or_else(PoisonError::into_inner).push(listener);
    }

    /// From now on, what the host's own listeners hear and answer comes too.
    pub fn overhear(&self) {
        socket::write(&self.socket, &Order::Overhear).ok();
    }

    pub fn wait_until_gone(&self) {
        self.outcomes.iter().for_each(drop);
    }

    pub(super) fn errand(&self, errand: Errand) -> Result<Value, Failure> {
        socket::write(&self.socket, &Order::Errand(errand)).map_err(|_| gone())?;
        self.outcomes.recv().map_err(|_| gone())?
    }

    /// A turn that was cut off is not tried again here, since part of it may have been done.
    pub fn turn(&self, utterance: Utterance) -> Result<Report, Failure> {
        let mut cancel = Some(utterance.cancel.clone());
        wire::write_turn(&self.socket, utterance).map_err(|_| gone())?;
        loop {
            match self.outcomes.recv_timeout(CANCEL_POLL) {
                Ok(outcome) => return Ok(serde_json::from_value(outcome?)?),
                Err(RecvTimeoutError::Disconnected) => return Err(gone()),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if cancel.take_if(|cancel| cancel.is_cancelled()).is_some() {
                socket::write(&self.socket, &Order::Cancel).ok();
            }
        }
    }
}

impl Drop for Link {
    /// The reading thread has the socket too, and would keep it open.
    fn drop(&mut self) {
        self.socket.shutdown(Shutdown::Both).ok();
    }
}

fn gone() -> Failure {
    Failure::new(Exit::Failed, "`jarvis serve` has stopped. Run this command again.")
}
