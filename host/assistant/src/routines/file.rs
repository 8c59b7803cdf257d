//! A routine's file, checked as far as it can be without knowing the home.

use jarvis_types::text::{self, TextError};
use jarvis_types::{Call, Manifest, Permissions};
use serde::Deserialize;
use serde_json::Value;
use toml::Spanned;

use crate::files;
use crate::schedule::Schedule;
use crate::wording::{self, HOME_LANGUAGE, is_among, say};

pub(super) const MAX_BYTES: usize = 64 << 10;
const FORMAT: u32 = 1;
const MAX_STEPS: usize = 50;
const MAX_PHRASES: usize = 50;

#[derive(Debug)]
pub(crate) struct Routine {
    pub name: String,
    /// `None` for the user's own.
    pub package: Option<Owner>,
    pub description: String,
    pub phrases: Vec<String>,
    pub schedule: Option<Schedule>,
    /// Where a scheduled run takes place.
    pub room: Option<String>,
    /// Whether a scheduled run says its reply.
    pub speak: bool,
    pub enabled: bool,
    pub reply: String,
    pub steps: Vec<RoutineStep>,
    /// The phrases and the requests by name, as [`spelled`] gives them.
    triggers: Vec<String>,
}

#[derive(Debug, Clone)]
pub(crate) struct Owner {
    pub name: String,
    pub granted: Permissions,
}

impl Owner {
    /// As it would be with all that it asks for.
    pub fn of(manifest: &Manifest) -> Self {
        Self { name: manifest.package.name.clone(), granted: manifest.permissions.clone() }
    }
}

#[derive(Debug)]
pub(crate) struct RoutineStep {
    pub instruction: Instruction,
    /// Its reply is left out unless it fails.
    pub quiet: bool,
    /// The user has answered "are you sure?" in advance.
    pub confirmed: bool,
    pub line: usize,
}

