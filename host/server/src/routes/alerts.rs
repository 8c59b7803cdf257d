//! The alerts that are waiting.

use serde_json::json;

use crate::error::ApiError;
use crate::route::Access::Member;
use crate::route::{Reply, Request, Route, done, ok};

pub fn routes() -> Vec<Route> {
    vec![
        Route::get("/api/v1/alerts", Member, "The alerts, most urgent first", list).gives(json!({
            "alerts": [{
                "package": "string", "id": "string", "message": "string", "priority": "string",
                "raised": "integer", "room?": "string", "expires?": "integer",
            }],
        })),
        Route::delete(
            "/api/v1/alerts/{package}/{id}",
            Member,
            "Dismiss an alert, and stop its ringing",
            dismiss,
        ),
    ]
}

fn list(request: Request) -> Reply {
    ok(&json!({"alerts": request.host.assistant.alerts()?}))
}

fn dismiss(request: Request) -> Reply {
    match request.host.assistant.dismiss_alert(request.param("package"), request.param("id"))? {
        true => done(),
        false => Err(ApiError::not_found("There is no such alert.")),
    }
}
