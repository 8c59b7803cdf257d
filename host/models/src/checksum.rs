use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::folder::file_name;
use crate::{ModelError, Progress, Report};

const CHUNK: usize = 1 << 20;

pub fn sha256(path: &Path, report: Report) -> Result<String, ModelError> {
    let cannot_read = ModelError::reading(path);
    let file = File::open(path).map_err(&cannot_read)?;
    let total = Some(file.metadata().map_err(&cannot_read)?.len());
    let label = format!("Checking {}", file_name(path).trim_end_matches(".partial"));
    let mut reader = BufReader::with_capacity(CHUNK, file);
    let (mut hasher, mut done) = (Sha256::new(), 0);
    loop {
        let chunk = reader.fill_buf().map_err(&cannot_read)?;
        let length = chunk.len();
        if length == 0 {
            return Ok(hex::encode(hasher.finalize()));
        }
        hasher.update(chunk);
        reader.consume(length);
        done += length as u64;
        report(Progress::Bytes { file: &label, done, total });
    }
}
