//! `scripts/run` in a copy of the scripts, with stand-ins for cargo and for what installs things.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::{Duration, SystemTime};

use tempfile::TempDir;

/// Takes all of standard input and talks on standard output, as a real build step might.
const CARGO: &str = r#"
cat >/dev/null; echo Compiling
[ ! -e "$SCRATCH/broken" ] || exit 101
cp "$SCRATCH/bin/built" "$CARGO_TARGET_DIR/release/jarvis""#;
const JARVIS: &str = r#"printf '[%s]' "${PWD##*/}" "$@" "$(cat)"; exit 7"#;

struct Machine(TempDir);

impl Machine {
    fn new() -> Self {
        let machine = Machine(tempfile::Builder::new().prefix("a space").tempdir().unwrap());
        for folder in ["bin", "clone/host", "elsewhere", "wasm"] {
            fs::create_dir_all(machine.path(folder)).unwrap();
        }
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
        let mut copy = Command::new("cp");
        copy.arg("-R").args([root.join("scripts"), root.join("Cargo.toml"), machine.path("clone")]);
        assert!(copy.status().unwrap().success());
        fs::write(machine.path("wasm/libstd-0.rlib"), "").unwrap();
        machine.rustc("1.999.0");
        machine.stand_in("cargo", CARGO);
        machine.stand_in("built", JARVIS);
        for installer in ["apt-get", "curl", "rustup", "sudo"] {
            machine.stand_in(installer, "");
        }
        machine
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn stand_in(&self, name: &str, body: &str) {
        let script = format!("#!/bin/sh\necho \"{name} $*\" >>\"$SCRATCH/log\"\n{body}\n");
        fs::write(self.path("draft"), script).unwrap();
        // A program that this process wrote could still be open in another test's child.
        let paths = [self.path("draft"), self.path("bin").join(name)];
        assert!(Command::new("install").args(paths).status().unwrap().success());
    }

    fn rustc(&self, version: &str) {
        let body =
            format!(r#"[ "$1" = --version ] && echo "rustc {version}" || echo "$SCRATCH/wasm""#);
        self.stand_in("rustc", &body);
    }

    fn run(&self, arguments: &[&str]) -> Output {
        let path = format!("{}:{}", self.path("bin").display(), std::env::var("PATH").unwrap());
        let mut child = Command::new("bash")
            .arg("../clone/scripts/run")
            .args(arguments)
            .current_dir(self.path("elsewhere"))
            .envs([("PATH", path.as_str()), ("CARGO_TARGET_DIR", "out")])
            .envs([("SCRATCH", self.path("")), ("CARGO_HOME", self.path("cargo"))])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        // A run that fails early has closed the pipe.
        let _ = child.stdin.take().unwrap().write_all(b"typed");
        child.wait_with_output().unwrap()
    }

    fn calls(&self, containing: &str) -> usize {
        let log = fs::read_to_string(self.path("log")).unwrap();
        log.lines().filter(|line| line.contains(containing)).count()
    }

    fn edit_source(&self) {
        let file = fs::File::create(self.path("clone/host/lib.rs")).unwrap();
        file.set_modified(SystemTime::now() + Duration::from_secs(60)).unwrap();
    }
}

#[test]
fn the_callers_arguments_folder_input_output_and_status_are_kept() {
    let machine = Machine::new();
    let output = machine.run(&["ask", "two words", "*"]);
    assert_eq!(String::from_utf8_lossy(&output.stdout), "[elsewhere][ask][two words][*][typed]");
    assert_eq!(output.status.code(), Some(7));
    assert!(machine.path("elsewhere/out/release/jarvis").exists());
    assert_eq!(machine.calls("apt-get") + machine.calls("rustup"), 0);
}

#[test]
fn it_builds_again_only_after_an_edit() {
    let machine = Machine::new();
    machine.run(&[]);
    let second = machine.run(&[]);
    assert_eq!(String::from_utf8_lossy(&second.stdout), "[elsewhere][demo][typed]");
    assert_eq!((machine.calls("cargo build"), second.stderr.len()), (1, 0));
    machine.edit_source();
    machine.run(&[]);
    assert_eq!(machine.calls("cargo build"), 2);
}

#[test]
fn a_failed_build_does_not_run_the_old_binary() {
    let machine = Machine::new();
    machine.run(&[]);
    machine.edit_source();
    fs::write(machine.path("broken"), "").unwrap();
    let output = machine.run(&[]);
    assert_eq!((output.status.code(), output.stdout.len()), (Some(101), 0));
}

#[test]
fn only_what_is_missing_is_installed_and_a_failure_names_it() {
    let machine = Machine::new();
    machine.stand_in("pkg-config", r#"[ "$2" != openssl ]"#);
    let output = machine.run(&[]);
    assert_eq!(machine.calls("install --no-install-recommends libssl-dev"), 1);
    assert_eq!(machine.calls("cmake") + machine.calls("cargo build"), 0);
    assert!(String::from_utf8_lossy(&output.stderr).contains("Still missing: openssl."));
    assert_eq!((output.status.code(), output.stdout.len()), (Some(1), 0));
}

#[test]
fn an_old_rust_gets_a_newer_one_beside_it() {
    let machine = Machine::new();
    machine.rustc("1.9.0");
    machine.run(&[]);
    let install = concat!("rustup toolchain install ", env!("CARGO_PKG_RUST_VERSION"));
    assert_eq!((machine.calls(install), machine.calls("rustup default")), (1, 0));
}
