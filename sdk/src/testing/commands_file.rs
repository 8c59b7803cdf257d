//! Keeping a committed `commands.json` true to the code.

use std::path::Path;
use std::{env, fs};

use crate::Value;
use crate::command::CommandEntry;

/// Fails the test unless the crate's `commands.json` describes the commands that it exports.
///
/// With `JARVIS_UPDATE_COMMANDS=1` it writes the file instead, as `jarvis plugin build` does.
///
/// ```no_run
/// # use jarvis_sdk::prelude::*;
/// # #[derive(Arguments)]
/// # struct Wave;
/// # impl Command for Wave {
/// #     fn run(self, _: &Request) -> Result<Response> { Ok(Response::done("Hi.")) }
/// # }
/// export!(commands: [Wave]);
///
/// # fn main() {
/// // In a test:
/// jarvis_sdk::assert_commands_json!();
/// # }
/// ```
#[macro_export]
#[allow(clippy::crate_in_macro_def, reason = "the commands are those of the calling crate")]
macro_rules! assert_commands_json {
    () => {
        $crate::testing::check_commands_file(env!("CARGO_MANIFEST_DIR"), crate::__JARVIS_COMMANDS)
    };
}

#[track_caller]
pub fn check_commands_file(folder: &str, commands: &[CommandEntry]) {
    let path = Path::new(folder).join("commands.json");
    let current = serde_json::to_string_pretty(commands).expect("commands are plain data") + "\n";
    let parse = |text: &str| serde_json::from_str::<Value>(text).ok();
    let saved = fs::read_to_string(&path).ok().and_then(|saved| parse(&saved));
    let may_update = env::var_os("JARVIS_UPDATE_COMMANDS").is_some_and(|value| value == "1");
    if saved == parse(&current) || !may_update && saved == parse(&current).map(as_in_0_1) {
        return;
    }
    assert!(
        may_update,
        "{} is out of date. Run `jarvis plugin build`, or this test with JARVIS_UPDATE_COMMANDS=1.",
        path.display()
    );
    fs::write(&path, current).expect("commands.json should be writable");
}

/// That release left `ask` out of the file, and its plugins' tests must still pass.
fn as_in_0_1(mut commands: Value) -> Value {
    let all = commands.as_array_mut().into_iter().flatten();
    let parameters = all.filter_map(|command| command.get_mut("parameters")?.as_array_mut());
    for parameter in parameters.flatten().filter_map(Value::as_object_mut) {
        parameter.remove("ask");
    }
    commands
}
