//! Example sentences' vectors on disk, so that only new sentences are ever embedded.
//!
//! The file is a run of records, each a text's SHA-256 and its little-endian floats, and then the
//! SHA-256 of those records. A file that fails that check is ignored.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::error::Result;
use crate::files;

type Hash = [u8; 32];

/// How many vectors that nothing uses may stay, in case a package comes back.
const MAX_UNUSED: usize = 2_000;

pub(super) struct VectorCache {
    path: PathBuf,
    vectors: HashMap<Hash, Vec<f32>>,
}

impl VectorCache {
    pub fn read(folder: &Path, model: &str, dimensions: usize) -> Self {
        let path = folder.join(format!("vectors-{}.bin", hex::encode(&hash(model)[..8])));
        let records = read_checked(&path).unwrap_or_default();
        let read_record = |record: &[u8]| {
            let (key, vector) = record.split_first_chunk::<32>()?;
            Some((*key, floats(vector)))
        };
        Self {
            path,
            vectors: records.chunks_exact(32 + 4 * dimensions).filter_map(read_record).collect(),
        }
    }

    pub fn get(&self, text: &str) -> Option<&Vec<f32>> {
        self.vectors.get(&hash(text))
    }

    pub fn insert(&mut self, text: &str, vector: Vec<f32>) {
        self.vectors.insert(hash(text), vector);
    }

    pub fn save(&self, in_use: &[&str]) -> Result<()> {
        let in_use: HashSet<Hash> = in_use.iter().map(hash).collect();
        let keep_all = self.vectors.len() <= in_use.len() + MAX_UNUSED;
        let mut bytes = Vec::new();
        for (key, vector) in
            self.vectors.iter().filter(|(key, _)| keep_all || in_use.contains(*key))
        {
            bytes.extend(key);
            bytes.extend(vector.iter().flat_map(|float| float.to_le_bytes()));
        }
        write_checked(&self.path, bytes)
    }
}

pub(super) fn read_checked(path: &Path) -> Option<Vec<u8>> {
    let mut bytes = fs::read(path).ok()?;
    let sum = bytes.split_off(bytes.len().checked_sub(size_of::<Hash>())?);
    (sum == hash(&bytes)).then_some(bytes)
}

pub(super) fn write_checked(path: &Path, mut bytes: Vec<u8>) -> Result<()> {
    bytes.extend(hash(&bytes));
    files::replace(path, &bytes)
}

pub(super) fn floats(bytes: &[u8]) -> Vec<f32> {
    bytes.as_chunks::<4>().0.iter().copied().map(f32::from_le_bytes).collect()
}

fn hash(bytes: impl AsRef<[u8]>) -> Hash {
    Sha256::digest(bytes).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vectors_come_back_only_for_their_model_and_from_a_sound_file() {
        let folder = tempfile::tempdir().unwrap();
        let read = |model| VectorCache::read(folder.path(), model, 2);
        let mut cache = read("small");
        cache.insert("hello", vec![0.6, -0.8]);
        cache.save(&["hello"]).unwrap();
        assert_eq!(read("small").get("hello"), Some(&vec![0.6, -0.8]));
        assert_eq!(read("large").get("hello"), None);

        let mut bytes = fs::read(&cache.path).unwrap();
        bytes[33] ^= 1;
        fs::write(&cache.path, bytes).unwrap();
        assert_eq!(read("small").get("hello"), None);
    }
}
