//! Running the desktop's programs. Text goes on standard input, so it is never taken for options.

use std::io::Write;
use std::process::{Command, Stdio};

/// A program and its arguments.
pub type Tool = &'static [&'static str];

fn command(tool: Tool) -> Command {
    let mut command = Command::new(tool[0]);
    // These programs decode text by the locale, and a service often has none.
    let locale = if cfg!(target_os = "macos") { "en_US.UTF-8" } else { "C.UTF-8" };
    command.args(&tool[1..]).env("LC_ALL", locale).stderr(Stdio::null());
    command
}

/// Says whether the program exists and succeeded.
pub fn feed(tool: Tool, input: &[u8]) -> bool {
    feed_with(tool, &[], input)
}

pub fn feed_with(tool: Tool, more: &[&str], input: &[u8]) -> bool {
    let process = command(tool).args(more).stdin(Stdio::piped()).stdout(Stdio::null()).spawn();
    let Ok(mut process) = process else { return false };
    let was_taken = process.stdin.take().is_some_and(|mut stdin| stdin.write_all(input).is_ok());
    let has_succeeded = process.wait().is_ok_and(|status| status.success());
    log::debug!("{} {}", tool[0], if has_succeeded { "succeeded" } else { "failed" });
    was_taken && has_succeeded
}

pub fn output(tool: Tool, more: &[&str]) -> Option<Vec<u8>> {
    let output = command(tool).args(more).stdin(Stdio::null()).output().ok()?;
    output.status.success().then_some(output.stdout)
}
