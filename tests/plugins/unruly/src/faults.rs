//! Ways to go wrong that need no permission.

use std::hint::black_box;
use std::sync::atomic::{AtomicU32, Ordering};

use jarvis_sdk::prelude::*;

use crate::Step;

static CALLS: AtomicU32 = AtomicU32::new(0);

pub fn perform(behaviour: &str, step: &Step) -> Result<Value> {
    let size = step.number("size", 0) as usize;
    match behaviour {
        "greet" => return Ok(json!("Hello.")),
        "count" => return Ok(json!(CALLS.fetch_add(1, Ordering::Relaxed) + 1)),
        "fail" => return Err(Error::not_found("There is no such thing.")),
        "long-message" => return Ok(json!("a".repeat(size))),
        "large-data" => return Ok(json!(["a".repeat(size)])),
        "trap" => std::process::abort(),
        "panic" => panic!("the kettle is \x1b[2Jempty"),
        "spin" => loop {
            black_box(());
        },
        "sleep" => {
            log::info("sleeping");
            clock::sleep(Duration::from_millis(step.number("ms", u32::MAX.into())));
        }
        "hog" => {
            let megabytes = 0..step.number("megabytes", u64::MAX);
            let mut hoard = Vec::new();
            megabytes.for_each(|_| hoard.push(black_box(Vec::<u8>::with_capacity(1 << 20))));
        }
        "recurse" => _ = recurse(0),
        "flood-log" => (0..1000).for_each(|_| log::warn("\x1b[2J\n".repeat(1000))),
        _ => return Err(Error::unsupported(behaviour)),
    }
    Ok(Value::Null)
}

fn recurse(depth: u64) -> u64 {
    if black_box(depth) == u64::MAX { 0 } else { black_box(recurse(depth + 1)) / 2 }
}
