use std::io::Cursor;
use std::path::Path;
use std::time::Duration;

use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Fft, FixedSync, Resampler};

use crate::{Error, FileProblem, SPEECH_RATE};

/// Mono sound, with samples from -1 to 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Clip {
    pub samples: Vec<f32>,
    pub rate: u32,
}

impl Default for Clip {
    fn default() -> Self {
        Self::new(Vec::new(), SPEECH_RATE)
    }
}

impl Clip {
    /// # Panics
    /// If `rate` is zero.
    pub fn new(samples: Vec<f32>, rate: u32) -> Self {
        assert!(rate > 0, "a clip needs a sample rate");
        Self { samples, rate }
    }

    pub fn duration(&self) -> Duration {
        duration_of(self.samples.len(), self.rate)
    }

    pub fn is_empty(&self) -> bool {
        self.samples.is_empty()
    }

    /// The same sound at another rate, filtered so that nothing aliases.
    pub fn resampled(&self, rate: u32) -> Self {
        if rate == self.rate || self.is_empty() {
            return Self::new(self.samples.clone(), rate);
        }
        let length = self.samples.len();
        let input = InterleavedSlice::new(&self.samples, 1, length).expect("the length is its own");
        let output = Fft::new(self.rate as usize, rate as usize, 1024, 1, FixedSync::Input)
            .expect("neither rate is zero")
            .process_all(&input, length, None)
            .expect("the resampler sizes its own output");
        Self::new(output.take_data(), rate)
    }

    /// Adds `other` at the end. An empty clip takes on its rate.
    pub fn append(&mut self, other: &Clip) {
        if self.is_empty() {
            self.rate = other.rate;
        }
        self.samples.extend(other.resampled(self.rate).samples);
    }

    /// Writes a 16-bit WAV file.
    pub fn write_wav(&self, path: &Path) -> Result<(), Error> {
        let unwritable =
            |cause| Error::File { path: path.to_owned(), problem: FileProblem::Unwritable(cause) };
        // Made in memory, because the header needs seeking and the path may be a pipe.
        std::fs::write(path, self.to_wav()).map_err(|error| unwritable(error.to_string()))
    }

    /// The bytes of a 16-bit WAV file.
    pub fn to_wav(&self) -> Vec<u8> {
        self.wav_bytes().expect("memory can be written")
    }

    fn wav_bytes(&self) -> hound::Result<Vec<u8>> {
        let spec = hound::WavSpec {
            channels: 1,
            sample_rate: self.rate,
            bits_per_sample: 16,
            sample_format: hound::SampleFormat::Int,
        };
        let mut bytes = Cursor::new(Vec::new());
        let mut writer = hound::WavWriter::new(&mut bytes, spec)?;
        for sample in &self.samples {
            writer.write_sample((sample * 32_768.0).round() as i16)?;
        }
        writer.finalize()?;
        Ok(bytes.into_inner())
    }
}

pub(crate) fn duration_of(frames: usize, rate: u32) -> Duration {
    Duration::from_secs_f64(frames as f64 / f64::from(rate))
}
