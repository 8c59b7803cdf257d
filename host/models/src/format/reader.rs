//! Steps through a binary file, never past its end, whatever lengths it claims.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use super::Stop;

const VOCABULARY_BUFFER: usize = 64 << 10;
const HEADER_BUFFER: usize = 256;

pub struct Reader {
    file: BufReader<File>,
    length: u64,
    position: u64,
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Stop::CutShort,
            _ => Stop::Io(error),
        }
    }
}

impl Reader {
    pub fn open(path: &Path) -> Result<Self, Stop> {
        // Opening a pipe would wait for ever.
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() {
            return Err(Stop::Other(if metadata.is_dir() {
                "a folder"
            } else {
                "a pipe or a device"
            }));
        }
        let file = BufReader::with_capacity(VOCABULARY_BUFFER, File::open(path)?);
        Ok(Reader { file, length: metadata.len(), position: 0 })
    }

    /// A reader of the rest for short reads far apart, which a large buffer would slow down.
    pub fn sparse(&mut self) -> Result<Self, Stop> {
        let mut file = BufReader::with_capacity(HEADER_BUFFER, self.file.get_ref().try_clone()?);
        io::Seek::seek(&mut file, io::SeekFrom::Start(self.position))?;
        Ok(Reader { file, length: self.length, position: self.position })
    }

    pub fn length(&self) -> u64 {
        self.length
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    pub fn is_at_end(&self) -> bool {
        self.position >= self.length
    }

    /// Some of the bytes that come next.
    pub fn peek(&mut self) -> Result<&[u8], Stop> {
        Ok(self.file.fill_buf()?)
    }

    pub fn skip(&mut self, count: u64) -> Result<(), Stop> {
        if count > self.length.saturating_sub(self.position) {
            return Err(Stop::CutShort);
        }
        self.position += count;
        Ok(self.file.seek_relative(count.cast_signed())?)
    }

    pub fn fill(&mut self, bytes: &mut [u8]) -> Result<(), Stop> {
        self.position += bytes.len() as u64;
        Ok(self.file.read_exact(bytes)?)
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], Stop> {
        let mut bytes = [0; N];
        self.fill(&mut bytes)?;
        Ok(bytes)
    }

    pub fn u8(&mut self) -> Result<u8, Stop> {
        self.array().map(u8::from_le_bytes)
    }

    pub fn u32(&mut self) -> Result<u32, Stop> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn u64(&mut self) -> Result<u64, Stop> {
        self.array().map(u64::from_le_bytes)
    }
}

/// The bytes that `elements` numbers take in a ggml tensor type; `None` for a type newer than this.
pub fn tensor_bytes(ggml_type: u32, elements: u64) -> Option<u64> {
    let (block_elements, block_bytes) = match ggml_type {
        0 | 26 => (1, 4),
        1 | 25 | 30 => (1, 2),
        2 | 20 => (32, 18),
        3 => (32, 20),
        6 => (32, 22),
        7 => (32, 24),
        8 => (32, 34),
        10 => (256, 84),
        11 | 21 => (256, 110),
        12 => (256, 144),
        13 => (256, 176),
        14 => (256, 210),
        16 | 35 => (256, 66),
        17 => (256, 74),
        18 => (256, 98),
        19 => (256, 50),
        22 => (256, 82),
        23 => (256, 136),
        29 => (256, 56),
        34 => (256, 54),
        39 => (32, 17),
        _ => return None,
    };
    Some((elements / block_elements).saturating_mul(block_bytes))
}
