//! From WebAssembly to native code, in a child process if the program can be one.
//!
//! Nothing inside a process can stop the compiler, and a small component can be made to take it
//! hours or gigabytes. A child has limits, and its memory goes back to the system when it ends.

use std::io::{self, Read, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::PathBuf;
use std::process::{self, Command, Output, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::{env, fmt};

use wasmtime::Engine;
use wasmtime::component::Component;

use crate::context::one_line;
use crate::error::Cause;
use crate::{engine, limits, unfolded};

/// The start of every component in the binary format.
const COMPONENT_HEADER: &[u8] = b"\0asm\x0d\0\x01\0";
/// The name that the child is started under.
const CHILD: &str = "jarvis-compiler";

static CAN_BE_CHILD: AtomicBool = AtomicBool::new(false);

/// Has components compiled by further runs of this program. Call it first thing in `main`: in such
/// a run it does the work, and exits.
pub fn compile_in_child_processes() {
    if env::args_os().next().is_some_and(|name| name == CHILD) {
        let outcome = be_child().inspect_err(|error| eprint!("{}", error.root_cause()));
        process::exit(outcome.is_err().into());
    }
    CAN_BE_CHILD.store(true, Ordering::Relaxed);
}

/// Blocks, for seconds.
pub fn compile(engine: &Engine, wasm: &[u8]) -> Result<Component, Cause> {
    if !wasm.starts_with(COMPONENT_HEADER) {
        let cause = "its code is not a WebAssembly component; build it with `jarvis plugin build`";
        return Err(Cause::Load(cause.to_owned()));
    }
    if unfolded::estimated_bytes(wasm).map_err(invalid)? > limits::UNFOLDED_BYTES {
        return Err(Cause::Load("its component is too large once instantiated".to_owned()));
    }
    if CAN_BE_CHILD.load(Ordering::Relaxed) {
        let output = run_child(wasm).map_err(|error| {
            Cause::Load(format!("the compiler cannot be started ({})", error.kind()))
        })?;
        // SAFETY: this program made these bytes, and they came through a private pipe.
        if let Ok(component) = unsafe { Component::deserialize(engine, image(output, wasm)?) } {
            return Ok(component);
        }
        // The child was a newer release, or saw another processor, as under an emulator. It has
        // shown that compiling ends.
    }
    Component::from_binary(engine, wasm).map_err(|error| invalid(error.root_cause()))
}

fn invalid(cause: impl fmt::Display) -> Cause {
    Cause::Load(format!("its component is not valid ({})", one_line(&cause.to_string())))
}

fn run_child(wasm: &[u8]) -> io::Result<Output> {
    // After an upgrade, Linux has the running program under the second name alone.
    let program = env::current_exe().ok().filter(|path| path.exists());
    let mut command = Command::new(program.unwrap_or_else(|| PathBuf::from("/proc/self/exe")));
    // In a group of its own, so that a Ctrl-C which cancels a turn is not taken for a fault.
    command.arg0(CHILD).process_group(0);
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    // It reads everything before it writes. If it dies first, its status says so.
    child.stdin.take().map(|mut input| input.write_all(wasm));
    child.wait_with_output()
}

fn image(Output { status, stdout, stderr }: Output, wasm: &[u8]) -> Result<Vec<u8>, Cause> {
    let needs = |what| Cause::Load(format!("compiling it takes more than {what}"));
    match (status.code(), status.signal()) {
        (Some(0), _) => Ok(stdout),
        (Some(1), _) => Err(invalid(String::from_utf8_lossy(&stderr))),
        (_, Some(libc::SIGXCPU)) => {
            Err(needs(format!("{} seconds", limits::compile_seconds(wasm.len()))))
        }
        // This is how Rust ends when it is refused memory.
        (_, Some(libc::SIGABRT)) => {
            Err(needs(format!("{} megabytes of memory", limits::compile_mb(wasm.len()))))
        }
        _ => Err(Cause::Load(format!("the compiler ended with {status}"))),
    }
}

fn be_child() -> wasmtime::Result<()> {
    let mut wasm = Vec::new();
    io::stdin().read_to_end(&mut wasm)?;
    for (resource, most) in [
        (libc::RLIMIT_CPU, limits::compile_seconds(wasm.len())),
        (libc::RLIMIT_DATA, limits::compile_mb(wasm.len()) * limits::MIB),
        (libc::RLIMIT_CORE, 0),
    ] {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: both pointers are to a live `rlimit`. macOS may refuse the bound on memory.
        unsafe {
            if libc::getrlimit(resource, &raw mut limit) == 0 {
                limit.rlim_cur = limit.rlim_cur.min(most as libc::rlim_t);
                libc::setrlimit(resource, &raw const limit);
            }
        }
    }
    let mut output = io::stdout().lock();
    output.write_all(&engine::new()?.precompile_component(&wasm)?)?;
    Ok(output.flush()?)
}
