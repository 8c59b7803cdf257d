//! What the tests of Home Assistant and Hue share.

use std::net::TcpListener;
use std::thread;
use std::time::{Duration, Instant};

const TIMEOUT: Duration = Duration::from_secs(120);

pub fn free_port() -> String {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port().to_string()
}

/// Tries until it works. On a busy machine even a healthy hub can miss a plugin's deadline.
#[track_caller]
pub fn eventually<T>(mut attempt: impl FnMut() -> Result<T, String>) -> T {
    let start = Instant::now();
    loop {
        match attempt() {
            Ok(value) => return value,
            Err(last) => assert!(start.elapsed() < TIMEOUT, "still: {last}"),
        }
        thread::sleep(Duration::from_millis(100));
    }
}

/// Repeats something that may be done twice, until what it gives holds these words.
#[track_caller]
pub fn until_it_says(words: &str, mut attempt: impl FnMut() -> String) -> String {
    eventually(|| match attempt() {
        said if said.contains(words) => Ok(said),
        said => Err(format!("no {words:?} in {said:?}")),
    })
}
