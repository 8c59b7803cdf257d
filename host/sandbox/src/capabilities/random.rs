//! Randomness from the operating system.

use crate::bindings::random;
use crate::error::Cause;
use crate::instance::HostState;
use crate::limits::RANDOM_BYTES;

capability!(random "random" |_| None);

impl random::Host for HostState {
    /// Traps past the limit, since fewer bytes than were asked for could become a weak key.
    fn bytes(&mut self, count: u32) -> wasmtime::Result<Vec<u8>> {
        if count as usize > RANDOM_BYTES {
            let limit = format!("it may ask for {RANDOM_BYTES} random bytes at once");
            return Err(Cause::Limit(limit).into());
        }
        let mut bytes = vec![0; count as usize];
        getrandom::fill(&mut bytes).map_err(wasmtime::Error::msg)?;
        Ok(bytes)
    }
}
