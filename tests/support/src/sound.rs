//! Sound for tests, made when they run: speech by espeak-ng, files by ffmpeg, and a sound card
//! from ALSA's file plugin.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

/// The rate that cpal picks on a device that takes any.
pub const CARD_RATE: u32 = 48_000;

/// Only a hang takes this long, even on a busy machine.
const TIMEOUT: Duration = Duration::from_secs(180);

#[track_caller]
fn tool(command: &mut Command) {
    let name = command.get_program().to_owned();
    let output = command.output().unwrap_or_else(|_| panic!("no {name:?}: run scripts/test"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
}

/// A WAV file of `text` in one of espeak-ng's voices.
pub fn spoken_by(folder: &Path, voice: &str, text: &str) -> PathBuf {
    let file = folder.join("spoken.wav");
    tool(Command::new("espeak-ng").args(["-v", voice, "-s", "150", "-w"]).arg(&file).arg(text));
    file
}

pub fn spoken(folder: &Path, text: &str) -> PathBuf {
    spoken_by(folder, "en-us", text)
}

/// Converts `input` to a file beside it, with ffmpeg's output `options`.
pub fn converted(input: &Path, options: &str, name: &str) -> PathBuf {
    let output = input.with_file_name(name);
    tool(ffmpeg().arg("-i").arg(input).args(options.split_whitespace()).arg(&output));
    output
}

/// A WAV file from one of ffmpeg's generators, such as `sine=440:d=1`.
pub fn generated(folder: &Path, source: &str) -> PathBuf {
    let file = folder.join("generated.wav");
    tool(ffmpeg().args(["-f", "lavfi", "-i", source]).arg(&file));
    file
}

fn ffmpeg() -> Command {
    let mut command = Command::new("ffmpeg");
    command.args(["-nostdin", "-v", "error", "-y"]);
    command
}

#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + TIMEOUT;
    while !condition() {
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        thread::sleep(Duration::from_millis(20));
    }
}

const INTEGER_DEVICE: &str = "type linear slave { format S32_LE pcm { type null } }";

fn four_channels() -> String {
    let bindings: String = (0..4).map(|at| format!("{{ slave a channel {at} }} ")).collect();
    format!(
        "type multi slaves.a {{ channels 4 pcm {{ {INTEGER_DEVICE} }} }} bindings [ {bindings}]"
    )
}

/// What a virtual device takes.
#[derive(Clone, Copy)]
pub enum Layout {
    StereoFloat,
    StereoInteger,
    /// For recording only: ALSA's `multi` plugin drops some of what is played into a null device.
    FourChannelInteger,
}

/// An ALSA device that hears a file and remembers the sound that passes through it.
pub struct VirtualDevice {
    /// Its part of the file that `ALSA_CONFIG_PATH` names.
    pub definition: String,
    passed: Arc<Mutex<Vec<f32>>>,
    is_unplugged: Arc<AtomicBool>,
    is_destroyed: Arc<AtomicBool>,
}

impl VirtualDevice {
    /// As a microphone it hears `sound` and then silence, from the start each time it is opened.
    pub fn new(folder: &Path, name: &str, layout: Layout, sound: Option<&Path>) -> Self {
        let (channels, format, slave) = match layout {
            Layout::StereoFloat => (2, "f32le", "type null"),
            Layout::StereoInteger => (2, "s32le", INTEGER_DEVICE),
            Layout::FourChannelInteger => (4, "s32le", &*four_channels()),
        };
        let input = sound.map_or(String::new(), |sound| {
            let every: String = (0..channels).map(|channel| format!("|c{channel}=c0")).collect();
            let options =
                format!("-af apad=pad_dur=1,pan={channels}c{every} -ar {CARD_RATE} -f {format}");
            format!("infile {:?}", converted(sound, &options, &format!("{name}.raw")))
        });
        let pipe = folder.join(format!("{name}.pipe"));
        tool(Command::new("mkfifo").arg(&pipe));
        let definition = format!(
            "pcm.{name} {{ type file file {pipe:?} {input} format raw slave.pcm {{ {slave} }}
             hint {{ show on description \"Virtual {name}\" }} }}\n"
        );

        // ALSA's null device has no clock. Emptying the pipe at the speed of sound gives it one.
        let mut pipe = File::options().read(true).write(true).open(pipe).unwrap();
        let passed = Arc::new(Mutex::new(Vec::new()));
        let kept = Arc::clone(&passed);
        let is_unplugged = Arc::new(AtomicBool::new(false));
        let is_stalled = Arc::clone(&is_unplugged);
        let is_destroyed = Arc::new(AtomicBool::new(false));
        let is_over = Arc::clone(&is_destroyed);
        thread::spawn(move || {
            let mut block = vec![0; CARD_RATE as usize / 50 * channels * 4];
            while !is_over.load(Ordering::Relaxed) && pipe.read_exact(&mut block).is_ok() {
                let last_channel =
                    block.chunks(channels * 4).map(|frame| frame.last_chunk().unwrap());
                kept.lock().unwrap().extend(last_channel.map(|bytes| match layout {
                    Layout::StereoFloat => f32::from_le_bytes(*bytes),
                    _ => i32::from_le_bytes(*bytes) as f32 / i32::MAX as f32,
                }));
                thread::sleep(Duration::from_millis(20));
                while is_stalled.load(Ordering::Relaxed) {
                    thread::sleep(Duration::from_millis(20));
                }
            }
        });
        Self { definition, passed, is_unplugged, is_destroyed }
    }

    /// Whoever has it open gets an error, as when a sound card is pulled out.
    pub fn destroy(self) {
        self.is_destroyed.store(true, Ordering::Relaxed);
    }

    /// No sound passes while it is unplugged.
    pub fn set_unplugged(&self, is_unplugged: bool) {
        self.is_unplugged.store(is_unplugged, Ordering::Relaxed);
    }

    /// One channel of all the sound so far, at [`CARD_RATE`].
    pub fn passed(&self) -> Vec<f32> {
        self.passed.lock().unwrap().clone()
    }
}

/// Writes an ALSA configuration that has these devices and no other.
pub fn alsa_config(folder: &Path, devices: &[&VirtualDevice]) -> PathBuf {
    let file = folder.join("alsa.conf");
    let definitions: String = devices.iter().map(|device| device.definition.as_str()).collect();
    fs::write(&file, definitions).unwrap();
    file
}
