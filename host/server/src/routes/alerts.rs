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
    let (mut alerts, person) = (request.host.assistant.alerts.active()?, &request.client()?.person);
    alerts.retain(|active| active.alert.is_shown_to(person.as_deref()));
    Ok(Alerts { alerts })
}

fn dismiss(request: &Request, (): ()) -> Reply {
    let (package, id) = (request.param("package"), request.param("id"));
    let is_shown =
        list(request, ())?.alerts.iter().any(|it| it.package == package && it.alert.id == id);
    match is_shown && request.host.assistant.alerts.dismiss(package, id)? {
        true => Ok(Done {}),
        false => Err(ApiError::not_found("There is no such alert.")),
    }
}
