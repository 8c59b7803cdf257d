//! Decoding a packet at a time.

use std::io::ErrorKind;
use std::ops::RangeInclusive;
use std::time::Duration;

use symphonia::core::codecs::audio::well_known::CODEC_ID_OPUS;
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error as CodecError;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};

use crate::FileProblem;
use crate::clip::{duration_of, mix};

/// How far an encoder's delay and padding can move the length from the one declared.
pub const LENGTH_TOLERANCE: Duration = Duration::from_millis(200);
const RATES: RangeInclusive<u32> = 4_000..=384_000;
/// A few bad packets are a glitch, and are skipped.
const MAX_BAD_PACKETS: usize = 8;

pub struct Decoder {
    container: Box<dyn FormatReader>,
    codec: Box<dyn AudioDecoder>,
    track: u32,
    rate: u32,
    declared_length: Option<Duration>,
    frames_read: usize,
    bad_packets: usize,
}

impl Decoder {
    pub fn new(source: Box<dyn MediaSource>) -> Result<Self, FileProblem> {
        let stream = MediaSourceStream::new(source, Default::default());
        let container = symphonia::default::get_probe()
            .probe(&Hint::new(), stream, Default::default(), Default::default())
            .map_err(problem)?;
        let track = container.default_track(TrackType::Audio).ok_or(FileProblem::NotAudio)?;
        let parameters = track.codec_params.as_ref().and_then(|any| any.audio());
        let parameters = parameters.ok_or(FileProblem::NotAudio)?;
        let codec = symphonia::default::get_codecs()
            .make_audio_decoder(parameters, &AudioDecoderOptions::default())
            .map_err(|_| match parameters.codec {
                CODEC_ID_OPUS => FileProblem::Codec("Opus"),
                _ => FileProblem::Codec("an unusual encoding"),
            })?;
        let rate = codec.codec_params().sample_rate.filter(|rate| RATES.contains(rate));
        let rate = rate.ok_or(FileProblem::Codec("a sample rate outside 4 to 384 kHz"))?;
        let declared_length = track
            .num_frames
            .and_then(|frames| Duration::try_from_secs_f64(frames as f64 / f64::from(rate)).ok());
        let track = track.id;
        Ok(Self { container, codec, track, rate, declared_length, frames_read: 0, bad_packets: 0 })
    }

    pub fn rate(&self) -> u32 {
        self.rate
    }

    pub fn declared_length(&self) -> Option<Duration> {
        self.declared_length
    }

    /// Adds the next packet's sound to `mono`. Returns false at the end of the file.
    pub fn read_packet(&mut self, mono: &mut Vec<f32>) -> Result<bool, FileProblem> {
        let Some(packet) = self.container.next_packet().map_err(problem)? else {
            let read = duration_of(self.frames_read, self.rate) + LENGTH_TOLERANCE;
            let is_short = self.declared_length.is_some_and(|declared| read < declared);
            return if is_short { Err(FileProblem::Truncated) } else { Ok(false) };
        };
        if packet.track_id != self.track {
            return Ok(true);
        }
        match self.codec.decode(&packet) {
            Ok(sound) => {
                let mut interleaved = Vec::<f32>::new();
                sound.copy_to_vec_interleaved(&mut interleaved);
                let frames = interleaved.chunks_exact(sound.num_planes().max(1));
                self.frames_read += frames.len();
                mono.extend(frames.map(|frame| mix(frame.iter().copied())));
            }
            Err(CodecError::DecodeError(_)) if self.bad_packets < MAX_BAD_PACKETS => {
                self.bad_packets += 1;
            }
            Err(error) => return Err(problem(error)),
        }
        Ok(true)
    }
}

fn problem(error: CodecError) -> FileProblem {
    match error {
        CodecError::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            FileProblem::Truncated
        }
        CodecError::IoError(error) => FileProblem::Unreadable(error),
        CodecError::Unsupported(what) if what.starts_with("wav") => {
            FileProblem::Codec("an unusual encoding")
        }
        // An M4A file that ends before its index, or before the sound that its index lists.
        CodecError::Unsupported(what) | CodecError::DecodeError(what)
            if what.contains("moov") || what.contains("no atom pending") =>
        {
            FileProblem::Truncated
        }
        other => FileProblem::Damaged(other.to_string()),
    }
}
