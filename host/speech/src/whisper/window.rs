//! A short encoder window that Whisper still takes for a whole one.
//!
//! Whisper always hears 30 seconds, and it learned to find the end of speech by looking at the last
//! positions of that window. Cut those off and it says everything again and again. Attention doesn't
//! care about order, so a sample of the positional embedding's last rows is moved to the front, and
//! as much silence is put before the sound. A window of any length then includes the true end.

use jarvis_audio::SPEECH_RATE;

/// One encoder position is 20 ms.
pub const POSITION_SAMPLES: usize = SPEECH_RATE as usize / 50;
pub const MOVED_POSITIONS: usize = 56;
/// How far apart the moved positions are, for a model of many languages and for an English one.
/// Further apart, short sounds are misread. Closer, Whisper repeats itself more.
const STRIDE: usize = 2;
const ENGLISH_STRIDE: usize = 5;
const ENGLISH_VOCABULARY: u32 = 51_864;
/// Whisper needs to hear some silence after the sound, too.
const TRAILING_POSITIONS: usize = 50;
const NARROWEST: usize = 192;
const WIDEST: usize = 1280;
/// Attention on a GPU takes only multiples of this.
const STEP: usize = if jarvis_ggml::GPU.is_some() { 256 } else { 16 };
const EMBEDDING: &[u8] = b"encoder.positional_embedding";

/// The most sound that one window holds.
pub const MAX_SAMPLES: usize = (WIDEST - MOVED_POSITIONS) * POSITION_SAMPLES;

/// A number of encoder positions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window(pub usize);

impl Window {
    pub fn fitting(samples: usize) -> Self {
        let positions = MOVED_POSITIONS + samples.div_ceil(POSITION_SAMPLES) + TRAILING_POSITIONS;
        Self(positions.max(NARROWEST).next_multiple_of(STEP).min(WIDEST))
    }

    pub fn wider(self) -> Self {
        Self((self.0 * 2).min(WIDEST))
    }
}

/// Moves the rows in the bytes of a model file. None if the embedding isn't there whole.
pub fn move_end_to_front(model: &mut [u8]) -> Option<()> {
    // The size of the vocabulary follows the file's four magic bytes.
    let is_english = u32::from_le_bytes(*model.get(4..)?.first_chunk()?) == ENGLISH_VOCABULARY;
    let stride = if is_english { ENGLISH_STRIDE } else { STRIDE };
    // A tensor is stored as its dimensions, its name, then its values: here 32-bit floats.
    let name = memchr::memmem::find(model, EMBEDDING)?;
    let dimension = |bytes_before: usize| {
        let bytes = model[name.checked_sub(bytes_before)?..].first_chunk()?;
        usize::try_from(u32::from_le_bytes(*bytes)).ok()
    };
    let (row_bytes, rows) = (dimension(8)?.checked_mul(4)?, dimension(4)?);
    let values = model[name + EMBEDDING.len()..].get_mut(..row_bytes.checked_mul(rows)?)?;
    if rows < WIDEST || row_bytes == 0 {
        return None;
    }
    let late_rows = values.rchunks_exact(row_bytes).step_by(stride).take(MOVED_POSITIONS);
    let moved = late_rows.rev().collect::<Vec<_>>().concat();
    values.rotate_right(moved.len());
    values[..moved.len()].copy_from_slice(&moved);
    Some(())
}
