//! `jarvis plugin test`: the plugin's own tests, then its sentences through the real router.

use jarvis_builder::Builder;
use serde_json::json;

use super::build::{Language, Project};
use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::output;

pub fn run(project: &Project, app: &App) -> Result<(), Failure> {
    if project.language == Language::Rust {
        Builder::new(project.workspace()?.target_dir()).test(&project.folder)?;
    }
    let package = project.build(app)?;
    let assistant = app.assistant()?;
    // Planning finds the commands whose names an installed package already has.
    assistant.plugins.pantry.plan_local(&project.folder)?;
    let report = assistant.inspector.check_examples(&package)?;
    let clashes: Vec<String> = report.clashes.iter().map(ToString::to_string).collect();

    if app.json {
        output::json(
            &json!({"name": package.name(), "checked": report.checked, "clashes": clashes}),
        );
    } else if clashes.is_empty() {
        let checked = output::count(report.checked, "example sentence");
        output::line(format_args!("{} passed: no clash in {checked}.", package.name()));
    } else {
        clashes.iter().for_each(output::line);
    }
    if clashes.is_empty() {
        return Ok(());
    }
    let message = format!(
        "{} went to the wrong command. Make the templates in sentences/ narrower, or the examples \
         more distinct.",
        output::count(clashes.len(), "sentence")
    );
    Err(Failure::new(Exit::Failed, message))
}
