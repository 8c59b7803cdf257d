//! A connection that one thread reads and any may write to.

use std::io::{self, BufReader, ErrorKind, Write};
use std::net::{Shutdown, TcpStream, ToSocketAddrs};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use jarvis_assistant::Endpoint;
use jarvis_network::Reach;
use serde_json::{Value, json};

use super::frame::Frame;
use crate::lock;

const CONNECT_WITHIN: Duration = Duration::from_secs(2);

#[derive(Clone)]
pub struct Link {
    reader: Arc<Mutex<BufReader<TcpStream>>>,
    stream: Arc<TcpStream>,
    /// Keeps frames whole. Closing does not wait for it, since a write may be stuck.
    turn_to_write: Arc<Mutex<()>>,
}

impl Link {
    /// A peer that neither sends nor takes anything for `timeout` is given up on.
    pub fn new(stream: TcpStream, timeout: Duration) -> io::Result<Self> {
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(timeout))?;
        stream.set_write_timeout(Some(timeout))?;
        let reader = Arc::new(Mutex::new(BufReader::new(stream.try_clone()?)));
        Ok(Self { reader, stream: Arc::new(stream), turn_to_write: Arc::default() })
    }

    pub fn connect(to: &Endpoint, reach: Reach, timeout: Duration) -> io::Result<Self> {
        let mut stream = Err(ErrorKind::HostUnreachable.into());
        let (host, _) = to.0.rsplit_once(':').unwrap_or_default();
        for address in reach.resolve_with(host, || to.0.to_socket_addrs().map(Vec::from_iter))? {
            stream = stream.or_else(|_| TcpStream::connect_timeout(&address, CONNECT_WITHIN));
        }
        Self::new(stream?, timeout)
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
        let _turn = lock(&self.turn_to_write);
        (&*self.stream).write_all(&frame.to_bytes()).inspect_err(|_| self.close())
    }

    pub fn close(&self) {
        self.stream.shutdown(Shutdown::Both).ok();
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

#[cfg(test)]
mod tests {
    use std::net::TcpListener;
    use std::sync::mpsc;
    use std::thread;

    use super::*;

    #[test]
    fn closing_frees_a_writer_whose_peer_has_stopped_reading() {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let stream = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        let link = Link::new(stream, Duration::from_secs(3_600)).unwrap();
        let (deaf_peer, _) = listener.accept().unwrap();
        let (writer, (report, outcome)) = (link.clone(), mpsc::channel());
        let more_than_fits = Frame { payload: vec![0; 48 << 20], ..Frame::bare("audio-chunk") };
        thread::spawn(move || report.send(writer.send(&more_than_fits)));
        deaf_peer.peek(&mut [0]).unwrap();
        thread::spawn(move || link.close());
        assert!(outcome.recv_timeout(Duration::from_secs(120)).unwrap().is_err());
    }
}
