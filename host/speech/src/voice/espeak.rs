//! espeak-ng: robotic, but small and everywhere. It starts fast enough to run once a reply.

use std::io::{self, Seek, Write};
use std::process::Command;

use jarvis_audio::Clip;

use super::{Engine, read_speech};
use crate::Error;

pub const PROGRAM: &str = "espeak-ng";

pub fn speak(line: &str) -> Result<Clip, Error> {
    let program = which::which(PROGRAM).map_err(|_| Error::NoVoice)?;
    run(Command::new(program), line)
        .map_err(|cause| Error::Voice { engine: Engine::Espeak, cause: cause.to_string() })
}

fn run(mut command: Command, line: &str) -> io::Result<Clip> {
    let mut text = tempfile::tempfile()?;
    writeln!(text, "{line}")?;
    text.rewind()?;
    let sound = tempfile::NamedTempFile::new()?;
    // "-b 1" says that the text is UTF-8.
    command.args(["-v", "en-us", "-b", "1", "--stdin", "-w"]).arg(sound.path());
    let output = command.stdin(text).output()?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        return Err(io::Error::other(format!("{} ({})", said.trim(), output.status)));
    }
    read_speech(sound.path())
}
