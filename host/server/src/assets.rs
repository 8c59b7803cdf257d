//! The phone app's files.

use std::path::Path;
use std::{env, fs};

use axum::body::Bytes;
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE, ETAG, IF_NONE_MATCH};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};

use crate::crypto;

#[derive(rust_embed::Embed)]
#[folder = "web"]
struct Files;

pub fn serve(path: &str, headers: &HeaderMap) -> Option<Response> {
    let path = if path == "/" { "/index.html" } else { path };
    let (kind, bytes) = (media_type(path)?, read(path)?);
    let tag = format!("\"{}\"", crypto::encode(&crypto::hash(&bytes)[..12]));
    let about = [(CONTENT_TYPE, kind), (CACHE_CONTROL, "no-cache"), (ETAG, &tag)];
    Some(match headers.get(IF_NONE_MATCH).is_some_and(|known| *known == tag) {
        true => (StatusCode::NOT_MODIFIED, about).into_response(),
        false => (about, bytes).into_response(),
    })
}

/// `JARVIS_WEB_DIR` lets the app be worked on without building the host again.
fn read(path: &str) -> Option<Bytes> {
    match env::var_os("JARVIS_WEB_DIR") {
        Some(folder) => {
            fs::read(Path::new(&folder).join(path.trim_start_matches('/'))).ok().map(Bytes::from)
        }
        None => Files::get(&path[1..]).map(|file| file.data.into_owned().into()),
    }
}

/// `None` for a path that is not served.
fn media_type(path: &str) -> Option<&'static str> {
    if path.contains("/.") {
        return None;
    }
    Some(match path.rsplit_once('.')?.1 {
        "html" => "text/html; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "svg" => "image/svg+xml",
        "png" => "image/png",
        "ico" => "image/x-icon",
        "webmanifest" => "application/manifest+json",
        "woff2" => "font/woff2",
        _ => return None,
    })
}
