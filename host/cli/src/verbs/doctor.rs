//! `jarvis doctor`.

use jarvis_assistant::{Check, Verdict, diagnose};

use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::output;

pub fn run(app: &App) -> Result<(), Failure> {
    let mut checks = diagnose(&app.paths);
    checks.extend(jarvis_server::check_https(&app.paths));
    let is_sound = checks.iter().all(|check| check.verdict != Verdict::Broken);
    if app.json {
        output::json(&serde_json::json!({"ok": is_sound, "checks": checks}));
    } else {
        output::table(checks.iter().map(|Check { name, verdict, detail }| {
            let verdict = match verdict {
                Verdict::Ok => "ok",
                Verdict::Warning => "warning",
                Verdict::Broken => "BROKEN",
            };
            [verdict, name, detail]
        }));
    }
    if is_sound { Ok(()) } else { Err(Failure::new(Exit::Setup, "")) }
}
