//! The household's people, and inviting their phones.

use jarvis_store::{Person, Role};
use qrcode::{Color, EcLevel, QrCode};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::sealed::{Sealed, Unsealed};
use crate::clients::{self, Invitation};
use crate::error::ApiError;
use crate::guard::Origin;
use crate::route::Access::{Member, Owner};
use crate::route::{Done, Json, Reply, Request, Route};

pub fn routes() -> Vec<Route> {
    vec![
        Route::new("GET /api/v1/people", Owner, "The people", list),
        Route::new("PATCH /api/v1/people/{name}", Owner, "Change someone's role", change),
        Route::new(
            "DELETE /api/v1/people/{name}",
            Owner,
            "Remove someone and their phones",
            remove,
        ),
        Route::new("POST /api/v1/invitations", Member, "Make a pairing link, encrypted", invite),
    ]
}

#[derive(Serialize, JsonSchema)]
struct People {
    people: Vec<Person>,
}

fn list(request: &Request, (): ()) -> Reply<People> {
    Ok(People { people: request.host.assistant.home.store.people()? })
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct NewRole {
    role: Role,
}

fn change(request: &Request, Json(NewRole { role }): Json<NewRole>) -> Reply {
    request.host.assistant.home.store.set_role(&someone_else(request)?, role)?;
    Ok(Done {})
}

fn remove(request: &Request, (): ()) -> Reply {
    request.host.assistant.home.store.remove_person(&someone_else(request)?)?;
    Ok(Done {})
}

/// So the home always keeps an owner.
fn someone_else(request: &Request) -> Reply<String> {
    let Person { name, .. } = clients::person(&request.host.assistant, request.param("name"))?;
    if request.client()?.person.as_ref() == Some(&name) { Err(own_demotion()) } else { Ok(name) }
}

pub fn own_demotion() -> ApiError {
    ApiError::conflict(
        "You can't give up being an owner yourself. Another owner can do that for you.",
    )
}

#[derive(Deserialize, JsonSchema)]
struct Invitee {
    person: String,
    role: Role,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Invitation")]
struct Shown {
    link: String,
    /// How long it works for.
    seconds: i64,
    /// The link as a QR code: a row of `0` and `1` for each row of modules.
    code: Vec<String>,
}

/// A member may add a phone of their own.
fn invite(request: &Request, asked: Unsealed<Invitee>) -> Reply<Sealed<Shown>> {
    let (Invitee { person, role }, client) = (&asked.contents, request.client()?);
    let is_own = client.person.as_ref() == Some(person) && client.role == *role;
    if !(client.role == Role::Owner || client.role == Role::Member && is_own) {
        return Err(ApiError::forbidden("Only an owner of this home may invite someone."));
    }
    let url = request.extensions.get().map_or("", |Origin(origin)| origin);
    let Invitation { link, expires, .. } =
        clients::invite(&request.host.assistant, url, Some(*role), Some(person))?;
    let code =
        QrCode::with_error_correction_level(&link, EcLevel::L).map_err(ApiError::internal)?;
    let row = |row: &[Color]| row.iter().map(|module| module.select('1', '0')).collect();
    let code = code.to_colors().chunks(code.width()).map(row).collect();
    asked.answer(&Shown { link, seconds: (expires - jarvis_store::now_ms()) / 1000, code })
}
