//! What was heard, what was done and why, and teaching Jarvis what it missed.

use jarvis_assistant::{Lesson, TurnOutcome, TurnQuery, TurnRecord};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::ApiError;
use crate::route::Access::Owner;
use crate::route::{Done, Json, Query, Reply, Request, Route};

const USUAL_TURNS: usize = 50;
const MAX_TURNS: usize = 1_000;

pub fn routes() -> Vec<Route> {
    vec![
        Route::new("GET /api/v1/history", Owner, "The latest turns, oldest first", list),
        Route::new("DELETE /api/v1/history", Owner, "Forget every turn", clear),
        Route::new("GET /api/v1/history/{id}/lessons", Owner, "What would mend a miss", lessons),
        Route::new("GET /api/v1/phrases", Owner, "The phrases that the home has taught", phrases),
        Route::new("POST /api/v1/phrases", Owner, "Teach a phrase, or forget it", teach)
            .limit(4 << 10),
    ]
}

#[derive(Deserialize, JsonSchema)]
struct Search {
    search: Option<String>,
    limit: Option<usize>,
    /// Only turns with a lower id, for the next page.
    before: Option<i64>,
    outcome: Option<TurnOutcome>,
}

#[derive(Serialize, JsonSchema)]
struct History {
    turns: Vec<TurnRecord>,
}

fn list(request: &Request, Query(search): Query<Search>) -> Reply<History> {
    let Search { search, limit, before, outcome } = search;
    let (search, limit) =
        (&search.unwrap_or_default(), limit.unwrap_or(USUAL_TURNS).min(MAX_TURNS));
    let query = TurnQuery { search, limit, before, outcome, ..TurnQuery::default() };
    Ok(History { turns: request.host.assistant.history.search(query)? })
}

fn clear(request: &Request, (): ()) -> Reply {
    request.host.assistant.history.clear()?;
    Ok(Done {})
}

#[derive(Serialize, JsonSchema)]
struct Lessons {
    lessons: Vec<Lesson>,
}

fn lessons(request: &Request, (): ()) -> Reply<Lessons> {
    let id = request.param("id").parse().map_err(|_| ApiError::invalid("An id is a number."))?;
    Ok(Lessons { lessons: request.host.assistant.turns.lessons(id)? })
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Phrase {
    phrase: String,
    /// With none, the phrase is forgotten.
    means: Option<String>,
}

#[derive(Serialize, JsonSchema)]
struct Phrases {
    phrases: Vec<Phrase>,
}

fn phrases(request: &Request, (): ()) -> Reply<Phrases> {
    let all = request.host.assistant.plugins.phrases()?.into_iter();
    Ok(Phrases {
        phrases: all.map(|(phrase, means)| Phrase { phrase, means: Some(means) }).collect(),
    })
}

fn teach(request: &Request, Json(Phrase { phrase, means }): Json<Phrase>) -> Reply {
    request.host.assistant.turns.teach(&phrase, means.as_deref())?;
    request.host.hub.send(&crate::wire::ServerEvent::HistoryChanged);
    Ok(Done {})
}
