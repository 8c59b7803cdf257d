//! Finding a Rust that can compile to WebAssembly, and keeping an outer cargo's settings from it.

use std::env;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::Error;

const TARGET: &str = "wasm32-unknown-unknown";
const DEBIAN_CARGO: &str = "/usr/bin/cargo";
const DEBIAN_RUSTC: &str = "/usr/bin/rustc";

/// The `plugin` profile. It is kept here so that no plugin's manifest has to repeat it.
/// `CARGO_PROFILE_PLUGIN_LTO` and its like override a line.
const PROFILE: &[(&str, &str)] = &[
    ("inherits", "'release'"),
    ("opt-level", "'s'"),
    ("lto", "true"),
    ("codegen-units", "1"),
    ("panic", "'abort'"),
    ("debug", "false"),
    ("strip", "'debuginfo'"),
];

pub(crate) enum Toolchain {
    /// The usual compiler has the target's standard library.
    Usual,
    /// Debian's compiler builds the standard library from its source package.
    Debian { linker: Option<PathBuf> },
}

impl Toolchain {
    /// `folder` matters because rustup chooses a toolchain by it.
    pub(crate) fn find(folder: &Path) -> Result<Self, Error> {
        let rustc = usual("RUSTC", "rustc");
        let libraries = print(&rustc, folder, &["target-libdir", "--target", TARGET]);
        if libraries.is_some_and(|path| path.is_dir()) {
            return Ok(Self::Usual);
        }
        let has_source = print(DEBIAN_RUSTC.as_ref(), folder, &["sysroot"])
            .is_some_and(|sysroot| sysroot.join("lib/rustlib/src/rust/library").is_dir());
        if !has_source || !Path::new(DEBIAN_CARGO).is_file() {
            return Err(Error::NoWasmTarget);
        }
        // Debian's Rust comes without a WebAssembly linker, and rustup's comes with one.
        let linker = print(&rustc, folder, &["target-libdir"])
            .map(|libraries| libraries.with_file_name("bin").join("rust-lld"))
            .filter(|linker| linker.is_file());
        Ok(Self::Debian { linker })
    }

    pub(crate) fn build_command(&self, target_dir: &Path) -> Command {
        let mut cargo = match self {
            Self::Usual => host_cargo(),
            Self::Debian { linker } => {
                let mut cargo = scrubbed(DEBIAN_CARGO.as_ref());
                cargo.env("RUSTC", DEBIAN_RUSTC).env("RUSTC_BOOTSTRAP", "1");
                cargo.arg("-Zbuild-std=std,panic_abort");
                if let Some(linker) = linker {
                    cargo.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", linker);
                }
                cargo
            }
        };
        cargo.args(["build", "--lib", "--target", TARGET, "--profile", "plugin"]);
        cargo.env("CARGO_TARGET_DIR", target_dir).env("CARGO_BUILD_BUILD_DIR", target_dir);
        cargo.env("CARGO_ENCODED_RUSTFLAGS", rustflags());
        for (key, value) in PROFILE {
            let variable = format!("CARGO_PROFILE_PLUGIN_{}", key.to_uppercase().replace('-', "_"));
            if env::var_os(variable).is_none() {
                cargo.arg(format!("--config=profile.plugin.{key}={value}"));
            }
        }
        cargo
    }
}

/// The usual cargo, free of the settings of any cargo that started this program.
pub(crate) fn host_cargo() -> Command {
    scrubbed(&usual("CARGO", "cargo"))
}

/// Keeps the author's home folder out of panic messages. Setting any flags this way also shuts out
/// those in the user's cargo configuration, which are meant for the host's processor and linker.
fn rustflags() -> OsString {
    let cargo_home = env::var_os("CARGO_HOME").map(PathBuf::from);
    let cargo_home = cargo_home.or_else(|| Some(env::home_dir()?.join(".cargo")));
    let Some(cargo_home) = cargo_home else { return OsString::new() };
    ["--remap-path-prefix=".as_ref(), cargo_home.as_os_str(), "=cargo".as_ref()]
        .into_iter()
        .collect()
}

fn usual(variable: &str, program: &str) -> OsString {
    env::var_os(variable).unwrap_or_else(|| program.into())
}

fn print(rustc: &OsStr, folder: &Path, what: &[&str]) -> Option<PathBuf> {
    let output = scrubbed(rustc).current_dir(folder).arg("--print").args(what).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().into())
}

fn scrubbed(program: &OsStr) -> Command {
    let mut command = Command::new(program);
    command.stdin(Stdio::null());
    for (name, _) in env::vars_os() {
        if name.to_str().is_some_and(belongs_to_outer_build) {
            command.env_remove(name);
        }
    }
    command
}

/// Where crates come from, and how many jobs may run (the jobserver too), hold for both builds.
fn belongs_to_outer_build(variable: &str) -> bool {
    const DROPPED: &[&str] = &["CARGO_", "CLIPPY_", "RUSTC_", "RUSTDOC", "RUSTFLAGS", "__CARGO"];
    const KEPT: &[&str] = &[
        "CARGO_BUILD_JOBS",
        "CARGO_HOME",
        "CARGO_HTTP_",
        "CARGO_MAKEFLAGS",
        "CARGO_NET_",
        "CARGO_PROFILE_PLUGIN_",
        "CARGO_REGISTR",
        "CARGO_SOURCE_",
        "CARGO_TERM_",
    ];
    let starts_with_any = |prefixes: &[&str]| prefixes.iter().any(|p| variable.starts_with(p));
    starts_with_any(DROPPED) && !starts_with_any(KEPT)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_outer_builds_settings_are_dropped() {
        for variable in [
            "RUSTFLAGS",
            "CARGO_ENCODED_RUSTFLAGS",
            "RUSTC_WORKSPACE_WRAPPER",
            "CLIPPY_ARGS",
            "CARGO_TARGET_DIR",
            "CARGO_BUILD_TARGET",
            "CARGO_PROFILE_RELEASE_DEBUG",
            "CARGO_RESOLVER_FEATURE_UNIFICATION",
        ] {
            assert!(belongs_to_outer_build(variable), "{variable}");
        }
        for variable in ["PATH", "RUSTC", "RUSTUP_TOOLCHAIN", "CARGO_HOME", "CARGO_NET_OFFLINE"] {
            assert!(!belongs_to_outer_build(variable), "{variable}");
        }
    }
}
