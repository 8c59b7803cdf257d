//! What a home survives: kills, a full disk and damaged files.
#![cfg(target_os = "linux")]

#[path = "../pantry/author.rs"]
#[allow(dead_code, reason = "the Pantry's own tests use the rest")]
mod author;
mod changes;
mod damage;
mod family;
mod full_disk;
#[path = "../support/killer.rs"]
mod killer;
mod kills;
#[path = "../support/namespace.rs"]
mod namespace;
#[path = "../support/served.rs"]
mod served;
#[path = "../support/mod.rs"]
mod support;

use std::env;

fn number_from(variable: &str, default: u64) -> u64 {
    env::var(variable).map_or(default, |text| text.parse().expect(variable))
}

/// The seed is printed, so a test that fails shows it.
fn dice() -> fastrand::Rng {
    let seed = number_from("JARVIS_TEST_SEED", 1);
    println!("JARVIS_TEST_SEED={seed}");
    fastrand::Rng::with_seed(seed)
}
