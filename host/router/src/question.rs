//! A draft's last step: the call, and the question to ask if it cannot run yet.

use jarvis_types::Call;
use serde_json::Value;

use crate::draft::{Doubt, Draft, Turn};
use crate::language::{Language, fill, say};
use crate::tuning::MOST_SPOKEN_OPTIONS;
use crate::{CONFIRM, Step};

impl Turn<'_> {
    /// The call, with a question if the draft is not ready to run.
    pub fn step(&self, draft: &Draft) -> Step {
        let (group, messages) = (self.group(draft.group), &self.vocabulary.language.messages);
        let command = &self.vocabulary.commands[group.command].spec;
        let does = group
            .does
            .as_ref()
            .map(|does| fill(does, |name| self.spoken(draft.arguments.get(name))));
        let mut options = Vec::new();
        let (ask, question) = if let Some((slot, devices)) = &draft.unclear {
            options = self.home.labels(devices);
            let slot = &group.slots[*slot];
            let which = does.map(|does| say(&messages.which_to, &does));
            let mut question =
                which.or(slot.question.clone()).unwrap_or_else(|| messages.which.clone());
            if (1..=MOST_SPOKEN_OPTIONS).contains(&options.len()) {
                question = format!(
                    "{question} {}",
                    say(&messages.choose, &Language::list(&options, &messages.or))
                );
            }
            let lack = draft.lack.iter().map(|lack| format!("{lack} ")).collect::<String>();
            (Some(slot.name.clone()), Some(lack + &question))
        } else if let Some(slot) = self.missing_slot(draft) {
            options.clone_from(&command.parameters[slot].choices);
            let slot = &group.slots[slot];
            let question =
                slot.question.clone().unwrap_or_else(|| self.vocabulary.plain_question(&slot.name));
            (Some(slot.name.clone()), Some(question))
        } else if let Some(doubt) = draft.doubt {
            let described = if command.description.is_empty() {
                command.name.replace('_', " ")
            } else {
                command.description.clone()
            };
            let question = match (does, doubt) {
                (Some(does), Doubt::Meaning) => say(&messages.confirm, &does),
                (Some(does), Doubt::Timing) => say(&messages.confirm_now, &does),
                (None, _) => say(&messages.confirm_described, described.trim_end_matches('.')),
            };
            (Some(CONFIRM.to_owned()), Some(question))
        } else {
            (None, None)
        };
        let certain = draft.certain && ask.is_none();
        Step {
            call: Call { command: command.name.clone(), arguments: draft.arguments.clone(), ask },
            certain,
            question,
            options,
        }
    }

    /// An argument as a question would say it.
    fn spoken(&self, value: Option<&Value>) -> String {
        let (devices, messages) = (self.devices_in(value), &self.vocabulary.language.messages);
        match value {
            _ if devices.len() > MOST_SPOKEN_OPTIONS => {
                say(&messages.many_devices, &devices.len().to_string())
            }
            _ if !devices.is_empty() => Language::list(&self.home.labels(&devices), &messages.and),
            Some(Value::String(text)) => text.clone(),
            Some(value) => value.to_string(),
            None => String::new(),
        }
    }
}
