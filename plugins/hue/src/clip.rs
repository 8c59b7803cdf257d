//! Requests to the bridges, as many at a time as they accept.

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::bridge::Bridge;

/// A bridge turns down a fourth.
pub const AT_ONCE: usize = 3;
/// The code for a command that was sent, but "may not have effect". Most such commands do.
pub const DOUBTED: &str = "doubted";
const BUSY_PAUSE: Duration = Duration::from_millis(100);

pub struct Call<'a> {
    pub bridge: &'a Bridge,
    request: http::Request,
}

impl<'a> Call<'a> {
    /// All the resources of a kind, or with none, of every kind.
    pub fn get(bridge: &'a Bridge, kind: &str) -> Self {
        let path = format!("clip/v2/resource/{kind}");
        Self { bridge, request: bridge.request("GET", path.trim_end_matches('/')) }
    }

    pub fn put(bridge: &'a Bridge, kind: &str, id: &str, body: &Value) -> Self {
        let path = format!("clip/v2/resource/{kind}/{}", http::encode(id));
        Self { bridge, request: bridge.request("PUT", &path).json(body) }
    }
}

/// Calls that share one deadline.
pub struct Clip {
    until: Deadline,
}

impl Clip {
    pub fn within(time: Duration) -> Self {
        Self { until: Deadline::after(time) }
    }

    /// The `data` of each answer, in order. Every call may safely be made twice, so one that finds
    /// the bridge busy is.
    pub fn send(&self, calls: &[Call]) -> Vec<Result<Vec<Value>>> {
        let mut answers = vec![Err(silence()); calls.len()];
        let mut waiting: Vec<usize> = (0..calls.len()).collect();
        while !waiting.is_empty() && !self.until.has_passed() {
            let wave = next_wave(calls, &mut waiting);
            let mut time = self.until.left();
            // A silent bridge must leave the others time for their next wave.
            if wave.iter().any(|&place| calls[place].bridge != calls[wave[0]].bridge) {
                time /= 2;
            }
            let requests = wave.iter().map(|&place| calls[place].request.clone().timeout(time));
            let mut is_busy = false;
            for (&place, response) in wave.iter().zip(http::send_all(requests.collect())) {
                let bridge = calls[place].bridge;
                answers[place] = read(bridge, response);
                match answers[place].as_ref().map_err(|error| error.code.as_str()) {
                    Err("limit") => {
                        is_busy = true;
                        waiting.push(place);
                    }
                    Err("timeout") => waiting.retain(|&other| calls[other].bridge != bridge),
                    _ => {}
                }
            }
            if is_busy {
                clock::sleep(BUSY_PAUSE);
            }
        }
        answers
    }
}

fn next_wave(calls: &[Call], waiting: &mut Vec<usize>) -> Vec<usize> {
    let mut wave: Vec<usize> = Vec::new();
    waiting.retain(|&place| {
        let ahead = wave.iter().filter(|&&other| calls[other].bridge == calls[place].bridge);
        let has_to_wait = ahead.count() == AT_ONCE;
        if !has_to_wait {
            wave.push(place);
        }
        has_to_wait
    });
    wave
}

fn read(bridge: &Bridge, response: Result<http::Response>) -> Result<Vec<Value>> {
    let response = response.map_err(|error| match error.code.as_str() {
        "unreachable" if error.message.contains("certificate") => {
            bridge.identity.changed_certificate()
        }
        "unreachable" | "timeout" => silence(),
        "closed" => garbage(),
        "limit" => Error::failed(error.message),
        _ => error,
    })?;
    match response.status {
        401 | 403 => {
            return Err(bridge.identity.pair_again(message!("forgotten")));
        }
        404 => return Err(gone()),
        429 | 503 => return Err(Error::limit(message!("busy"))),
        _ => {}
    }
    let mut body: Map<String, Value> =
        serde_json::from_slice(&response.body).map_err(|_| garbage())?;
    let errors = body.get("errors").and_then(Value::as_array).into_iter().flatten();
    let (warnings, complaints): (Vec<_>, Vec<_>) = errors
        .filter_map(|error| error["description"].as_str())
        .partition(|description| description.contains("may not have effect"));
    if let Some(complaint) = complaints.first() {
        return Err(Error::failed(message!("refused", reason = format!("{complaint:.200}"))));
    }
    if let Some(warning) = warnings.first() {
        log::debug(warning);
        return Err(Error::new(DOUBTED, message!("garbled")));
    }
    match body.remove("data") {
        Some(Value::Array(data)) if response.status < 300 => Ok(data),
        _ => Err(garbage()),
    }
}

pub fn no_contact() -> Error {
    Error::unreachable(message!("no-contact"))
}

pub fn gone() -> Error {
    Error::not_found(message!("gone"))
}

fn silence() -> Error {
    Error::timeout(message!("silent"))
}

fn garbage() -> Error {
    Error::failed(message!("garbled"))
}
