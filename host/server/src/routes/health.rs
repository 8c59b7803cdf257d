//! How the home is, and a copy of it.

use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use jarvis_assistant::{Check, diagnose_running};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::sealed::Unsealed;
use crate::error::ApiError;
use crate::route::Access::Owner;
use crate::route::{Reply, Request, Route, made_by_hand};

const BYTES: &str = "application/octet-stream";

pub fn routes() -> Vec<Route> {
    vec![
        Route::new("GET /api/v1/checks", Owner, "What `jarvis doctor` finds", checks),
        Route::new(
            "POST /api/v1/backups",
            Owner,
            "A backup, under an encrypted passphrase",
            back_up,
        ),
    ]
}

#[derive(Serialize, JsonSchema)]
struct Checks {
    checks: Vec<Check>,
}

fn checks(request: &Request, (): ()) -> Reply<Checks> {
    let assistant = &request.host.assistant;
    let mut checks = diagnose_running(assistant);
    checks.extend(crate::check_https(&assistant.home.paths));
    Ok(Checks { checks })
}

#[derive(Deserialize, JsonSchema)]
struct BackupOrder {
    passphrase: String,
}

made_by_hand!(Backup, |it| it.gives(BYTES));

fn back_up(request: &Request, order: Unsealed<BackupOrder>) -> Reply<Backup> {
    let passphrase = &order.contents.passphrase;
    if passphrase.trim().is_empty() {
        return Err(ApiError::invalid("A backup needs a passphrase."));
    }
    let (_slot, folder) = (super::streamed::slot(request)?, tempfile::tempdir()?);
    let file = folder.path().join("backup");
    request.host.assistant.settings.back_up(&file, passphrase)?;
    Ok(Backup(([(CONTENT_TYPE, BYTES)], std::fs::read(file)?).into_response()))
}
