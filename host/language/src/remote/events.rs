//! A response as a series of server-sent events. A thread does the blocking reads, so that the
//! caller can give up at any moment.

use std::io::{self, Read};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use jiff::Timestamp;
use jiff::fmt::rfc2822::DateTimeParser;
use ureq::http::Response;
use ureq::{Agent, Body};

use super::endpoint::Endpoint;
use super::sse;
use crate::cancel::POLL_INTERVAL;
use crate::{Cancel, Error};

const MAX_REFUSAL_BYTES: u64 = 64 * 1024;

enum Report {
    Unreachable(ureq::Error),
    Refused { status: u16, retry_after: Option<Duration>, body: String },
    Accepted,
    Data(String),
    Broken(io::Error),
    End,
}

pub struct Events<'a> {
    pub endpoint: &'a Endpoint,
    agent: Agent,
    reports: Receiver<Report>,
    deadline: Instant,
    cancel: &'a Cancel,
}

impl<'a> Events<'a> {
    pub fn start(
        endpoint: &'a Endpoint,
        agent: Agent,
        send: impl FnOnce() -> Result<Response<Body>, ureq::Error> + Send + 'static,
        deadline: Instant,
        cancel: &'a Cancel,
    ) -> Result<Self, Error> {
        let (reporter, reports) = sync_channel(64);
        std::thread::spawn(move || {
            let last = match send() {
                Ok(response) => relay(response, &reporter).unwrap_or_else(Report::Broken),
                Err(error) => Report::Unreachable(error),
            };
            let _ = reporter.send(last);
        });
        let mut events = Self { endpoint, agent, reports, deadline, cancel };
        events.next()?;
        Ok(events)
    }

    /// The next event's data, or none at the end.
    pub fn next(&mut self) -> Result<Option<String>, Error> {
        let endpoint = self.endpoint;
        match self.wait()? {
            Report::Data(data) => Ok(Some(data)),
            Report::Accepted | Report::End => Ok(None),
            Report::Refused { status, retry_after, body } => {
                Err(endpoint.refusal(status, retry_after, &body))
            }
            Report::Broken(error) => Err(endpoint.bad_answer(&error.to_string())),
            Report::Unreachable(error) => Err(Error::Unreachable {
                server: endpoint.server(),
                cause: endpoint.fit_to_show(error.to_string().trim_start_matches("io: ")),
            }),
        }
    }

    fn wait(&self) -> Result<Report, Error> {
        loop {
            self.cancel.check()?;
            if Instant::now() > self.deadline {
                let (server, limit) = (self.endpoint.server(), self.endpoint.timeout);
                return Err(Error::Timeout { server, limit });
            }
            match self.reports.recv_timeout(POLL_INTERVAL) {
                Ok(report) => return Ok(report),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok(Report::End),
            }
        }
    }
}

impl Drop for Events<'_> {
    /// Closing the connection ends the thread, and tells the server to stop writing.
    fn drop(&mut self) {
        self.agent.clone().shutdown();
    }
}

/// Passes on all but the last report, which it returns.
fn relay(response: Response<Body>, reporter: &SyncSender<Report>) -> io::Result<Report> {
    let status = response.status();
    let retry_after = wait_asked_for(&response);
    let is_json = response.body().mime_type() == Some("application/json");
    let reader = response.into_body().into_reader();
    if !status.is_success() {
        let mut body = Vec::new();
        // The status alone says enough if the body breaks off.
        let _ = reader.take(MAX_REFUSAL_BYTES).read_to_end(&mut body);
        let body = String::from_utf8_lossy(&body).into_owned();
        return Ok(Report::Refused { status: status.as_u16(), retry_after, body });
    }
    let report = |report| reporter.send(report).map_err(|_| io::Error::other("nobody is waiting"));
    report(Report::Accepted)?;

    sse::read(reader, is_json, |data| report(Report::Data(data)))?;
    Ok(Report::End)
}

/// `Retry-After` is a number of seconds, or a date.
fn wait_asked_for(response: &Response<Body>) -> Option<Duration> {
    let text = response.headers().get("retry-after")?.to_str().ok()?.trim();
    let seconds = text.parse::<f64>().ok().or_else(|| {
        let date = DateTimeParser::new().parse_timestamp(text).ok()?;
        Some(date.duration_since(Timestamp::now()).as_secs_f64())
    })?;
    Duration::try_from_secs_f64(seconds).ok()
}
