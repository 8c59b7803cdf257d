//! A Model Context Protocol server on a pair of streams: commands as tools, devices as resources.
//!
//! It speaks the revisions that open with `initialize`, and 2026-07-28, in which every request
//! names its own revision and the client's capabilities.

mod confirm;
mod resources;
mod schema;
mod session;
mod tools;
mod wire;

use std::io::{self, BufRead, Write};
use std::sync::mpsc;
use std::thread;

use jarvis_assistant::{Assistant, Cancel, Error, Turn, Utterance};
use jarvis_types::Outcome;

use self::session::Session;
use self::wire::{Fault, Incoming};

/// Requests that may wait while one is being answered.
const MAX_WAITING: usize = 256;

/// Does the work that reaches devices, which may be best done by another process.
pub trait Executor: Send + Sync {
    fn turn(&self, utterance: Utterance) -> Result<Turn, Error>;
    fn device_states(&self, ids: Vec<String>) -> Result<Vec<Outcome>, Error>;
}

/// Answers requests one at a time, in order, until `input` ends. Commands run as if in `room`.
pub fn serve(
    assistant: &Assistant,
    executor: impl Executor + 'static,
    room: Option<String>,
    mut input: impl BufRead,
    output: impl Write + Send + 'static,
) -> io::Result<()> {
    let session = &Session::new(assistant.clone(), Box::new(executor), room, Box::new(output));
    let (queue, waiting) = mpsc::sync_channel(MAX_WAITING);
    thread::scope(move |scope| {
        // On its own thread, so that cancellations and a person's answers can still be read.
        scope.spawn(move || {
            for (request, cancel) in waiting {
                session.answer(&request, &cancel);
            }
        });
        let mut read_all = || {
            while let Some(message) = wire::read(&mut input)? {
                match message {
                    Incoming::Request(request) if request.method == "ping" => {
                        session.answer(&request, &Cancel::new())
                    }
                    Incoming::Request(request) => {
                        let (id, cancel) = (request.id.clone(), session.expect(&request));
                        if queue.try_send((request, cancel)).is_err() {
                            session.finish(
                                &id,
                                Err(Fault::internal("Too many requests are waiting.")),
                            );
                        }
                    }
                    Incoming::Cancelled(id) => session.cancel(&id),
                    Incoming::Response { id, result } => session.confirmations.hear(&id, result),
                    Incoming::Malformed { id, fault } => session.finish(&id, Err(fault)),
                    Incoming::Ignored => {}
                }
            }
            Ok(())
        };
        let outcome = read_all();
        session.confirmations.close();
        outcome
    })
}
