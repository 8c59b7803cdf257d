//! Signing in to a package's provider.

use axum::response::{IntoResponse, Redirect};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::ApiError;
use crate::guard::Origin;
use crate::oauth;
use crate::route::Access::{Open, Owner};
use crate::route::{Done, Query, Reply, Request, Route, made_by_hand};

const CALLBACK: &str = "/oauth/callback";

pub fn routes() -> Vec<Route> {
    vec![
        Route::new("POST /api/v1/oauth/{package}", Owner, "Begin signing in", begin),
        Route::new(
            "POST /api/v1/oauth/{package}/share",
            Owner,
            "Use another package's sign-in",
            share,
        ),
        Route::new("DELETE /api/v1/oauth/{package}", Owner, "Sign a package out", sign_out),
        Route::new("GET /oauth/callback", Open, "Where a provider sends the browser back", finish),
    ]
}

#[derive(Serialize, JsonSchema)]
struct SignInPage {
    /// Send the browser here.
    url: String,
    redirect_uri: String,
}

fn begin(request: &Request, (): ()) -> Reply<SignInPage> {
    let origin = request.extensions.get().map(|Origin(origin)| origin.as_str());
    let redirect_uri = format!("{}{CALLBACK}", origin.unwrap_or_default());
    let url =
        oauth::begin(&request.host, request.client()?, request.param("package"), &redirect_uri)?;
    Ok(SignInPage { url, redirect_uri })
}

#[derive(Deserialize, JsonSchema)]
struct Callback {
    #[serde(default)]
    state: String,
    code: Option<String>,
    error: Option<String>,
}

made_by_hand!(BackToApp, |it| it.gives("text/html"));

/// It needs no credential, which a redirect cannot carry: `state` is secret and works once.
fn finish(request: &Request, Query(query): Query<Callback>) -> Reply<BackToApp> {
    let code = query.code.as_deref().ok_or_else(|| {
        let cause: String = query.error.as_deref().unwrap_or("no code").chars().take(100).collect();
        ApiError::failed(format!("The provider did not sign you in ({cause})."))
    });
    let mut outcome = url::form_urlencoded::Serializer::new(String::new());
    match oauth::finish(&request.host, &query.state, code) {
        Ok(()) => outcome.append_pair("oauth", "ok"),
        Err(error) => {
            outcome.append_pair("oauth", "failed").append_pair("message", error.message())
        }
    };
    Ok(BackToApp(Redirect::to(&format!("/#settings?{}", outcome.finish())).into_response()))
}

fn share(request: &Request, (): ()) -> Reply {
    oauth::share(&request.host, request.param("package"))?;
    Ok(Done {})
}

fn sign_out(request: &Request, (): ()) -> Reply {
    oauth::sign_out(&request.host, request.param("package"))?;
    Ok(Done {})
}
