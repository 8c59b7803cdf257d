//! Makes a stand-in for Whisper tiny.en, which the tests do not fetch.

use std::fs;
use std::path::Path;

/// whisper.cpp takes a model with one token fewer to know only English. This one loads, and is no
/// good for listening.
pub fn write(tiny: &Path, to: &Path) {
    const TOKENS: usize = 51_864;
    const ROW_BYTES: usize = 384 * 2;
    const EMBEDDING: &[u8] = b"decoder.token_embedding.weight";
    let mut bytes = fs::read(tiny).unwrap();
    let name = bytes.windows(EMBEDDING.len()).position(|window| window == EMBEDDING).unwrap();
    for count in [4, name - 4] {
        bytes[count..count + 4].copy_from_slice(&(TOKENS as u32).to_le_bytes());
    }
    let last_row = name + EMBEDDING.len() + TOKENS * ROW_BYTES;
    bytes.drain(last_row..last_row + ROW_BYTES);
    fs::write(to, bytes).unwrap();
}
