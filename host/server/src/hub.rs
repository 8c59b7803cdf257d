//! Carries events to those who watch, and knows which turns are running.

use std::convert::Infallible;
use std::sync::{Arc, Mutex};

use axum::body::Body;
use axum::http::header::{CONTENT_TYPE, HeaderName};
use axum::response::{IntoResponse, Response};
use jarvis_assistant::{Cancel, Event};
use serde::Serialize;
use serde_json::{Value, json};
use tokio::sync::{broadcast, mpsc, watch};

use crate::lock;
use crate::wire::ServerEvent;

/// A watcher that falls this far behind is cut off, and starts afresh when it reconnects.
const BACKLOG: usize = 4_096;

pub struct Hub {
    events: broadcast::Sender<Arc<Value>>,
    closing: watch::Sender<bool>,
    turns: Mutex<Vec<Arc<RunningTurn>>>,
}

pub struct RunningTurn {
    pub client: String,
    pub conversation: Option<String>,
    pub cancel: Cancel,
    /// Its caller is a verb, which also shows what is announced meanwhile.
    pub is_local: bool,
    /// Where its events go, if its caller wants them.
    pub stream: Mutex<Option<Stream>>,
}

impl Hub {
    pub fn new() -> Self {
        Self {
            events: broadcast::Sender::new(BACKLOG),
            closing: watch::Sender::new(false),
            turns: Mutex::default(),
        }
    }

    pub fn relay(&self, event: &Event) {
        let (json, running) = (json!(event), self.running());
        running.iter().filter(|turn| turn.is_told_of(event)).for_each(|turn| turn.send(&json));
        self.events.send(Arc::new(json)).ok();
        match event {
            // Only a client's own turn goes on to say "idle".
            Event::Heard { conversation, .. } if running.iter().any(|it| it.is_told_of(event)) => {
                self.state(conversation, "thinking")
            }
            Event::Answered { .. } => self.send(&ServerEvent::DataChanged),
            _ => {}
        }
    }

    pub fn send(&self, event: &ServerEvent) {
        self.events.send(Arc::new(json!(event))).ok();
    }

    pub fn state(&self, conversation: &str, state: &str) {
        let (conversation, state) = (conversation.to_owned(), state.to_owned());
        self.send(&ServerEvent::State { conversation, state });
    }

    pub fn subscribe(&self) -> broadcast::Receiver<Arc<Value>> {
        self.events.subscribe()
    }

    /// The turn counts as running until the guard is dropped.
    pub fn begin(self: &Arc<Self>, turn: RunningTurn) -> TurnGuard {
        let turn = Arc::new(turn);
        lock(&self.turns).push(turn.clone());
        TurnGuard { hub: self.clone(), turn }
    }

    pub fn running(&self) -> Vec<Arc<RunningTurn>> {
        lock(&self.turns).clone()
    }

    /// Ends the streams, cancels the turns and stops the listeners.
    pub fn close(&self) {
        self.closing.send_replace(true);
        self.running().iter().for_each(|turn| turn.cancel.cancel());
    }

    pub async fn closed(&self) {
        self.closing.subscribe().wait_for(|closing| *closing).await.ok();
    }
}

impl RunningTurn {
    fn is_told_of(&self, event: &Event) -> bool {
        match event.conversation() {
            Some(_) if !self.is_local && matches!(event, Event::Answered { .. }) => false,
            Some(id) => self.conversation.as_deref() == Some(id),
            None => self.is_local && event.is_unasked(),
        }
    }

    pub fn send(&self, event: &impl Serialize) {
        if let Some(stream) = &*lock(&self.stream) {
            stream.send(event);
        }
    }

    /// Cancels it, and tells its caller nothing more.
    pub fn cut_off(&self) {
        self.cancel.cancel();
        lock(&self.stream).take();
    }
}

pub struct TurnGuard {
    hub: Arc<Hub>,
    pub turn: Arc<RunningTurn>,
}

impl Drop for TurnGuard {
    fn drop(&mut self) {
        lock(&self.hub.turns).retain(|turn| !Arc::ptr_eq(turn, &self.turn));
    }
}

/// The writing end of a response of server-sent events. The response ends when this is dropped.
pub struct Stream(mpsc::Sender<String>);

impl Stream {
    pub fn open() -> (Self, Response) {
        let (sender, mut receiver) = mpsc::channel(BACKLOG);
        let frames = futures_util::stream::poll_fn(move |context| {
            receiver.poll_recv(context).map(|frame| frame.map(Ok::<String, Infallible>))
        });
        // The second header keeps nginx from holding events back.
        let headers = [
            (CONTENT_TYPE, "text/event-stream"),
            (HeaderName::from_static("x-accel-buffering"), "no"),
        ];
        (Self(sender), (headers, Body::from_stream(frames)).into_response())
    }

    /// Says whether the reader is still there, and keeping up.
    pub fn send(&self, event: &impl Serialize) -> bool {
        self.0.try_send(format!("data: {}\n\n", json!(event))).is_ok()
    }

    pub fn ping(&self) -> bool {
        self.0.try_send(": ping\n\n".to_owned()).is_ok()
    }

    /// Ends when the reader hangs up. It keeps the response open until then, or until it is dropped.
    pub fn closed(&self) -> impl Future<Output = ()> + use<> {
        let sender = self.0.clone();
        async move { sender.closed().await }
    }
}
