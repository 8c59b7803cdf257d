//! Calling a plugin as the real host does.

use std::time::Duration;

use super::FakeHost;
use super::state::with;
use crate::command::CommandEntry;
use crate::{Command, Hook, Lifecycle, Previous, Request, Response, ResponseKind, Result, Value};

/// Calls. Each response is the next request's `previous`, until one ends the conversation. Agents
/// and drivers need no help: call their methods.
impl FakeHost {
    /// Post-processes, reads and checks the arguments, an object, and runs the command.
    #[track_caller]
    pub fn run<C: Command>(&self, arguments: Value) -> Result<Response> {
        self.run_with::<C>(arguments, Request::new(""))
    }

    #[track_caller]
    pub fn run_with<C: Command>(&self, arguments: Value, request: Request) -> Result<Response> {
        let Value::Object(mut arguments) = arguments else {
            panic!("the arguments should be a JSON object");
        };
        let (command, request) = (CommandEntry::of::<C>(), in_conversation(request));
        if command.hooks.contains(&Hook::PostProcess) {
            (command.post_process)(&mut arguments, &request);
        }
        remember(C::NAME, (command.run)(&arguments, &request))
    }

    /// What the user would hear after [`run`](Self::run), whether or not the command failed.
    #[track_caller]
    pub fn reply<C: Command>(&self, arguments: Value) -> String {
        self.run::<C>(arguments).map_or_else(|error| error.message, |response| response.message)
    }

    /// Taps a button, or says `more`.
    pub fn act<C: Command>(&self, action: &str) -> Result<Response> {
        remember(C::NAME, (CommandEntry::of::<C>().act)(action, &in_conversation(Request::new(""))))
    }

    /// The arguments with which the command claims a sentence. As in a real home, it is not asked
    /// unless it lists [`Hook::PreRoute`].
    pub fn pre_route<C: Command>(&self, text: &str) -> Option<Value> {
        let request = in_conversation(Request::new(text));
        C::HOOKS.contains(&Hook::PreRoute).then(|| C::pre_route(&request))?
    }

    /// Runs the jobs whose time has come, soonest first, and counts them.
    pub fn run_due<L: Lifecycle>(&self) -> Result<usize> {
        let mut count = 0;
        while let Some((job, now)) = with(|state| {
            let is_due = state.jobs.first()?.at <= state.now;
            is_due.then(|| (state.jobs.remove(0), state.now))
        }) {
            let late = Duration::from_millis(now.millis_since(job.at).unsigned_abs());
            L::due(job, late)?;
            count += 1;
        }
        Ok(count)
    }
}

fn in_conversation(request: Request) -> Request {
    with(|state| Request {
        room: request.room.or_else(|| state.room.clone()),
        previous: request.previous.or_else(|| state.previous.clone()),
        ..request
    })
}

fn remember(command: &str, result: Result<Response>) -> Result<Response> {
    let open = result.as_ref().ok().filter(|response| response.kind != ResponseKind::Final);
    let previous = open.map(|response| Previous {
        command: command.to_owned(),
        data: response.data.clone(),
        metadata: response.metadata.clone(),
    });
    with(|state| state.previous = previous);
    result
}
