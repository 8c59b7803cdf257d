//! One HTTP request and its response, over a connection of their own.

use std::pin::pin;
use std::sync::atomic::{AtomicUsize, Ordering};

use bytes::Bytes;
use futures_util::future::{Either, select};
use http_body_util::{BodyExt, Full};
use hyper::client::conn::http1;
use hyper::{Request, Response};
use hyper_util::rt::TokioIo;
use jarvis_types::PluginError;

use super::address::Host;
use super::connect::Io;
use crate::{Served, limits};

/// The bytes that the responses to one import's requests have taken.
#[derive(Default)]
pub struct Received(AtomicUsize);

impl Received {
    fn add(&self, bytes: usize) -> Served<()> {
        if self.0.fetch_add(bytes, Ordering::Relaxed) + bytes > limits::RECEIVED_BYTES {
            let megabytes = limits::RECEIVED_BYTES / limits::MIB;
            return Err(PluginError::limit(format!("The answer is over {megabytes} megabytes.")));
        }
        Ok(())
    }
}

pub async fn exchange(
    stream: Box<dyn Io>,
    peer: &Host,
    request: Request<Full<Bytes>>,
    received: &Received,
) -> Served<Response<Vec<u8>>> {
    let broken = |error: hyper::Error| {
        PluginError::new("closed", format!("The answer from {peer} cannot be read: {error}."))
    };
    // Small devices often understand only `Content-Length`, not `content-length`.
    let handshake = http1::Builder::new()
        .title_case_headers(true)
        .max_buf_size(limits::RESPONSE_HEAD_BYTES)
        .handshake(TokioIo::new(stream));
    let (mut sender, connection) = handshake.await.map_err(broken)?;
    let response = pin!(async {
        let (head, mut frames) = sender.send_request(request).await.map_err(broken)?.into_parts();
        received.add(head.headers.values().map(|value| value.len()).sum())?;
        let mut body = Vec::new();
        while let Some(frame) = frames.frame().await {
            if let Some(data) = frame.map_err(broken)?.data_ref() {
                received.add(data.len())?;
                body.extend_from_slice(data);
            }
        }
        Ok(Response::from_parts(head, body))
    });
    // Driven here and not spawned, so that the socket closes when the call is dropped.
    match select(response, connection).await {
        Either::Left((response, _)) => response,
        Either::Right((_, rest_of_response)) => rest_of_response.await,
    }
}
