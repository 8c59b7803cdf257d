//! What a home survives: kills, a full disk and damaged files.
#![cfg(target_os = "linux")]

mod changes;
mod damage;
mod family;
mod full_disk;
mod kills;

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