#[derive(Debug)]
pub(crate) enum Instruction {
    Sentence(String),
    Call(Call),
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct WrittenRoutine {
    format: Option<Spanned<u32>>,
    description: String,
    phrases: Vec<Spanned<String>>,
    schedule: Option<Spanned<String>>,
    room: Option<String>,
    speak: bool,
    enabled: Option<bool>,
    reply: String,
    steps: Vec<Spanned<WrittenStep>>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct WrittenStep {
    sentence: Option<String>,
    command: Option<String>,
    arguments: Option<toml::Table>,
    quiet: bool,
    confirmed: bool,
}

impl Routine {
    pub fn parse(name: &str, package: Option<Owner>, bytes: &[u8]) -> Result<Self, TextError> {
        let refuse = |line, cause: String| TextError { line, cause };
        if bytes.len() > MAX_BYTES {
            return Err(refuse(None, files::too_large(MAX_BYTES)));
        }
        let text = text::decode(bytes)?;
        let line_at = |offset: usize| text::line_at(&text, offset);
        let at = |offset: usize, cause: String| refuse(Some(line_at(offset)), cause);
        let file: WrittenRoutine = text::from_toml(text.as_bytes())?;

        if let Some(format) = file.format.filter(|format| *format.get_ref() != FORMAT) {
            let cause = format!("this Jarvis reads only `format = {FORMAT}`; update Jarvis");
            return Err(at(format.span().start, cause));
        }
        if !(1..=MAX_STEPS).contains(&file.steps.len()) {
            return Err(refuse(None, format!("a routine needs 1 to {MAX_STEPS} [[steps]] tables")));
        }
        if let Some(extra) = file.phrases.get(MAX_PHRASES) {
            let cause = format!("a routine has at most {MAX_PHRASES} phrases");
            return Err(at(extra.span().start, cause));
        }
        if let Some(empty) = file.phrases.iter().find(|one| spelled(one.get_ref()).is_empty()) {
            return Err(at(empty.span().start, "this phrase has no words of its own".to_owned()));
        }
        let schedule = file.schedule.map(|written| {
            Schedule::parse(written.get_ref()).map_err(|cause| at(written.span().start, cause))
        });
        let steps = file.steps.into_iter().map(|step| {
            let line = line_at(step.span().start);
            let step = step.into_inner().read(line, package.is_some());
            step.map_err(|cause| refuse(Some(line), cause.to_owned()))
        });
        let phrases: Vec<String> = file.phrases.into_iter().map(Spanned::into_inner).collect();
        let requests = requests_for(name);
        Ok(Self {
            name: name.to_owned(),
            description: file.description,
            triggers: phrases.iter().chain(&requests).map(|phrase| spelled(phrase)).collect(),
            phrases,
            schedule: schedule.transpose()?,
            room: file.room,
            speak: file.speak,
            enabled: file.enabled.unwrap_or(true),
            reply: file.reply,
            steps: steps.collect::<Result<_, _>>()?,
            package,
        })
    }

    pub fn answers_to(&self, spelling: &str) -> bool {
        self.enabled && self.triggers.iter().any(|trigger| trigger == spelling)
    }

    /// A package's routine can do only what the package's code could.
    pub fn may_call(&self, owner: Option<&str>) -> Result<(), String> {
        match &self.package {
            Some(Owner { name, granted }) if !granted.commands && owner != Some(name) => {
                Err(say!(HOME_LANGUAGE, "step-not-allowed", package = name))
            }
            _ => Ok(()),
        }
    }

    /// Why it may not run on its schedule.
    pub fn lacking_grant(&self) -> Option<String> {
        let Owner { name, granted } = self.package.as_ref().filter(|_| self.schedule.is_some())?;
        let lacks = match granted {
            Permissions { schedule: false, .. } => "schedule",
            Permissions { speak: false, .. } if self.speak => "speak",
            _ => return None,
        };
        Some(format!("The {name} package lacks the `{lacks}` permission that its schedule needs."))
    }

    pub fn active_schedule(&self) -> Option<&Schedule> {
        self.schedule.as_ref().filter(|_| self.enabled && self.lacking_grant().is_none())
    }
}

impl WrittenStep {
    fn read(self, line: usize, is_packaged: bool) -> Result<RoutineStep, &'static str> {
        let Self { sentence, command, arguments, quiet, confirmed } = self;
        if confirmed && is_packaged {
            return Err("only the user's own routines may have `confirmed`; remove it");
        }
        let instruction =
            match (sentence.filter(|text| !text.trim().is_empty()), command, arguments) {
                (Some(sentence), None, None) => Instruction::Sentence(sentence),
                (None, Some(command), arguments) => {
                    let arguments = arguments.into_iter().flatten();
                    let arguments = arguments.map(|(name, value)| (name, to_json(value))).collect();
                    Instruction::Call(Call { command, arguments, ask: None })
                }
                _ => {
                    return Err(
                        "a step has either a `sentence`, or a `command` and its `arguments`",
                    );
                }
            };
        Ok(RoutineStep { instruction, quiet, confirmed, line })
    }
}

impl RoutineStep {
    /// Empty for a command that is called by name.
    pub fn sentence(&self) -> &str {
        match &self.instruction {
            Instruction::Sentence(sentence) => sentence,
            Instruction::Call(_) => "",
        }
    }

    pub fn label(&self) -> String {
        match &self.instruction {
            Instruction::Sentence(sentence) => sentence.clone(),
            Instruction::Call(call) => call.command.replace('_', " "),
        }
    }
}

/// A phrase's letters alone, without the courtesies around it: "Goodnight, Jarvis!" is "good night".
pub(super) fn spelled(phrase: &str) -> String {
    let phrase = phrase.to_lowercase();
    let words: Vec<&str> = phrase.split(|c: char| !c.is_alphanumeric()).collect();
    let courtesies = say!(HOME_LANGUAGE, "courtesies");
    let matters = |word: &&str| !word.is_empty() && !is_among(word, &courtesies);
    let span = words.iter().position(matters).zip(words.iter().rposition(matters));
    span.map(|(first, last)| words[first..=last].concat()).unwrap_or_default()
}

/// The ways to ask for a routine by its name.
pub(super) fn requests_for(name: &str) -> Vec<String> {
    wording::items(&say!(HOME_LANGUAGE, "routine-requests", name = name.replace('\n', " ")))
}

fn to_json(value: toml::Value) -> Value {
    match value {
        toml::Value::Datetime(time) => time.to_string().into(),
        other => serde_json::to_value(other).unwrap_or_default(),
    }
}
