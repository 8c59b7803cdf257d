//! `jarvis plugin test`: the plugin's own tests, then how well it is understood.

use std::path::PathBuf;

use jarvis_assistant::{Miss, Trial};
use serde_json::json;

use super::build::Project;
use super::dialogues::{Dialogues, Played};
use super::scratch::Scratch;
use super::spoken::{self, Spoken};
use crate::app::App;
use crate::failure::{Exit, Failure};
use crate::output::{self, count};

/// With fewer examples, or less than this share of them right, a command needs more.
const ENOUGH_EXAMPLES: usize = 5;
const ENOUGH_RIGHT: f32 = 0.8;
const MISSES_SHOWN: usize = 5;

#[derive(clap::Args)]
pub struct Args {
    /// Also say the examples aloud through noise, and see what is heard
    #[arg(long)]
    spoken: bool,
    /// The same, through a recording of your own noise
    #[arg(long, value_name = "FILE")]
    noise: Option<PathBuf>,
    /// Fail if a command needs more examples
    #[arg(long)]
    strict: bool,
}

pub fn run(project: &Project, args: &Args, app: &App) -> Result<(), Failure> {
    let dialogues = Dialogues::read(&project.folder)?;
    project.run_unit_tests(app)?;
    let package = project.build(app)?;
    let (name, assistant) = (package.name(), app.assistant()?);
    // Planning finds the commands whose names an installed package already has.
    assistant.plugins.pantry.plan_local(&project.folder)?;
    let report = assistant.inspector.check_examples(&package)?;
    let clashes: Vec<String> = report.clashes.iter().map(ToString::to_string).collect();
    let trials = assistant.inspector.hold_out_examples(&package)?;
    let (mut played, mut heard, is_spoken) =
        (Played::default(), Vec::new(), args.spoken || args.noise.is_some());
    if dialogues.is_some() || is_spoken {
        let scratch = Scratch::with(&project.folder, name, app)?;
        played = dialogues.map_or(Ok(played), |dialogues| dialogues.play(&scratch))?;
        if is_spoken {
            heard = spoken::try_examples(&scratch, args.noise.as_deref())?;
        }
    }
    let advice: Vec<String> = trials.iter().filter_map(advice).collect();
    let bad_marks: Vec<String> =
        trials.iter().flat_map(|trial| &trial.bad_marks).map(at_line).collect();

    if app.json {
        output::json(&json!({
            "name": name, "checked": report.checked, "clashes": clashes,
            "held_out": trials, "advice": advice, "dialogues": played, "spoken": heard,
        }));
    } else {
        trials.iter().for_each(print_trial);
        heard.iter().for_each(print_spoken);
        [&advice, &bad_marks, &clashes, &played.failures]
            .into_iter()
            .flatten()
            .for_each(output::line);
    }
    let faults = [
        (
            clashes.len(),
            "sentence",
            "went to the wrong command. Make the templates in sentences/ narrower, or the examples more distinct",
        ),
        (bad_marks.len(), "mark", "cannot be read"),
        (played.failures.len(), "check", "in the dialogues failed"),
        (advice.len() * usize::from(args.strict), "command", "could do with more examples"),
    ];
    let faults = faults.iter().filter(|fault| fault.0 > 0);
    let faults: Vec<_> =
        faults.map(|(number, noun, what)| format!("{} {what}.", count(*number, noun))).collect();
    if !faults.is_empty() {
        return Err(Failure::new(Exit::Failed, faults.join(" ")));
    }
    if !app.json {
        let turns = (played.turns > 0)
            .then(|| format!(", and {} of dialogue went as written", count(played.turns, "turn")));
        let checked = count(report.checked, "example sentence");
        output::line(format_args!(
            "{name} passed: no clash in {checked}{}.",
            turns.unwrap_or_default()
        ));
    }
    Ok(())
}

fn at_line(Miss { line, sentence, fault }: &Miss) -> String {
    format!("sentences/en.toml, line {line}: \"{sentence}\" {fault}")
}

fn print_trial(Trial { command, examples, found, right, misses, .. }: &Trial) {
    output::line(format_args!(
        "{command}: of {} held out in turn, {found} found it and {right} had the right arguments.",
        count(*examples, "example")
    ));
    print_misses(misses.iter().map(at_line).collect());
}

fn print_spoken(Spoken { command, said, misses }: &Spoken) {
    let right = said - misses.len();
    output::line(format_args!(
        "{command}: of {} said through noise, {right} gave the same call.",
        count(*said, "example")
    ));
    print_misses(misses.clone());
}

fn print_misses(misses: Vec<String>) {
    misses.iter().take(MISSES_SHOWN).for_each(|miss| output::line(format_args!("  {miss}")));
    if misses.len() > MISSES_SHOWN {
        output::line(format_args!(
            "  and {} more, which --json lists",
            misses.len() - MISSES_SHOWN
        ));
    }
}

fn advice(Trial { command, examples, found, right, unmarked, .. }: &Trial) -> Option<String> {
    let falls_short = |part: usize| (part as f32) < ENOUGH_RIGHT * *examples as f32;
    let need = match unmarked.first() {
        Some(name) => format!("that mark `{name}`, as in [words]({name})"),
        None if *examples < ENOUGH_EXAMPLES || falls_short(*found) => "in other words".to_owned(),
        None if falls_short(*right) => "with other values, in other orders".to_owned(),
        None => return None,
    };
    Some(format!("{command} needs more examples {need}."))
}
