//! A stranger's plugin in a home: its values, questions, buttons, settings and log.

mod conversation;
mod learning;
mod logs;
mod settings;
mod values;

use jarvis_test_support::Home;

const COMMAND_FAILED: i32 = 5;

fn transit(stops: usize) -> Home {
    let home = Home::new();
    home.install("tests/plugins/transit");
    home.pipe(&["secret", "set", "transit", "STOPS"], stops.to_string()).ok();
    home
}

fn failure(home: &Home, step: &str) -> String {
    let output = home.jarvis(&["ask", &format!("transit step {step}")]);
    assert_eq!(output.status, COMMAND_FAILED, "{output:#?}");
    assert!(!output.stderr.contains(".rs:"), "{output:#?}");
    output.stdout.trim_end().to_owned()
}

fn log(home: &Home) -> String {
    home.jarvis(&["plugin", "logs", "transit"]).ok()
}
