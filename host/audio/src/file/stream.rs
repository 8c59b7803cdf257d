//! A file of any length, read a moment at a time.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::decoder::Decoder;
use crate::{Error, FileProblem, Resampler};

pub struct FileStream {
    path: PathBuf,
    decoder: Decoder,
    resampler: Resampler,
}

impl FileStream {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let decoder = super::open(path).and_then(super::identify).and_then(Decoder::new);
        let decoder = decoder.map_err(|problem| failed(path, problem))?;
        Ok(Self { path: path.to_owned(), resampler: Resampler::new(decoder.rate()), decoder })
    }

    /// The length that the file's header gives, if it gives one.
    pub fn length(&self) -> Option<Duration> {
        self.decoder.declared_length()
    }

    /// The next packet as 16 kHz mono, or `None` at the end.
    pub fn read(&mut self) -> Result<Option<Vec<f32>>, Error> {
        let mut packet = Vec::new();
        let has_more = self.decoder.read_packet(&mut packet);
        let has_more = has_more.map_err(|problem| failed(&self.path, problem))?;
        Ok(has_more.then(|| self.resampler.push(&packet)))
    }
}

pub(super) fn failed(path: &Path, problem: FileProblem) -> Error {
    Error::File { path: path.to_owned(), problem }
}
