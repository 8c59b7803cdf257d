//! Apple TVs, over the Companion protocol.

mod crypto;
mod discover;
mod driver;
mod frames;
#[cfg(test)]
mod fuzz;
mod opack;
mod pairings;
mod session;
mod setup;
#[cfg(test)]
mod tests;
mod tlv;
mod verify;

use jarvis_sdk::prelude::*;

export!(driver: driver::Apple);
