//! One property, two ways to try it: on seeded mutations under `cargo test`, and under libFuzzer
//! when `scripts/fuzz` runs the same test. See `docs/testing.md`.
//!
//! A property panics if it does not hold, and otherwise says whether the input was understood. That
//! keeps a test from passing because all its inputs were refused at the door.

mod driver;
#[cfg(any(feature = "libfuzzer", clippy))]
#[cfg_attr(not(feature = "libfuzzer"), allow(dead_code))]
mod engine;
mod files;
mod mutate;

use std::io::{BufRead, BufReader};
use std::panic::{self, AssertUnwindSafe};

pub use driver::{Replies, check_replies, exercise};
use fastrand::Rng;
pub use files::{from_disk, project_files, read_file};

const LONGEST_INPUT: usize = 16 << 10;
const USUAL_ROUNDS: u64 = 1_500;
const ROUNDS_FOR_EACH_UNDERSTOOD: u64 = 100;

/// Tries `property` on the seeds, each of which must be understood, and on what grows from them.
pub fn check(
    seeds: impl IntoIterator<Item = impl Into<Vec<u8>>>,
    property: impl Fn(&[u8]) -> bool + 'static,
) {
    let seeds: Vec<Vec<u8>> = seeds.into_iter().map(Into::into).collect();
    for seed in &seeds {
        assert!(property(seed), "this seed was refused: {}", seed.escape_ascii());
    }
    if cfg!(feature = "libfuzzer") {
        #[cfg(feature = "libfuzzer")]
        engine::run(seeds, property);
    } else {
        try_mutations(seeds, property);
    }
}

/// As [`check`], for a parser that is only ever given text.
pub fn check_text(
    seeds: impl IntoIterator<Item = impl Into<Vec<u8>>>,
    property: impl Fn(&str) -> bool + 'static,
) {
    check(seeds, move |bytes| property(&String::from_utf8_lossy(bytes)));
}

fn try_mutations(mut pool: Vec<Vec<u8>>, property: impl Fn(&[u8]) -> bool) {
    let number = |name, usual| {
        std::env::var(name).map_or(usual, |text| text.parse().expect("a whole number"))
    };
    let (seed, rounds) =
        (number("JARVIS_TEST_SEED", 1), number("JARVIS_TEST_ROUNDS", USUAL_ROUNDS));
    let (random, seeds, mut understood) = (&mut Rng::with_seed(seed), pool.len(), 0);
    // What was understood lives on beside the seeds, so that changes add up.
    pool.extend_from_within(..);
    for round in 0..rounds {
        let [parent, donor] = [(); 2].map(|()| &pool[random.usize(..pool.len())]);
        let input = mutate::mutated(parent, donor, random);
        let Ok(is_understood) = panic::catch_unwind(AssertUnwindSafe(|| property(&input))) else {
            panic!("JARVIS_TEST_SEED={seed} failed in round {round}: {}", input.escape_ascii());
        };
        if is_understood {
            understood += 1;
            pool[seeds + random.usize(..seeds)] = input;
        }
    }
    assert!(understood >= rounds / ROUNDS_FOR_EACH_UNDERSTOOD, "{understood} were understood");
}

/// Choices that follow from the input alone, so that a failure can be repeated.
pub fn random_for(input: &[u8]) -> Rng {
    let mix = |hash: u64, byte: &u8| (hash ^ u64::from(*byte)).wrapping_mul(0x100_0000_01B3);
    Rng::with_seed(input.iter().fold(0, mix))
}

/// The input as a network might deliver it: a few bytes at a time.
pub fn trickled(input: &[u8]) -> impl BufRead {
    BufReader::with_capacity(random_for(input).usize(1..20), input)
}
