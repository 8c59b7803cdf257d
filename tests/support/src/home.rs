//! Runs the real `jarvis` binary in a scratch home.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{env, fs, thread};

use serde_json::Value;

/// Only a hang takes this long, even on a busy machine.
const TIMEOUT: Duration = Duration::from_secs(180);

/// The real models that `scripts/test` fetches.
pub fn models() -> PathBuf {
    env::var_os("JARVIS_MODELS").expect("JARVIS_MODELS is not set: run scripts/test").into()
}

/// The checkout's top folder.
pub fn project() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap().to_owned()
}

/// Cargo puts it one folder above the test programs.
fn program() -> PathBuf {
    env::current_exe().unwrap().ancestors().nth(2).unwrap().join("jarvis")
}

pub struct Home {
    scratch: tempfile::TempDir,
    models: PathBuf,
}

impl Home {
    /// A home with no models.
    pub fn new() -> Self {
        let scratch = tempfile::tempdir().unwrap();
        Self { models: scratch.path().join("models"), scratch }
    }

    pub fn with_models() -> Self {
        Self { models: models(), ..Self::new() }
    }

    /// `JARVIS_HOME`.
    pub fn path(&self) -> PathBuf {
        self.scratch().join("home")
    }

    /// A folder beside the home, in which `jarvis` runs.
    pub fn scratch(&self) -> &Path {
        self.scratch.path()
    }

    /// Writes a file under the scratch folder: `home/config.toml`, for one.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.scratch().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, contents).unwrap();
        path
    }

    /// It can reach neither a model hub, nor the developer's keyring, nor their speakers.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(program());
        command.args(args).current_dir(self.scratch());
        command
            .env("JARVIS_HOME", self.path())
            .env("JARVIS_MODELS", &self.models)
            .env("JARVIS_OFFLINE", "1");
        command.env_remove("JARVIS_PASSPHRASE").env_remove("JARVIS_PASSPHRASE_FILE");
        command.env(
            "DBUS_SESSION_BUS_ADDRESS",
            format!("unix:path={}/no-bus", self.scratch().display()),
        );
        command.env("ALSA_CONFIG_PATH", "/dev/null");
        command
    }

    pub fn jarvis(&self, args: &[&str]) -> Output {
        self.pipe(args, "")
    }

    /// Runs with `input` on standard input.
    pub fn pipe(&self, args: &[&str], input: impl AsRef<[u8]>) -> Output {
        run(&mut self.command(args), input)
    }

    /// The reply to a turn that must succeed.
    #[track_caller]
    pub fn ask(&self, text: &str) -> String {
        self.jarvis(&["ask", text]).ok().trim_end().to_owned()
    }

    /// What a verb that must succeed prints with `--json`.
    #[track_caller]
    pub fn json(&self, args: &[&str]) -> Value {
        serde_json::from_str(&self.jarvis(&[args, &["--json"]].concat()).ok()).unwrap()
    }

    /// The state of one device.
    #[track_caller]
    pub fn state(&self, device: &str) -> String {
        self.json(&["devices", "state", device])["devices"][0]["state"].as_str().unwrap().to_owned()
    }

    /// The replies to the lines of one conversation.
    #[track_caller]
    pub fn chat(&self, lines: &[&str]) -> Vec<String> {
        self.pipe(&["chat"], lines.join("\n")).ok().lines().map(str::to_owned).collect()
    }

    /// Holds one conversation, in which each reply must contain the words beside its sentence.
    #[track_caller]
    pub fn converse(&self, turns: &[(&str, &str)]) {
        let replies = self.chat(&Vec::from_iter(turns.iter().map(|(sentence, _)| *sentence)));
        assert_eq!(replies.len(), turns.len(), "{replies:#?}");
        for ((sentence, expected), reply) in turns.iter().zip(&replies) {
            assert!(
                reply.contains(expected),
                "{sentence:?} should give {expected:?}: {replies:#?}"
            );
        }
    }

    /// A `jarvis chat` that stays open.
    pub fn open_chat(&self) -> OpenChat {
        let mut child =
            self.command(&["chat"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (sender, lines) = mpsc::channel();
        let stdout = BufReader::new(child.stdout.take().unwrap());
        thread::spawn(move || {
            stdout.lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        OpenChat { stdin: child.stdin.take().unwrap(), child, lines }
    }
}

pub fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Output {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
    thread::spawn(move || stdin.write_all(&input));
    let output = child.wait_with_output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Output {
        status: output.status.code().unwrap_or(-1),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

#[derive(Debug)]
pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    /// Standard output, after a success.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, 0, "{self:#?}");
        self.stdout
    }

    /// Both streams, after a failure with this status.
    #[track_caller]
    pub fn fails(self, status: i32) -> String {
        assert_eq!(self.status, status, "{self:#?}");
        self.stdout + &self.stderr
    }
}

pub struct OpenChat {
    child: Child,
    stdin: ChildStdin,
    lines: Receiver<String>,
}

impl OpenChat {
    #[track_caller]
    pub fn say(&mut self, text: &str) -> String {
        writeln!(self.stdin, "{text}").unwrap();
        self.next_line()
    }

    #[track_caller]
    pub fn next_line(&mut self) -> String {
        self.lines.recv_timeout(TIMEOUT).expect("jarvis chat said nothing more")
    }
}

impl Drop for OpenChat {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

#[track_caller]
pub fn assert_contains(text: impl AsRef<str>, part: &str) {
    let text = text.as_ref();
    assert!(text.contains(part), "expected {part:?} in:\n{text}");
}

impl Home {
    /// Builds a plugin of this workspace, such as `examples/command`, and installs it.
    #[track_caller]
    pub fn install(&self, folder: &str) {
        let (source, package) = (project().join(folder), self.scratch().join(folder));
        for name in ["plugin.toml", "commands.json", "sentences/en.toml", "messages/en.ftl"] {
            if let Ok(contents) = fs::read(source.join(name)) {
                self.write(&format!("{folder}/{name}"), contents);
            }
        }
        let built = jarvis_builder::Builder::for_tests().unwrap().build(&[source]).unwrap();
        fs::write(package.join("plugin.wasm"), &built[0].wasm).unwrap();
        self.jarvis(&["pantry", "install", "--local", folder, "--yes"]).ok();
    }
}
