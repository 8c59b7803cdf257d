//! Showing what a plan would allow, asking, and carrying it out.

use jarvis_assistant::Assistant;
use jarvis_registry::{Plan, Source, Step};
use serde_json::{Value, json};

use super::manage::warn_of_jobs;
use super::quotes;
use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::output;

#[derive(clap::Args)]
pub struct Consent {
    /// Accept the permissions without being asked
    #[arg(long, short)]
    pub yes: bool,
}

impl Consent {
    pub fn carry_out(&self, plan: &Plan, app: &App) -> Result<(), Failure> {
        let assistant = app.assistant()?;
        plan.notes.iter().for_each(output::note);
        if plan.needs_consent() {
            show(plan, assistant)?;
            self.ask()?;
        }
        if !plan.is_empty() {
            assistant.plugins.pantry.apply(plan, &*assistant.inspector)?;
        }
        for step in &plan.steps {
            // The faults were those of the version that has gone.
            assistant.plugins.forgive(step.package.name())?;
            assistant.primer.package_changed(step.package.name());
        }
        if !plan.removals.is_empty() {
            assistant.plugins.withdraw_orphaned_alerts()?;
        }
        report(plan, app)
    }

    fn ask(&self) -> Result<(), Failure> {
        let message = match if self.yes { Some(true) } else { output::confirm("Allow this?") } {
            Some(true) => return Ok(()),
            Some(false) => "Nothing was changed.",
            None => "Nothing was changed. To allow this, run the command again with --yes.",
        };
        Err(Failure::new(Exit::Refused, message))
    }
}

fn show(plan: &Plan, assistant: &Assistant) -> Result<(), Failure> {
    // These come first, so that they cannot push what is asked for off the screen.
    for step in plan.steps.iter().filter(|step| !step.release_notes.is_empty()) {
        output::note(format_args!("What is new in {}, says its publisher:", step.package.name()));
        step.release_notes.iter().flat_map(quotes::note).for_each(output::note);
    }
    for registry in &plan.registries {
        output::note(format_args!(
            "The registry {} will be added: {}",
            registry.name, registry.url
        ));
    }
    for name in &plan.removals {
        output::note(format_args!(
            "{name} is not in the lock file and will be removed. Its data stays."
        ));
        warn_of_jobs(assistant, name, "will not ring or run without the package");
    }
    for step in &plan.steps {
        let manifest = step.package.manifest();
        let verified = if step.verified { ", verified by its owner" } else { "" };
        output::note(format_args!("{}, from {}{verified}", title(step), step.source));
        output::note(format_args!("  {}", manifest.package.description));
        if let Source::Registry { publisher, .. } = &step.source
            && (step.replaces.is_none() || step.key_replaced)
        {
            output::note(format_args!("  Signed by {publisher}"));
        }
        if step.key_replaced {
            output::note(
                "  This is another key, and only the registry's owner says that it is the same \
                 publisher's.",
            );
            output::note("  It gets all the data, settings and secrets that the package has here.");
        } else if let Some(earlier) = &step.inherits_from {
            output::note(format_args!(
                "  It gets the data and settings of the one from {earlier}."
            ));
        }
        let is_update = step.replaces.is_some() && step.inherits_from.is_none();
        output::note(match (step.asks.is_empty(), is_update) {
            (true, true) => "  It asks for nothing new.",
            (true, false) => "  It asks for no permissions.",
            (false, true) => "  It wants more than before. It may now also:",
            (false, false) => "  It may:",
        });
        step.asks
            .iter()
            .for_each(|grant| output::note(format_args!("    + {}", grant.description)));
        for setting in assistant.settings.missing(manifest)? {
            let sealed = match setting.is_sealed() {
                true => {
                    format!(" (it cannot read this; sent only to {})", setting.sealed_to.join(", "))
                }
                false => String::new(),
            };
            output::note(format_args!("  It will need: {}{sealed}", setting.label()));
        }
    }
    Ok(())
}

fn title(step: &Step) -> String {
    let (name, version) = (step.package.name(), step.package.version());
    match step.replaces.as_ref().filter(|old| *old != version) {
        Some(old) => format!("{name} {version} in place of {old}"),
        None => format!("{name} {version}"),
    }
}

fn report(plan: &Plan, app: &App) -> Result<(), Failure> {
    let assistant = app.assistant()?;
    let snapshot = assistant.plugins.pantry.snapshot()?;
    let mut installed: Vec<Value> = Vec::new();
    for step in &plan.steps {
        let name = step.package.name();
        let missing = assistant.settings.missing(step.package.manifest())?;
        installed.push(json!({
            "name": name,
            "version": step.package.version(),
            "replaced": step.replaces,
            "source": step.source,
            "accepted": step.asks,
            "key_replaced": step.key_replaced,
            "release_notes": step.release_notes,
            "settings_needed": Vec::from_iter(missing.iter().map(|setting| &setting.key)),
        }));
        if !app.json {
            output::line(format_args!("Installed {}.", title(step)));
        }
        for setting in missing {
            let (label, key) = (setting.label(), &setting.key);
            output::note(format_args!("It still needs {label}: jarvis secret set {name} {key}"));
        }
        if snapshot.get(name).is_some_and(|package| !package.enabled) {
            output::note(format_args!("It is disabled: jarvis pantry enable {name}"));
        }
    }
    if app.json {
        output::json(
            &json!({"installed": installed, "removed": plan.removals, "notes": plan.notes}),
        );
    } else if plan.steps.is_empty() && plan.removals.is_empty() {
        output::line("No package needed installing.");
    } else {
        plan.removals.iter().for_each(|name| output::line(format_args!("Removed {name}.")));
    }
    Ok(())
}
