//! All that the installed packages can understand.

mod build;
mod group;
mod keywords;
mod study;
mod vectors;

use std::collections::HashMap;
use std::sync::OnceLock;

pub use group::{Group, Slot};
use jarvis_types::{Arguments, CommandSpec};
pub use keywords::Spotted;
pub use study::{Habits, Study, has_open_text};
use vectors::Vectors;

use crate::clause::Clause;
use crate::file::Occasion;
use crate::hearing::Sayable;
use crate::language::{Language, say};
use crate::tagger::{Mark, Taggers};
use crate::template::Pattern;
use crate::words::{Key, KeyMap, KeySet};
use crate::{Embedder, SentenceFile};

/// A package, or a file of phrases for other packages' commands.
#[derive(Debug, Clone, Default)]
pub struct Source {
    pub name: String,
    pub commands: Vec<CommandSpec>,
    pub sentences: SentenceFile,
}

/// Something that was left out of a vocabulary, and why.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
pub struct Problem {
    pub source: String,
    pub line: Option<usize>,
    pub cause: String,
}

impl std::fmt::Display for Problem {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let line = self.line.map(|line| format!(", line {line}")).unwrap_or_default();
        write!(formatter, "{}{line}: {}", self.source, self.cause)
    }
}

pub(crate) struct Command {
    pub spec: CommandSpec,
    pub source: usize,
    /// The first is the command's own table.
    pub groups: Vec<usize>,
    pub harmless: bool,
    pub keywords: Vec<Vec<Key>>,
    /// The sentences that its `pre-route` hook wants, if not all.
    pub pre_route: Option<Vec<Occasion>>,
    pub rules: Vec<String>,
    pub taggers: Taggers,
}

pub(crate) struct Rule {
    pub group: usize,
    pub text: String,
    pub pattern: Pattern,
    /// It stands for a marked example.
    pub is_hint: bool,
}

pub(crate) struct Example {
    pub text: String,
    pub group: usize,
    pub is_counter: bool,
    pub marks: Vec<Mark>,
    pub line: usize,
}

/// Commands with their sentences, indexed. Build it once and again when packages change.
pub struct Vocabulary {
    pub(crate) language: &'static Language,
    pub(crate) sources: Vec<String>,
    pub(crate) commands: Vec<Command>,
    pub(crate) groups: Vec<Group>,
    /// In the order in which they win ties.
    pub(crate) templates: Vec<Rule>,
    pub(crate) examples: Vec<Example>,
    pub(crate) fallback: Option<usize>,
    /// The commands that have a `pre-route` hook.
    pub(crate) hooked: Vec<usize>,
    /// The phrases that `[means]` tables explain.
    pub(crate) phrases: Vec<String>,
    pub(crate) sayable: OnceLock<Sayable>,
    pub(crate) template_words: KeySet,
    /// The files' `[words]`, asides and values, kept for their spellings.
    pub(crate) shared_texts: Vec<String>,
    by_name: HashMap<String, usize>,
    by_word: KeyMap<Vec<usize>>,
    /// Templates that need no word in particular.
    wordless: Vec<usize>,
    verbatim: KeyMap<Vec<usize>>,
    means: KeyMap<String>,
    /// Sources, each with a command that it declared too late.
    duplicates: Vec<(usize, usize)>,
    problems: Vec<Problem>,
    study: OnceLock<Study>,
    pub(crate) vectors: OnceLock<Vectors>,
}

impl Vocabulary {
    fn empty(sources: Vec<String>) -> Self {
        Self {
            language: Language::english(),
            sources,
            commands: Vec::new(),
            groups: Vec::new(),
            templates: Vec::new(),
            examples: Vec::new(),
            fallback: None,
            hooked: Vec::new(),
            phrases: Vec::new(),
            sayable: OnceLock::new(),
            template_words: KeySet::default(),
            shared_texts: Vec::new(),
            by_name: HashMap::new(),
            by_word: KeyMap::default(),
            wordless: Vec::new(),
            verbatim: KeyMap::default(),
            means: KeyMap::default(),
            duplicates: Vec::new(),
            problems: Vec::new(),
            study: OnceLock::new(),
            vectors: OnceLock::new(),
        }
    }

    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    pub fn command(&self, name: &str) -> Option<&CommandSpec> {
        Some(&self.commands[self.position(name)?].spec)
    }

