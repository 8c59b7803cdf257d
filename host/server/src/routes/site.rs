//! What the host says about itself.

use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::IntoResponse;

use crate::error::ApiError;
use crate::route::Access::Open;
use crate::route::{Reply, Request, Route, made_by_hand};
use crate::wire::Health;

const CERTIFICATE: &str = "application/x-x509-ca-cert";

pub fn routes() -> Vec<Route> {
    vec![
        Route::new("GET /health", Open, "Whether the host is up", health),
        Route::new("GET /ca.crt", Open, "The certificate of the home's authority", authority),
    ]
}

fn health(_: &Request, (): ()) -> Reply<Health> {
    Ok(Health { status: "ok".to_owned(), version: env!("CARGO_PKG_VERSION").to_owned() })
}

made_by_hand!(Certificate, |it| it.gives(CERTIFICATE));

fn authority(request: &Request, (): ()) -> Reply<Certificate> {
    let certificate = request.host.authority.clone();
    let certificate = certificate
        .ok_or_else(|| ApiError::not_found("This host uses no authority of its own."))?;
    let headers =
        [(CONTENT_TYPE, CERTIFICATE), (CONTENT_DISPOSITION, "inline; filename=jarvis-home.crt")];
    Ok(Certificate((headers, certificate).into_response()))
}
