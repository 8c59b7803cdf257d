//! What was learned from each command's examples, in a file of floats with a checksum.

use std::fs;
use std::path::Path;

use super::vector_cache::{floats, read_checked, write_checked};

/// Each edit of an example leaves a file behind.
const MOST_FILES: usize = 512;

pub(super) fn kept(
    cache: &Path,
    (model, key): (&str, u64),
    learn: &dyn Fn() -> Result<Vec<f32>, String>,
) -> Result<Vec<f32>, String> {
    let folder = cache.join("taggers");
    let path = folder.join(format!("{model}-{key:016x}.bin"));
    if let Some(bytes) = read_checked(&path) {
        return Ok(floats(&bytes));
    }
    let weights = learn()?;
    let mut files = Vec::from_iter(fs::read_dir(&folder).into_iter().flatten().flatten());
    files.sort_by_cached_key(|file| file.metadata().and_then(|it| it.modified()).ok());
    files.iter().rev().skip(MOST_FILES - 1).for_each(|old| _ = fs::remove_file(old.path()));
    let bytes = weights.iter().flat_map(|weight| weight.to_le_bytes()).collect();
    write_checked(&path, bytes).unwrap_or_else(|error| log::warn!("{error}"));
    Ok(weights)
}