    /// The name of the source that declares a command.
    pub fn owner(&self, command: &str) -> Option<&str> {
        Some(&self.sources[self.commands[self.position(command)?].source])
    }

    /// The commands that routing may call into, through their `pre-route` hooks.
    pub fn hooked(&self) -> impl Iterator<Item = &str> {
        self.hooked.iter().map(|&command| self.commands[command].spec.name.as_str())
    }

    /// The command that takes unclaimed talk.
    pub fn fallback(&self) -> Option<&str> {
        Some(&self.commands[self.fallback?].spec.name)
    }

    /// What to ask when a parameter is missing.
    pub fn question(&self, command: &str, parameter: &str) -> String {
        let group =
            self.position(command).map(|command| &self.groups[self.commands[command].groups[0]]);
        let slot = group.and_then(|group| Some(&group.slots[group.position(parameter)?]));
        slot.and_then(|slot| slot.question.clone())
            .unwrap_or_else(|| self.plain_question(parameter))
    }

    pub fn plain_question(&self, parameter: &str) -> String {
        say(&self.language.messages.missing, &parameter.replace('_', " "))
    }

    /// Things to say to a command.
    pub fn examples(&self, command: &str) -> Vec<String> {
        let command = self.position(command);
        let own = |example: &&Example| {
            !example.is_counter && Some(self.groups[example.group].command) == command
        };
        self.examples.iter().filter(own).map(|example| example.text.clone()).collect()
    }

    pub(crate) fn position(&self, command: &str) -> Option<usize> {
        self.by_name.get(command).copied()
    }

    pub(crate) fn study(&self) -> &Study {
        self.study.get_or_init(|| Study::new(self))
    }

    pub(crate) fn vectors(&self, embedder: &dyn Embedder) -> Result<&Vectors, String> {
        if let Some(vectors) = self.vectors.get() {
            return Ok(vectors);
        }
        let texts: Vec<&str> =
            self.study().examples.iter().map(|example| &*example.masked.text).collect();
        let vectors = embedder.embed_examples(&texts)?;
        if vectors.len() != texts.len() {
            return Err(format!(
                "the model gave {} vectors for {} examples",
                vectors.len(),
                texts.len()
            ));
        }
        let vectors = Vectors::new(&vectors)?;
        Ok(self.vectors.get_or_init(|| vectors))
    }

    /// The templates that have all their needed words in the clause, in their order.
    pub(crate) fn templates_for(&self, clause: &Clause) -> Vec<&Rule> {
        let words: Vec<Key> = clause.tokens.iter().map(|token| token.key).collect();
        let filed = words.iter().filter_map(|word| self.by_word.get(word)).flatten();
        let mut indices: Vec<usize> = filed.chain(&self.wordless).copied().collect();
        indices.sort_unstable();
        indices.dedup();
        let is_met = |set: &Vec<Key>| set.iter().any(|word| words.contains(word));
        let rules = indices.into_iter().map(|index| &self.templates[index]);
        rules.filter(|rule| rule.pattern.needs.iter().all(is_met)).collect()
    }

    /// The examples and counter-examples that the clause repeats.
    pub(crate) fn verbatim(&self, clause: &Clause) -> impl Iterator<Item = &Example> {
        self.verbatim
            .get(&clause.fingerprint())
            .into_iter()
            .flatten()
            .map(|&index| &self.examples[index])
    }

    pub(crate) fn meaning(&self, clause: &Clause) -> Option<&str> {
        self.means.get(&clause.fingerprint()).map(String::as_str)
    }

    /// The owner's group that says most about a call with these arguments.
    pub(crate) fn group_for(&self, command: usize, arguments: &Arguments) -> usize {
        let Command { groups, source, .. } = &self.commands[command];
        let fits = |index: &usize| {
            let group = &self.groups[*index];
            group.source == *source
                && group.arguments.iter().all(|(name, value)| arguments.get(name) == Some(value))
        };
        let fitting = groups.iter().copied().filter(fits).rev();
        fitting.max_by_key(|&index| self.groups[index].arguments.len()).unwrap_or(groups[0])
    }
}
