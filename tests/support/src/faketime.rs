//! The library that gives another program a false clock.

use std::process::Command;
use std::sync::LazyLock;

/// For `LD_PRELOAD`. The `faketime` wrapper fails if a killed process that had its id left a
/// semaphore behind, so it is asked more than once, and for nothing else.
pub static LIBRARY: LazyLock<String> = LazyLock::new(|| {
    let mut ask = Command::new("faketime");
    ask.args(["-m", "now", "printenv", "LD_PRELOAD"]);
    let answer = (0..8).find_map(|_| ask.output().ok().filter(|it| it.status.success()));
    let answer = answer.expect("faketime is missing: run scripts/test");
    String::from_utf8(answer.stdout).unwrap().trim().to_owned()
});
