//! Audio files, told apart by their content.

mod decoder;
mod soundtrack;
mod stream;
mod wav;

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::Path;
use std::time::Duration;

use symphonia::core::io::{MediaSource, ReadOnlySource};

use crate::{Clip, Error, FileProblem, SPEECH_RATE};
use decoder::Decoder;
pub use soundtrack::Soundtrack;
pub use stream::FileStream;

/// A pipe is read into memory, since some formats need seeking. This is five minutes of CD sound.
const MAX_PIPED_BYTES: u64 = 64 << 20;

/// Reads a WAV, FLAC, MP3, Ogg Vorbis or M4A file of at most `limit` as 16 kHz mono.
pub fn read_file(path: &Path, limit: Duration) -> Result<Clip, Error> {
    Ok(read_file_unresampled(path, limit)?.resampled(SPEECH_RATE))
}

/// Like [`read_file`], at the file's own sample rate.
pub fn read_file_unresampled(path: &Path, limit: Duration) -> Result<Clip, Error> {
    decode(path, limit).map_err(|problem| Error::File { path: path.to_owned(), problem })
}

fn decode(path: &Path, limit: Duration) -> Result<Clip, FileProblem> {
    let mut decoder = Decoder::new(identify(open(path)?)?)?;
    let mut clip = Clip::new(Vec::new(), decoder.rate());
    let declared = decoder.declared_length().unwrap_or_default();
    // Compressed formats pad their last packet.
    let longest = limit.saturating_add(decoder::LENGTH_TOLERANCE);
    while declared.max(clip.duration()) <= longest {
        if !decoder.read_packet(&mut clip.samples)? {
            return if clip.is_empty() { Err(FileProblem::Empty) } else { Ok(clip) };
        }
    }
    Err(FileProblem::TooLong(limit))
}

fn open(path: &Path) -> Result<Box<dyn MediaSource>, FileProblem> {
    let file = File::open(path)?;
    if file.metadata()?.is_file() {
        return Ok(Box::new(file));
    }
    let mut bytes = Vec::new();
    if io::copy(&mut file.take(MAX_PIPED_BYTES + 1), &mut bytes)? > MAX_PIPED_BYTES {
        return Err(FileProblem::TooMuchPiped(MAX_PIPED_BYTES >> 20));
    }
    Ok(Box::new(Cursor::new(bytes)))
}

/// Checks the signature, since symphonia would search any file for something like an MP3 frame.
fn identify(mut source: Box<dyn MediaSource>) -> Result<Box<dyn MediaSource>, FileProblem> {
    let mut head = Vec::new();
    source.by_ref().take(12).read_to_end(&mut head)?;
    source.rewind()?;
    match head.as_slice() {
        [] => Err(FileProblem::Empty),
        [b'R', b'I', b'F', b'F', .., b'W', b'A', b'V', b'E'] | [b'R', b'F', b'6', b'4', ..] => {
            wav::with_true_sizes(source)
        }
        [b'f', b'L', b'a', b'C', ..]
        | [b'O', b'g', b'g', b'S', ..]
        | [_, _, _, _, b'f', b't', b'y', b'p', ..]
        | [0x1A, 0x45, 0xDF, 0xA3, ..] => Ok(source),
        // MP3 and bare AAC. Without seeking, symphonia doesn't guess a length from the bit rate.
        [b'I', b'D', b'3', ..] | [0xFF, 0xE2 | 0xE3 | 0xF0..=0xF3 | 0xF8..=0xFB, ..] => {
            Ok(Box::new(ReadOnlySource::new(source)))
        }
        _ => Err(FileProblem::NotAudio),
    }
}
