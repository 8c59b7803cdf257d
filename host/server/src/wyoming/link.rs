//! A connection that one thread reads and any may write to.

use std::io::{self, BufReader, ErrorKind, Write};
use std::net::{Shutdown, TcpStream, ToSocketAddrs};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use jarvis_assistant::Endpoint;
use serde_json::{Value, json};

use super::frame::Frame;
use crate::lock;

const CONNECT_WITHIN: Duration = Duration::from_secs(2);

#[derive(Clone)]
pub struct Link {
    reader: Arc<Mutex<BufReader<TcpStream>>>,
    writer: Arc<Mutex<TcpStream>>,
}

impl Link {
    /// A peer that neither sends nor takes anything for `patience` is given up on.
    pub fn new(stream: TcpStream, patience: Duration) -> io::Result<Self> {
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(patience))?;
        stream.set_write_timeout(Some(patience))?;
        let reader = Arc::new(Mutex::new(BufReader::new(stream.try_clone()?)));
        Ok(Self { reader, writer: Arc::new(Mutex::new(stream)) })
    }

    pub fn connect(to: &Endpoint, patience: Duration) -> io::Result<Self> {
        let mut stream = Err(ErrorKind::HostUnreachable.into());
        for address in to.0.to_socket_addrs()? {
            stream = stream.or_else(|_| TcpStream::connect_timeout(&address, CONNECT_WITHIN));
        }
        Self::new(stream?, patience)
    }

    /// The next event. A ping is answered, and passed on too.
    pub fn receive(&self) -> io::Result<Frame> {
        let frame = Frame::read(&mut *lock(&self.reader)).map_err(|error| match error.kind() {
            ErrorKind::WouldBlock => io::Error::new(ErrorKind::TimedOut, "it stopped answering"),
            _ => error,
        })?;
        if frame.kind == "ping" {
            self.send(&Frame::new("pong", json!({"text": frame.data["text"]})))?;
        }
        Ok(frame)
    }

    /// A failure closes the connection, so that its reader learns of it too.
    pub fn send(&self, frame: &Frame) -> io::Result<()> {
        let sent = lock(&self.writer).write_all(&frame.to_bytes());
        sent.inspect_err(|_| self.close())
    }

    pub fn close(&self) {
        lock(&self.writer).shutdown(Shutdown::Both).ok();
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
