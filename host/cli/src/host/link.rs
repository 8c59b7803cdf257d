//! The running host's API, over the socket in its home.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::time::Duration;

use jarvis_assistant::{Error, Event, Paths, Result};
use jarvis_server::socket;
use jarvis_server::wire::{Health, Problem, Refusal, ServerEvent, Source, StreamEvent};
use jarvis_types::PluginError;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// A host that is suspended must not hold the other verbs up for good.
const GREETING_TIMEOUT: Duration = Duration::from_secs(15);

pub struct Link(PathBuf);

/// The body of a response that succeeded.
pub struct Response(BufReader<UnixStream>);

impl Link {
    /// `None` unless a host of this version answers. Beside another, a verb works alone.
    pub fn open(paths: &Paths) -> Option<Self> {
        let link = Self(paths.socket());
        let health = link.request("GET /health", &[], Some(GREETING_TIMEOUT));
        let Health { version, .. } = health.and_then(Response::json).ok()?;
        (version == env!("CARGO_PKG_VERSION")).then_some(link)
    }

    /// `line` is a method and a path.
    pub fn send(&self, line: &str, body: &[u8]) -> Result<Response> {
        self.request(line, body, None)
    }

    pub fn send_json(&self, line: &str, body: &impl Serialize) -> Result<Response> {
        self.send(line, serde_json::json!(body).to_string().as_bytes())
    }

    /// In HTTP/1.0 a body simply lasts until the connection closes.
    fn request(&self, line: &str, body: &[u8], timeout: Option<Duration>) -> Result<Response> {
        let mut stream = socket::connect(&self.0).map_err(|_| gone())?;
        let exchange = move || -> io::Result<_> {
            stream.set_read_timeout(timeout)?;
            let head = format!(
                "{line} HTTP/1.0\r\nHost: localhost\r\nAccept: text/event-stream\r\n\
                 Content-Length: {}\r\n\r\n",
                body.len()
            );
            // A host that refuses a body hangs up on it, and has still said why.
            stream.write_all(&[head.as_bytes(), body].concat()).ok();
            let mut reader = BufReader::new(stream);
            let head =
                reader.by_ref().lines().take_while(|it| !it.as_ref().is_ok_and(String::is_empty));
            let head = head.collect::<io::Result<Vec<_>>>()?;
            Ok((head.first().is_some_and(|status| status.contains(" 200 ")), Response(reader)))
        };
        match exchange().map_err(|_| cut_off())? {
            (true, response) => Ok(response),
            (false, response) => Err(as_error(response.json::<Refusal>()?.error)),
        }
    }
}

impl Response {
    pub fn json<T: DeserializeOwned>(self) -> Result<T> {
        serde_json::from_reader(self.0).map_err(|_| cut_off())
    }

    /// Passes on the home's events until the server's own has an `end` in it.
    pub fn follow<T>(
        &mut self,
        mut pass_on: impl FnMut(&Event),
        end: impl Fn(ServerEvent) -> Option<T>,
    ) -> Result<T> {
        for line in self.0.by_ref().lines().map_while(io::Result::ok) {
            match line.strip_prefix("data: ").and_then(|json| serde_json::from_str(json).ok()) {
                Some(StreamEvent::Home(event)) => pass_on(&event),
                Some(StreamEvent::Server(event)) => match *event {
                    ServerEvent::Error(refusal) => return Err(as_error(refusal.error)),
                    event => match end(event) {
                        Some(outcome) => return Ok(outcome),
                        None => continue,
                    },
                },
                None => {}
            }
        }
        Err(cut_off())
    }
}

/// The error that the verb would have met alone.
fn as_error(Problem { code, message, source, .. }: Problem) -> Error {
    match (source, code.as_str()) {
        (Some(Source::Plugin), _) => PluginError { code, message }.into(),
        (Some(Source::Disk), _) => jarvis_store::Error::DiskFull.into(),
        (None, "invalid" | "too-large") => Error::Invalid(message),
        (None, "not-found") => Error::NotFound(message),
        (None, code) => Error::Host { message, needs_setup: code == "needs-setup" },
    }
}

/// The request never reached the host.
pub fn gone() -> Error {
    let message = "`jarvis serve` has stopped. Run this command again.".to_owned();
    Error::Host { message, needs_setup: false }
}

/// The host may have done the work, so it is not tried again here.
fn cut_off() -> Error {
    let message = "`jarvis serve` stopped before it answered, so this may have been done. Check \
                   before you ask again.";
    Error::Host { message: message.to_owned(), needs_setup: false }
}
