//! The sound of any recording or video: decoded here if it can be, and otherwise by ffmpeg.

use std::ffi::OsString;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use super::stream::{FileStream, failed};
use crate::{Error, FileProblem, SPEECH_RATE};

/// No playlist format is here: one could make ffmpeg open other files and addresses.
const CONTAINERS: &str =
    "aac,ac3,aiff,amr,asf,au,avi,caf,flac,flv,matroska,mov,mp3,mpeg,mpegts,ogg,w64,wav,wv";
const BLOCK_BYTES: u64 = 64 << 10;

pub struct Soundtrack {
    path: PathBuf,
    source: Source,
}

enum Source {
    Own(Box<FileStream>),
    Ffmpeg { process: Child, has_given_sound: bool },
}

impl Soundtrack {
    pub fn open(path: &Path) -> Result<Self, Error> {
        use FileProblem::{Codec, Damaged, NotAudio};
        let source = match FileStream::open(path) {
            Ok(stream) => Source::Own(Box::new(stream)),
            // A pipe has been emptied by now, and opening it again could wait for ever.
            Err(Error::File { problem: NotAudio | Codec(_) | Damaged(_), .. })
                if path.is_file() =>
            {
                let process = start_ffmpeg(path).map_err(|problem| failed(path, problem))?;
                Source::Ffmpeg { process, has_given_sound: false }
            }
            Err(error) => return Err(error),
        };
        Ok(Self { path: path.to_owned(), source })
    }

    /// From the file's header or else from ffprobe, if either knows.
    pub fn length(&self) -> Option<Duration> {
        if let Source::Own(stream) = &self.source
            && let Some(length) = stream.length()
        {
            return Some(length);
        }
        let mut probe = reading("ffprobe", &self.path);
        probe.args(["-show_entries", "format=duration", "-of", "csv=p=0"]);
        let printed = self.path.is_file().then(|| probe.output().ok()).flatten()?.stdout;
        Duration::try_from_secs_f64(String::from_utf8(printed).ok()?.trim().parse().ok()?).ok()
    }

    /// The next moment as 16 kHz mono, or `None` at the end.
    pub fn read(&mut self) -> Result<Option<Vec<f32>>, Error> {
        match &mut self.source {
            Source::Own(stream) => stream.read(),
            Source::Ffmpeg { process, has_given_sound } => {
                read_ffmpeg(process, has_given_sound).map_err(|problem| failed(&self.path, problem))
            }
        }
    }
}

impl Drop for Soundtrack {
    fn drop(&mut self) {
        if let Source::Ffmpeg { process, .. } = &mut self.source {
            process.kill().ok();
            process.wait().ok();
        }
    }
}

fn reading(program: &str, path: &Path) -> Command {
    // The prefix keeps a name from being taken for an option or a protocol.
    let mut input = OsString::from("file:");
    input.push(path);
    let mut command = Command::new(program);
    command.args(["-v", "quiet", "-protocol_whitelist", "file", "-format_whitelist", CONTAINERS]);
    command.arg("-i").arg(input).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
    command
}

fn start_ffmpeg(path: &Path) -> Result<Child, FileProblem> {
    let mut command = reading("ffmpeg", path);
    command.args(["-vn", "-ac", "1", "-ar", &SPEECH_RATE.to_string(), "-f", "s16le", "-"]);
    command.spawn().map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => FileProblem::NeedsFfmpeg,
        _ => error.into(),
    })
}

fn read_ffmpeg(
    process: &mut Child,
    has_given_sound: &mut bool,
) -> Result<Option<Vec<f32>>, FileProblem> {
    let mut bytes = Vec::new();
    if let Some(sound) = &mut process.stdout {
        sound.take(BLOCK_BYTES).read_to_end(&mut bytes)?;
    }
    if bytes.is_empty() {
        return match (*has_given_sound, process.wait()?.success()) {
            (false, _) => Err(FileProblem::NoSoundtrack),
            (true, false) => Err(FileProblem::Truncated),
            (true, true) => Ok(None),
        };
    }
    *has_given_sound = true;
    let sample = |pair: &[u8; 2]| f32::from(i16::from_le_bytes(*pair)) / 32_768.0;
    Ok(Some(bytes.as_chunks().0.iter().map(sample).collect()))
}
