//! The phone app's files.

use std::path::Path;
use std::{env, fs};

use axum::body::Bytes;
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE, ETAG, IF_NONE_MATCH};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};

use crate::crypto;
use crate::media_types::media_type;

const FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/web.rs"));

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
        None => {
            FILES.iter().find(|(name, _)| *name == path).map(|(_, bytes)| Bytes::from_static(bytes))
        }
    }
}
