//! Writing FLAC, which is all that some satellites can play. It only crosses a LAN, so the
//! samples are stored as they are.

use crate::{Clip, FULL_SCALE};

const BLOCK_SAMPLES: u16 = 4_096;
/// Those that a frame can name, from the code 4 up. For others it points to the stream's header.
const RATES: [u32; 7] = [8_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000];
const LAST_BLOCK_IS_STREAM_INFO: [u8; 4] = [0x80, 0, 0, 34];
const FRAME_SYNC: [u8; 2] = [0xFF, 0xF8];
const LENGTH_FOLLOWS: u8 = 0x70;
const MONO_16_BITS: u8 = 0x08;
const VERBATIM: u8 = 0x02;

impl Clip {
    /// The bytes of a 16-bit FLAC file, of at most 226 million samples.
    pub fn to_flac(&self) -> Vec<u8> {
        let shape = u64::from(self.rate) << 44 | 15 << 36 | self.samples.len() as u64;
        let mut file = [*b"fLaC", LAST_BLOCK_IS_STREAM_INFO].concat();
        file.extend([BLOCK_SAMPLES.to_be_bytes(); 2].concat());
        // The sizes of frames, and the checksum of the sound, may be left as zeros.
        file.extend([&[0; 6][..], &shape.to_be_bytes(), &[0; 16]].concat());
        let rate = RATES.iter().position(|rate| *rate == self.rate).map_or(0, |at| at as u8 + 4);
        // Frames are numbered in UTF-8.
        for (number, block) in ('\0'..'\u{D7FF}').zip(self.samples.chunks(BLOCK_SAMPLES.into())) {
            let mut frame = [FRAME_SYNC, [LENGTH_FOLLOWS | rate, MONO_16_BITS]].concat();
            frame.extend(number.to_string().bytes().chain((block.len() as u16 - 1).to_be_bytes()));
            frame.extend([crc(&frame, 0x0700).to_be_bytes()[0], VERBATIM]);
            frame.extend(block.iter().flat_map(|it| ((it * FULL_SCALE) as i16).to_be_bytes()));
            frame.extend(crc(&frame, 0x8005).to_be_bytes());
            file.extend(frame);
        }
        file
    }
}

/// A polynomial of 8 bits is given in the high byte, and its checksum comes out there.
fn crc(bytes: &[u8], polynomial: u16) -> u16 {
    let shift = |crc: u16, _| crc << 1 ^ if crc & 0x8000 == 0 { 0 } else { polynomial };
    bytes.iter().fold(0, |crc, byte| (0..8).fold(crc ^ u16::from(*byte) << 8, shift))
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn another_decoder_reads_back_every_sample() {
        for (rate, length) in [(48_000, 600_000), (22_050, 4_096), (11_025, 5_000)] {
            let samples = (0..length).map(|at| f32::from((at * 37) as i16) / FULL_SCALE);
            let (clip, folder) = (Clip::new(samples.collect(), rate), tempfile::tempdir().unwrap());
            let file = folder.path().join("sound.flac");
            std::fs::write(&file, clip.to_flac()).unwrap();
            assert!(crate::read_file_unresampled(&file, Duration::MAX).unwrap() == clip, "{rate}");
        }
    }
}
