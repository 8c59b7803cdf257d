//! Checking that a package's sentences reach it, and take nothing from other packages.

use std::fmt;

use serde::Serialize;

use crate::clause::Clause;
use crate::draft::Fit;
use crate::{Context, Models, Router};

#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Report {
    pub checked: usize,
    pub clashes: Vec<Clash>,
}

/// An example that goes to the wrong command, or that two commands claim.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Clash {
    pub sentence: String,
    pub expected: String,
    pub got: Option<String>,
}

impl fmt::Display for Clash {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let got = self.got.as_deref().unwrap_or("no command");
        write!(
            formatter,
            "\"{}\" is meant for {} but goes to {got}; reword one of them",
            self.sentence, self.expected
        )
    }
}

impl Router<'_> {
    /// Tries a source's examples, and those of other sources against it.
    ///
    /// An example is also a clash when another source's template would have taken it, since the
    /// example then shadows that template.
    pub fn check_examples(&self, source: &str, context: &Context, models: Models) -> Report {
        let vocabulary = self.vocabulary;
        let turn = self.turn(context);
        let is_ours = |group: usize| vocabulary.sources[turn.group(group).source] == source;
        // Another source's `last_resort` sentences have agreed to lose.
        let yields = |group: usize| turn.group(group).last_resort && !is_ours(group);
        let mut report = Report::default();
        for example in &vocabulary.examples {
            let (clause, command) = (
                Clause::heard(vocabulary.language, &example.text),
                turn.command_name(example.group),
            );
            let mut clash = |expected: String, got: Option<&str>| {
                report.clashes.push(Clash {
                    sentence: example.text.clone(),
                    expected,
                    got: got.map(str::to_owned),
                });
            };
            if example.is_counter {
                // Counter-examples steer similarity, so that is where they are tried.
                let routed =
                    is_ours(example.group).then(|| self.route(&example.text, context, models));
                if routed
                    .iter()
                    .flat_map(|routed| &routed.steps)
                    .any(|step| step.call.command == command)
                {
                    clash(format!("anything but {command}"), Some(command));
                }
            } else {
                let got = turn.best_template(&clause).map(|draft| draft.group);
                let shadowed = turn
                    .templates_alone(&clause)
                    .filter(|draft| draft.fit == Fit::Good && draft.cost == 0);
                let is_other = |group: &usize| turn.command_name(*group) != command;
                match got.filter(is_other).or(shadowed.map(|draft| draft.group).filter(is_other)) {
                    Some(rival) if yields(example.group) || yields(rival) && got != Some(rival) => {
                    }
                    Some(rival) if is_ours(example.group) || is_ours(rival) => {
                        clash(command.to_owned(), Some(turn.command_name(rival)))
                    }
                    None if got.is_none()
                        && is_ours(example.group)
                        && !turn.group(example.group).takes_devices() =>
                    {
                        clash(command.to_owned(), None)
                    }
                    _ => {}
                }
            }
            report.checked += usize::from(is_ours(example.group));
        }
        report
    }
}
