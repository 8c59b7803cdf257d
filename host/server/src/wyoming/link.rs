//! A connection that carries Wyoming's events.

use std::io;

use serde_json::{Value, json};

use super::frame::Frame;
use crate::satellites::Connection;

#[derive(Clone)]
pub struct Link(pub Connection);

impl Link {
    /// The next event. A ping is answered, and passed on too.
    pub fn receive(&self) -> io::Result<Frame> {
        let frame = self.0.read(Frame::read)?;
        if frame.kind == "ping" {
            self.send(&Frame::new("pong", json!({"text": frame.data["text"]})))?;
        }
        Ok(frame)
    }

    pub fn send(&self, frame: &Frame) -> io::Result<()> {
        self.0.send(&frame.to_bytes())
    }

    pub fn close(&self) {
        self.0.close();
    }
}

/// How `info` describes a program, a model or a satellite, with `more` of its own.
pub fn artifact(description: &str, mut more: Value) -> Value {
    more["name"] = "Jarvis".into();
    more["description"] = description.into();
    more["attribution"] = json!({"name": "Jarvis", "url": ""});
    more["installed"] = true.into();
    more["version"] = env!("CARGO_PKG_VERSION").into();
    more
}
