//! What was heard, what was done, and why.

use jarvis_store::TurnRecord;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::route::Access::Owner;
use crate::route::{Done, Query, Reply, Request, Route};

const USUAL_TURNS: usize = 50;
const MAX_TURNS: usize = 1_000;

pub fn routes() -> Vec<Route> {
    vec![
        Route::new("GET /api/v1/history", Owner, "The latest turns, oldest first", list),
        Route::new("DELETE /api/v1/history", Owner, "Forget every turn", clear),
    ]
}

#[derive(Deserialize, JsonSchema)]
struct Search {
    search: Option<String>,
    limit: Option<usize>,
}

#[derive(Serialize, JsonSchema)]
struct History {
    turns: Vec<TurnRecord>,
}

fn list(request: &Request, Query(Search { search, limit }): Query<Search>) -> Reply<History> {
    let limit = limit.unwrap_or(USUAL_TURNS).min(MAX_TURNS);
    Ok(History {
        turns: request.host.assistant.history.search(
            None,
            None,
            &search.unwrap_or_default(),
            limit,
        )?,
    })
}

fn clear(request: &Request, (): ()) -> Reply {
    request.host.assistant.history.clear()?;
    Ok(Done {})
}
