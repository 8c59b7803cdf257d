//! Turning text into words that can be compared.

mod phrases;
mod sound;
mod spelling;

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasherDefault, Hasher};
use std::ops::Range;

pub use phrases::Phrases;
pub use sound::{Lexicon, Sounds};
pub use spelling::Spelling;

/// A hash of a word's singular form. Words are compared by key, so nothing needs interning.
pub type Key = u64;
pub type KeyMap<T> = HashMap<Key, T, BuildHasherDefault<KeyHasher>>;
pub type KeySet = HashSet<Key, BuildHasherDefault<KeyHasher>>;

const FNV_OFFSET: u64 = 0xcbf2_9ce4_8422_2325;
const FNV_PRIME: u64 = 0x0100_0000_01b3;

pub fn key_of(word: &str) -> Key {
    word.bytes().fold(FNV_OFFSET, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(FNV_PRIME))
}

/// One key for a run of words, in order.
pub fn key_of_all(keys: impl IntoIterator<Item = Key>) -> Key {
    keys.into_iter()
        .fold(FNV_OFFSET, |hash, key| (hash.rotate_left(23) ^ key).wrapping_mul(FNV_PRIME))
}

/// Keys are hashes already.
#[derive(Default)]
pub struct KeyHasher(u64);

impl Hasher for KeyHasher {
    fn finish(&self) -> u64 {
        self.0 ^ (self.0 >> 32)
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |hash, &byte| hash.rotate_left(8) ^ u64::from(byte));
    }

    fn write_u64(&mut self, key: u64) {
        self.0 = key;
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Token {
    /// Lower-case ASCII.
    pub text: String,
    pub key: Key,
    pub plural: bool,
    /// Where it stands in the original text. The words of a contraction share one span.
    pub span: Range<usize>,
    /// Punctuation came before it.
    pub after_pause: bool,
}

impl Token {
    pub fn is_digits(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_digit())
    }

    pub fn is_symbol(&self) -> bool {
        !self.text.starts_with(|c: char| c.is_ascii_alphanumeric())
    }
}

pub fn join(tokens: &[Token]) -> String {
    tokens.iter().map(|token| token.text.as_str()).collect::<Vec<_>>().join(" ")
}
