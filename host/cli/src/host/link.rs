//! A verb's end of the socket.

use std::io::BufReader;
use std::os::unix::net::UnixStream;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, PoisonError, RwLock};
use std::thread;
use std::time::Duration;

use jarvis_assistant::{Event, Paths, Utterance};

use super::Report;
use super::wire::{self, News, Order, Shown};
use crate::failure::{Exit, Failure};

/// A host that is suspended must not hold the other verbs up for good.
const GREETING_PATIENCE: Duration = Duration::from_secs(15);
const CANCEL_POLL: Duration = Duration::from_millis(20);

type Listener = Box<dyn Fn(&Event) + Send + Sync>;

pub struct Link {
    socket: UnixStream,
    listeners: Arc<RwLock<Vec<Listener>>>,
    outcomes: Receiver<Result<Report, Failure>>,
}

impl Link {
    /// `None` unless a host answers.
    pub fn open(paths: &Paths) -> Option<Self> {
        let socket = UnixStream::connect(wire::socket(paths)).ok()?;
        let mut reader = BufReader::new(socket.try_clone().ok()?);
        socket.set_read_timeout(Some(GREETING_PATIENCE)).ok()?;
        wire::read::<News>(&mut reader).ok()?;
        socket.set_read_timeout(None).ok()?;
        let (sender, outcomes) = mpsc::channel();
        let link = Self { socket, listeners: Arc::default(), outcomes };
        let listeners = link.listeners.clone();
        thread::spawn(move || {
            while let Ok(news) = wire::read(&mut reader) {
                match news {
                    News::Ready => {}
                    News::Done(outcome) => drop(sender.send(*outcome)),
                    News::Event(event) => {
                        let Ok(event) = serde_json::from_value::<Shown>(event).map(Event::from)
                        else {
                            continue;
                        };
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

    /// A turn that was cut off is not tried again here, since part of it may have been done.
    pub fn turn(&self, utterance: Utterance) -> Result<Report, Failure> {
        let gone =
            || Failure::new(Exit::Failed, "`jarvis serve` has stopped. Run this command again.");
        let mut cancel = Some(utterance.cancel.clone());
        wire::write_turn(&self.socket, utterance).map_err(|_| gone())?;
        loop {
            match self.outcomes.recv_timeout(CANCEL_POLL) {
                Ok(outcome) => return outcome,
                Err(RecvTimeoutError::Disconnected) => return Err(gone()),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if cancel.take_if(|cancel| cancel.is_cancelled()).is_some() {
                wire::write(&self.socket, &Order::Cancel).ok();
            }
        }
    }
}
