//! What was heard, what was done, and why.

use serde_json::json;

use crate::route::Access::Owner;
use crate::route::{Reply, Request, Route, done, ok};

const MAX_TURNS: usize = 1_000;

pub fn routes() -> Vec<Route> {
    vec![
        Route::get("/api/v1/history", Owner, "The latest turns, oldest first", list)
            .query(json!({"search?": "string", "limit?": "integer"}))
            .gives(json!({
                "turns": [{
                    "id": "integer", "at": "integer", "room?": "string", "heard": "string",
                    "reply": "string", "tier": "string", "calls": ["Call"], "reason": "string",
                    "ms": "number",
                }],
            })),
        Route::delete("/api/v1/history", Owner, "Forget every turn", clear),
    ]
}

fn list(request: Request) -> Reply {
    let (search, limit) =
        (request.query("search").unwrap_or_default(), request.parsed("limit", 50)?);
    ok(&json!({"turns": request.host.assistant.history(search, MAX_TURNS.min(limit))?}))
}

fn clear(request: Request) -> Reply {
    request.host.assistant.clear_history()?;
    done()
}
