//! Leaving the cloud alone for as long as it asks. It limits each account, and each device.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

const USUAL_PAUSE_SECONDS: i64 = 60;
const LONGEST_PAUSE_SECONDS: i64 = 24 * 3600;

fn key(device: Option<&str>) -> String {
    format!("pause.v1/{}", device.unwrap_or_default())
}

pub fn check(device: Option<&str>) -> Result<()> {
    let is_paused = |device| storage::get_bytes(&key(device)).map(|pause| pause.is_some());
    if is_paused(None)? || is_paused(device)? { Err(exceeded()) } else { Ok(()) }
}

/// Starts a pause if the request was refused for its rate, or was the last that is allowed.
pub fn note(response: &http::Response, was_refused: bool, device: Option<&str>) -> Result<()> {
    let number = |header: &str| response.header(header)?.trim().parse::<i64>().ok();
    let until = |header| Some(number(header)?.saturating_sub(clock::now().0 / 1000));
    let (scope, seconds) = if number("X-RateLimit-Remaining") == Some(0) {
        (None, until("X-RateLimit-Reset"))
    } else if number("API-RateLimit-Remaining") == Some(0) {
        (device, until("API-RateLimit-Reset"))
    } else if was_refused {
        (None, number("Retry-After"))
    } else {
        return Ok(());
    };
    let seconds = seconds.unwrap_or(USUAL_PAUSE_SECONDS).clamp(1, LONGEST_PAUSE_SECONDS);
    storage::set_expiring(&key(scope), &true, Duration::from_secs(seconds.unsigned_abs()))
}

pub fn exceeded() -> Error {
    Error::limit(message!("too-many-requests"))
}
