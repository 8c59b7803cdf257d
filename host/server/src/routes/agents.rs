//! Background agents.

use jarvis_assistant::{AgentStatus, Cancel};
use schemars::JsonSchema;
use serde::Serialize;

use super::streamed::{self, Streamed};
use crate::route::Access::Owner;
use crate::route::{Reply, Request, Route};
use crate::wire::{AgentRun, ServerEvent};

pub fn routes() -> Vec<Route> {
    vec![
        Route::new("GET /api/v1/agents", Owner, "The agents, with their last and next runs", list),
        Route::new("POST /api/v1/agents/{package}/{agent}", Owner, "Run an agent now", run),
    ]
}

#[derive(Serialize, JsonSchema)]
struct Agents {
    agents: Vec<AgentStatus>,
}

fn list(request: &Request, (): ()) -> Reply<Agents> {
    Ok(Agents { agents: request.host.assistant.agents.list()? })
}

fn run(request: &Request, (): ()) -> Reply<Streamed<AgentRun>> {
    let [package, agent] = ["package", "agent"].map(|name| request.param(name).to_owned());
    let (agents, slot) = (request.host.assistant.agents.clone(), streamed::slot(request)?);
    streamed::run(request, slot, (None, Cancel::new()), ServerEvent::AgentRun, move || {
        Ok(AgentRun { context: agents.run(&package, &agent)? })
    })
}
