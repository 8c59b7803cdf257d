//! Calling a plugin as the real host does.

use std::time::Duration;

use super::state::with;
use super::{FakeHost, origin};
use crate::command::CommandEntry;
use crate::{
    ClockChange, Command, Lifecycle, Previous, Request, Response, ResponseKind, Result, Value,
};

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
        let command = CommandEntry::of::<C>();
        in_conversation(request, |request| {
            (command.post_process)(&mut arguments, request);
            remember(C::NAME, (command.run)(&arguments, request))
        })
    }

    /// What the user would hear after [`run`](Self::run), whether or not the command failed.
    #[track_caller]
    pub fn reply<C: Command>(&self, arguments: Value) -> String {
        self.run::<C>(arguments).map_or_else(|error| error.message, |response| response.message)
    }

    /// Taps a button, or says `more`.
    pub fn act<C: Command>(&self, action: &str) -> Result<Response> {
        let act = CommandEntry::of::<C>().act;
        in_conversation(Request::new(""), |request| remember(C::NAME, act(action, request)))
    }

    /// Says "undo that" to a response.
    #[track_caller]
    pub fn undo<C: Command>(&self, response: &Response) -> Result<Response> {
        self.act::<C>(&response.undo_action().expect("the response should be undoable"))
    }

    /// Sets the clock while the host runs. Unlike in [`advance`](Self::advance), no time passes.
    pub fn step_clock<L: Lifecycle>(&self, seconds: i64) -> Result<()> {
        with(|state| state.set_now(state.now.add_seconds(seconds)));
        tell::<L>(ClockChange { step_ms: seconds * 1000, booted: None })
    }

    /// Boots the machine and starts the host, at whatever time the clock now shows.
    pub fn boot<L: Lifecycle>(&self) -> Result<()> {
        L::initialize()?;
        tell::<L>(ClockChange { step_ms: 0, booted: Some(with(|state| state.now)) })
    }

    /// The arguments with which the command claims a sentence.
    pub fn pre_route<C: Command>(&self, text: &str) -> Option<Value> {
        in_conversation(Request::new(text), C::pre_route)
    }

    /// Runs the jobs whose time has come, soonest first, and counts them.
    pub fn run_due<L: Lifecycle>(&self) -> Result<usize> {
        let mut count = 0;
        while let Some((job, now)) = with(|state| {
            let is_due = state.jobs.first()?.at <= state.now;
            is_due.then(|| (state.jobs.remove(0), state.now))
        }) {
            let late = Duration::from_millis(now.millis_since(job.at).unsigned_abs());
            origin::for_job(job, |job| L::due(job, late))?;
            count += 1;
        }
        Ok(count)
    }
}

fn tell<L: Lifecycle>(change: ClockChange) -> Result<()> {
    let job = ClockChange::job();
    if !with(|state| state.jobs.iter().any(|kept| kept.id == job.id)) {
        return Ok(());
    }
    origin::for_job(job.with_payload(serde_json::to_value(change)?), |job| {
        L::due(job, Duration::ZERO)
    })
}

fn in_conversation<R>(request: Request, call: impl FnOnce(&Request) -> R) -> R {
    let previous = request.previous.or_else(|| with(|state| state.previous.clone()));
    with(|state| state.is_certain = request.certain);
    let result = origin::for_request(Request { previous, ..request }, call);
    with(|state| state.is_certain = false);
    result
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
