//! Signing in to a package's provider.

use axum::response::{IntoResponse, Redirect};
use serde_json::json;

use crate::error::ApiError;
use crate::guard::Origin;
use crate::oauth;
use crate::route::Access::{Open, Owner};
use crate::route::{Reply, Request, Route, done, ok};

const CALLBACK: &str = "/oauth/callback";

pub fn routes() -> Vec<Route> {
    vec![
        Route::post(
            "/api/v1/oauth/{package}",
            Owner,
            "Begin signing in: send the browser to `url`",
            begin,
        )
        .gives(json!({"url": "string", "redirect_uri": "string"})),
        Route::post(
            "/api/v1/oauth/{package}/share",
            Owner,
            "Let a package use another's sign-in",
            share,
        ),
        Route::delete("/api/v1/oauth/{package}", Owner, "Sign a package out", sign_out),
        Route::get(
            CALLBACK,
            Open,
            "Where a provider sends the browser back; redirects to the app",
            finish,
        )
        .query(json!({"state": "string", "code?": "string", "error?": "string"}))
        .gives(json!("text/html")),
    ]
}

fn begin(request: Request) -> Reply {
    let origin = request.extensions.get().map(|Origin(origin)| origin.as_str());
    let redirect_uri = format!("{}{CALLBACK}", origin.unwrap_or_default());
    let url =
        oauth::begin(&request.host, request.client()?, request.param("package"), &redirect_uri)?;
    ok(&json!({"url": url, "redirect_uri": redirect_uri}))
}

/// It needs no credential, which a redirect cannot carry: `state` is secret and works once.
fn finish(request: Request) -> Reply {
    let code = request.query("code").ok_or_else(|| {
        let cause: String = request.query("error").unwrap_or("no code").chars().take(100).collect();
        ApiError::failed(format!("The provider did not sign you in ({cause})."))
    });
    let mut outcome = url::form_urlencoded::Serializer::new(String::new());
    match oauth::finish(&request.host, request.query("state").unwrap_or_default(), code) {
        Ok(()) => outcome.append_pair("oauth", "ok"),
        Err(error) => outcome.append_pair("oauth", "failed").append_pair("message", &error.message),
    };
    Ok(Redirect::to(&format!("/#settings?{}", outcome.finish())).into_response())
}

fn share(request: Request) -> Reply {
    oauth::share(&request.host, request.param("package"))?;
    done()
}

fn sign_out(request: Request) -> Reply {
    oauth::sign_out(&request.host, request.param("package"))?;
    done()
}
