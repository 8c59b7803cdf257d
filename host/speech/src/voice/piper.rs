//! Piper, kept running: for each line that it reads it writes a WAV file, and logs that it did.

use std::io::{self, BufRead, BufReader, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use jarvis_audio::Clip;
use tempfile::TempDir;

use super::read_speech;

/// Enough to load the voice on a busy Raspberry Pi, and to speak at well under real time.
const TIMEOUT: Duration = Duration::from_secs(30);
const TIMEOUT_PER_BYTE: Duration = Duration::from_millis(100);

pub struct Piper {
    program: PathBuf,
    voice: PathBuf,
    process: Option<Process>,
}

struct Process {
    _piper: Guard,
    input: ChildStdin,
    log: Receiver<String>,
    folder: TempDir,
    _sweeper: Guard,
    has_spoken: bool,
}

/// Ends its process when dropped.
struct Guard(Child);

impl Piper {
    pub fn new(program: PathBuf, voice: PathBuf) -> Self {
        Self { program, voice, process: None }
    }

    pub fn warm_up(&mut self) -> io::Result<()> {
        self.process = Some(self.take_process()?);
        Ok(())
    }

    pub fn speak(&mut self, line: &str) -> io::Result<Clip> {
        let mut process = self.take_process()?;
        match process.speak(line) {
            Ok(clip) => {
                self.process = Some(process);
                Ok(clip)
            }
            // It did work, so it may only have been killed since.
            Err(_) if process.has_spoken => self.speak(line),
            Err(error) => Err(error),
        }
    }

    fn take_process(&mut self) -> io::Result<Process> {
        self.process.take().map_or_else(|| Process::start(&self.program, &self.voice), Ok)
    }
}

impl Process {
    fn start(program: &Path, voice: &Path) -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix("jarvis-voice-").tempdir()?;
        let sweeper = sweeper(folder.path())?;
        let mut command = Command::new(program);
        command.arg("--model").arg(std::path::absolute(voice)?);
        command.arg("--output_dir").arg(folder.path()).env("PYTHONUTF8", "1");
        // Piper runs on ONNX Runtime, which reports to Microsoft unless told not to.
        command.env("ORT_DISABLE_TELEMETRY", "1");
        // Out of reach of the terminal's Ctrl-C. It ends by itself when its input closes.
        command.process_group(0);
        let (log_reader, log_writer) = io::pipe()?;
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(log_writer).spawn()?;
        let input = child.stdin.take().expect("its input is piped");

        let (sender, log) = mpsc::channel();
        std::thread::spawn(move || {
            let mut lines = BufReader::new(log_reader).split(b'\n').map_while(Result::ok);
            lines.try_for_each(|line| sender.send(String::from_utf8_lossy(&line).into_owned()))
        });
        Ok(Self { _piper: Guard(child), input, log, folder, _sweeper: sweeper, has_spoken: false })
    }

    fn speak(&mut self, line: &str) -> io::Result<Clip> {
        if let Err(error) = self.input.write_all(format!("{line}\n").as_bytes()) {
            log::debug!("Piper takes no input ({error}); its log should say why");
        }
        self.wait_for_file(Instant::now() + TIMEOUT + TIMEOUT_PER_BYTE * line.len() as u32)?;
        let written = self.folder.path().read_dir()?.next();
        let file = written.ok_or_else(|| io::Error::other("it wrote no sound"))??.path();
        let clip = read_speech(&file)?;
        std::fs::remove_file(file)?;
        self.has_spoken = true;
        Ok(clip)
    }

    fn wait_for_file(&self, deadline: Instant) -> io::Result<()> {
        let mut last_words = "it exited".to_owned();
        loop {
            match self.log.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(line) if line.contains("Wrote ") => return Ok(()),
                Ok(line) => last_words = line,
                Err(RecvTimeoutError::Timeout) => return Err(io::ErrorKind::TimedOut.into()),
                Err(RecvTimeoutError::Disconnected) => return Err(io::Error::other(last_words)),
            }
        }
    }
}

/// Removes `folder` if Jarvis exits or is killed without dropping it, as that closes the input.
fn sweeper(folder: &Path) -> io::Result<Guard> {
    let mut command = Command::new("/bin/sh");
    command.args(["-c", r#"read -r _; rm -rf -- "$0""#]).arg(folder).process_group(0);
    command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().map(Guard)
}

impl Drop for Guard {
    fn drop(&mut self) {
        // Both fail only when it is gone already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
