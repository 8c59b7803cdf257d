//! Decoding by ffmpeg, for video and for the formats that Jarvis lacks.

use std::ffi::OsString;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::Value;

use super::parts::Part;
use super::tracks::{Track, known_language};
use crate::downmix::Downmix;
use crate::{FileProblem, SPEECH_RATE};

/// No playlist format is here: one could make ffmpeg open other files and addresses.
const CONTAINERS: &str =
    "aac,ac3,aiff,amr,asf,au,avi,caf,flac,flv,matroska,mov,mp3,mpeg,mpegts,ogg,w64,wav,wv";
const ENTRIES: &str = "format=duration:stream=index:stream_disposition:stream_tags=language";
/// Silence fills a late start and any gap, so that the sound keeps time with the picture.
/// ffmpeg holds a gap in memory, so it is cut to half an hour. A step back would drop sound.
const KEEP_TIME: &str = "\
    asetpts='if(N,PREV_OUTPTS+clip(PTS-PREV_INPTS,0,1800/TB),min(PTS,1800/TB))',\
    aresample=async=1:first_pts=0";
/// In a broadcast stream, ffmpeg counts time from the first track in use. So all are used.
const USE_ALL_TRACKS: &str = "-map 0:a -map 0:V? -c copy -f null -";
const BLOCK_BYTES: u64 = 4 << 10;

pub struct Ffmpeg {
    process: Child,
    downmix: Downmix,
    has_given_sound: bool,
    is_cut: bool,
}

impl Ffmpeg {
    pub fn start(path: &Path, part: &Part, track: usize) -> Result<Self, FileProblem> {
        let mut command = reading("ffmpeg", path, part);
        let filters = format!("aformat=s16:{SPEECH_RATE}:stereo,{KEEP_TIME}");
        command.args(["-map", &format!("0:a:{track}"), "-af", &filters, "-f", "s16le", "-"]);
        let process = command.args(USE_ALL_TRACKS.split(' ')).spawn().map_err(not_started)?;
        let downmix = Downmix::default();
        Ok(Self { process, downmix, has_given_sound: false, is_cut: part.is_cut })
    }

    /// The next moment as 16 kHz mono, or `None` at the end.
    pub fn read(&mut self) -> Result<Option<Vec<f32>>, FileProblem> {
        let mut bytes = Vec::new();
        if let Some(sound) = &mut self.process.stdout {
            sound.take(BLOCK_BYTES).read_to_end(&mut bytes)?;
        }
        if bytes.is_empty() {
            return match (self.has_given_sound, self.process.wait()?.success() && !self.is_cut) {
                (false, false) => Err(FileProblem::NoSoundtrack),
                (true, false) => Err(FileProblem::Truncated),
                (_, true) => Ok(None),
            };
        }
        self.has_given_sound = true;
        let stereo: Vec<_> = bytes.as_chunks().0.iter().copied().map(i16::from_le_bytes).collect();
        Ok(Some(self.downmix.push(&stereo, 2)))
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

/// The sound tracks, and the length if it is known.
pub fn probe(path: &Path, part: &Part) -> Result<(Vec<Track>, Option<Duration>), FileProblem> {
    let mut command = reading("ffprobe", path, part);
    command.args(["-select_streams", "a", "-show_entries", ENTRIES, "-of", "json"]);
    let printed = command.output().map_err(not_started)?.stdout;
    let found: Value = serde_json::from_slice(&printed).unwrap_or_default();
    let track = |stream: &Value| {
        let is = |flag: &str| stream["disposition"][flag] == 1;
        Track {
            language: known_language(stream["tags"]["language"].as_str()),
            is_commentary: is("comment") || is("visual_impaired"),
            is_default: is("default"),
        }
    };
    let streams = found["streams"].as_array().filter(|streams| !streams.is_empty());
    let seconds = found["format"]["duration"].as_str().and_then(|seconds| seconds.parse().ok());
    let length = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    Ok((streams.ok_or(FileProblem::NoSoundtrack)?.iter().map(track).collect(), length))
}

pub fn has_ffmpeg() -> bool {
    Command::new("ffmpeg").arg("-version").output().is_ok_and(|output| output.status.success())
}

fn reading(program: &str, path: &Path, part: &Part) -> Command {
    // `file:` keeps a name from being taken for an option or a protocol.
    let range = &part.bytes.range;
    let mut input =
        OsString::from(format!("subfile,,start,{},end,{},,:file:", range.start, range.end));
    input.push(path);
    let mut command = Command::new(program);
    command.args(["-v", "quiet", "-protocol_whitelist", "file,subfile"]);
    command.args(["-format_whitelist", CONTAINERS, "-i"]).arg(input);
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
    command
}

fn not_started(error: io::Error) -> FileProblem {
    match error.kind() {
        io::ErrorKind::NotFound => FileProblem::NeedsFfmpeg,
        _ => error.into(),
    }
}
