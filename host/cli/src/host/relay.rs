//! For verbs that may outlast a run of `jarvis serve`: each piece of work looks for it afresh.

use jarvis_assistant::{Assistant, Error, Event, Result, Turn, Utterance};
use jarvis_server::mcp::Executor;
use jarvis_types::{Outcome, PluginError};

use super::Host;
use super::link::Link;
use crate::failure::{Exit, Failure};

pub struct Relay {
    pub assistant: Assistant,
    /// Which of the running host's events become this process's during a turn.
    pub passes: fn(&Event) -> bool,
}

impl Executor for Relay {
    fn turn(&self, utterance: Utterance) -> Result<Turn> {
        let Some(link) = Link::open(self.assistant.paths()) else {
            return self.assistant.turn(utterance);
        };
        let (assistant, passes) = (self.assistant.clone(), self.passes);
        link.listen(Box::new(move |event| {
            if passes(event) {
                assistant.pass_on(event);
            }
        }));
        Ok(link.turn(utterance).map_err(as_error)?.turn)
    }

    fn device_states(&self, ids: Vec<String>) -> Result<Vec<Outcome>> {
        Host::find(&self.assistant).device_states(ids).map_err(as_error)
    }
}

fn as_error(Failure { exit, message }: Failure) -> Error {
    match exit {
        Exit::Usage => Error::Invalid(message),
        Exit::NotFound => Error::NotFound(message),
        _ => PluginError::failed(message).into(),
    }
}
