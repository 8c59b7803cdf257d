//! The alerts that are waiting.

use jarvis_store::ActiveAlert;
use schemars::JsonSchema;
use serde::Serialize;

use crate::error::ApiError;
use crate::route::Access::Member;
use crate::route::{Done, Reply, Request, Route};

pub fn routes() -> Vec<Route> {
    let one = "DELETE /api/v1/alerts/{package}/{id}";
    vec![
        Route::new("GET /api/v1/alerts", Member, "The alerts, most urgent first", list),
        Route::new(one, Member, "Dismiss an alert, and stop its ringing", dismiss),
    ]
}

#[derive(Serialize, JsonSchema)]
struct Alerts {
    alerts: Vec<ActiveAlert>,
}

fn list(request: &Request, (): ()) -> Reply<Alerts> {
    Ok(Alerts { alerts: request.host.assistant.alerts.active()? })
}

fn dismiss(request: &Request, (): ()) -> Reply {
    match request.host.assistant.alerts.dismiss(request.param("package"), request.param("id"))? {
        true => Ok(Done {}),
        false => Err(ApiError::not_found("There is no such alert.")),
    }
}
