//! What packages show on Today, and pressing it.

use jarvis_assistant::{Approval, Pressed};
use jarvis_store::now_ms;
use jarvis_types::card::{Card, Press, Receipt};
use jarvis_types::{Origin, PluginError};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::streamed::slot;
use crate::clients::{optional_name, origin_of};
use crate::error::ApiError;
use crate::route::Access::Member;
use crate::route::{Json, Query, Reply, Request, Route};

pub fn routes() -> Vec<Route> {
    vec![
        Route::new("GET /api/v1/cards", Member, "What the packages show this person", list),
        Route::new("POST /api/v1/cards/{package}", Member, "Press a control, or undo that", press),
    ]
}

#[derive(Deserialize, JsonSchema)]
struct Which {
    /// Only this one's, however long it takes.
    package: Option<String>,
    room: Option<String>,
}

#[derive(Serialize, JsonSchema)]
struct Board {
    /// The host's clock, in Unix milliseconds.
    now: i64,
    packages: Vec<Shown>,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "PackageCards")]
struct Shown {
    package: String,
    cards: Vec<Card>,
    /// With the code `slow`, ask for this package alone.
    error: Option<PluginError>,
}

fn origin(request: &Request, room: Option<&str>) -> Reply<Origin> {
    Ok(origin_of(request.client()?, optional_name(room)?))
}

fn list(request: &Request, Query(Which { package, room }): Query<Which>) -> Reply<Board> {
    let origin = origin(request, room.as_deref())?;
    let board = request.host.assistant.cards.show(origin, package.as_deref())?;
    let shown = |(package, cards): (String, Result<_, PluginError>)| Shown {
        package,
        error: cards.as_ref().err().cloned(),
        cards: cards.unwrap_or_default(),
    };
    Ok(Board { now: now_ms(), packages: board.into_iter().map(shown).collect() })
}

/// Give one of `press` and `ticket`.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct PressBody {
    press: Option<Press>,
    /// A receipt's `undo`, or that of an `unconfirmed` error once the person has agreed.
    ticket: Option<String>,
    room: Option<String>,
}

/// What a ticket stands for.
#[derive(Serialize, Deserialize)]
enum Deed {
    Press(Press),
    Undo(String),
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Receipt")]
struct Done {
    message: String,
    /// A ticket that takes it back, for two minutes.
    undo: Option<String>,
}

fn press(request: &Request, Json(body): Json<PressBody>) -> Reply<Done> {
    let (host, package, _slot) = (&request.host, request.param("package"), slot(request)?);
    let owner = json!([request.client()?.id, package]);
    let (deed, approval) = match (body.press, body.ticket) {
        (Some(press), None) => (Deed::Press(press), Approval::default()),
        (None, Some(ticket)) => {
            let kept = host.tickets.take(&ticket).and_then(|it| serde_json::from_value(it).ok());
            let own = kept.filter(|(whose, _): &(Value, _)| *whose == owner);
            own.ok_or_else(|| ApiError::not_found("It is too late for that now."))?.1
        }
        _ => return Err(ApiError::invalid("Give either a `press` or a `ticket`.")),
    };
    let (cards, origin) = (&host.assistant.cards, origin(request, body.room.as_deref())?);
    let pressed = match &deed {
        Deed::Press(press) => cards.press(origin, package, press.clone(), approval.clone()),
        Deed::Undo(note) => cards.undo(origin, package, note, approval.clone()),
    };
    match pressed? {
        Pressed::Done(Receipt { message, undo }) => {
            let ticket =
                |note| host.tickets.issue(json!([owner, [Deed::Undo(note), Approval::default()]]));
            Ok(Done { message, undo: undo.map(ticket) })
        }
        Pressed::Unconfirmed(question, on_yes) => {
            Err(host.tickets.ask(question, json!([owner, [deed, approval.and(on_yes)]])))
        }
    }
}
