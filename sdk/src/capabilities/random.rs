//! Chance. Always available.

use crate::host;

/// Unpredictable bytes, fit for keys. At most 65,536.
pub fn bytes(count: u32) -> Vec<u8> {
    host::random_bytes(count)
}

/// A number from 0 up to, but not including, `bound`.
pub fn below(bound: u64) -> u64 {
    ((u128::from(word()) * u128::from(bound)) >> 64) as u64
}

/// `None` if there is nothing to pick from.
pub fn pick<T>(items: &[T]) -> Option<&T> {
    items.get(below(items.len() as u64) as usize)
}

/// Sixteen hexadecimal digits, to name a job or an alert.
pub fn id() -> String {
    format!("{:016x}", word())
}

fn word() -> u64 {
    bytes(8).into_iter().fold(0, |word, byte| word << 8 | u64::from(byte))
}
