//! What the host says about itself.

use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::IntoResponse;
use serde_json::json;

use crate::error::ApiError;
use crate::openapi;
use crate::route::Access::{Member, Open};
use crate::route::{Reply, Request, Route, ok};

const CERTIFICATE: &str = "application/x-x509-ca-cert";

pub fn routes() -> Vec<Route> {
    vec![
        Route::get("/health", Open, "Whether the host is up", health)
            .gives(json!({"status": "string", "version": "string"})),
        Route::get("/ca.crt", Open, "The certificate of the home's authority", authority)
            .gives(json!(CERTIFICATE)),
        Route::get("/api/v1/openapi.json", Member, "This document", document)
            .gives(json!("object")),
    ]
}

fn health(_: Request) -> Reply {
    ok(&json!({"status": "ok", "version": env!("CARGO_PKG_VERSION")}))
}

fn authority(request: Request) -> Reply {
    let certificate = request.host.authority.clone();
    let certificate = certificate
        .ok_or_else(|| ApiError::not_found("This host uses no authority of its own."))?;
    let headers =
        [(CONTENT_TYPE, CERTIFICATE), (CONTENT_DISPOSITION, "inline; filename=jarvis-home.crt")];
    Ok((headers, certificate).into_response())
}

fn document(_: Request) -> Reply {
    ok(&openapi::document(&super::all(), &super::shapes()))
}
