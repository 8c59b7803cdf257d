//! How well a package's commands understand sentences that they were not taught.

use jarvis_types::Arguments;
use serde::Serialize;
use serde_json::Value;

use crate::clause::Clause;
use crate::slots::{Kind, longest};
use crate::template::Fill;
use crate::turn::Turn;
use crate::vocabulary::Example;
use crate::{Context, Embedded, Embedder, Models, Routed, Router, Source, Vocabulary};

/// Each round leaves out one example in this many.
const ROUNDS: usize = 5;

/// One command's examples, each said to a router that lacked it.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Trial {
    pub command: String,
    pub examples: usize,
    /// Those that reached the command, and those that had the right arguments too.
    pub found: usize,
    pub right: usize,
    pub misses: Vec<Miss>,
    /// Its text parameters that neither a mark nor a template shows.
    pub unmarked: Vec<String>,
    /// Marked words that are no value of their parameter's type.
    pub bad_marks: Vec<Miss>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Miss {
    pub line: usize,
    pub sentence: String,
    pub fault: String,
}

/// What is learned from part of the examples is not worth keeping.
struct Forgetful<'a>(&'a dyn Embedder);

impl Embedder for Forgetful<'_> {
    fn embed(&self, texts: &[&str]) -> Result<Vec<Vec<f32>>, String> {
        self.0.embed(texts)
    }

    fn embed_examples(&self, texts: &[&str]) -> Result<Vec<Vec<f32>>, String> {
        self.0.embed_examples(texts)
    }

    fn embed_words(&self, texts: &[&str]) -> Result<Vec<Embedded>, String> {
        self.0.embed_words(texts)
    }
}

impl Router<'_> {
    /// Tries the commands of the source `name`. The vocabulary is that of all the `sources`.
    pub fn hold_out(
        &self,
        sources: &[Source],
        name: &str,
        context: &Context,
        embedder: &dyn Embedder,
    ) -> Vec<Trial> {
        let (vocabulary, turn) = (self.vocabulary, self.turn(context));
        let is_own = |source: usize| vocabulary.sources[source] == name;
        let mut trials: Vec<(Trial, Vec<&Example>)> = Vec::new();
        for (index, command) in vocabulary.commands.iter().enumerate() {
            let examples = vocabulary.teaching(index).map(|at| &vocabulary.examples[at]);
            let examples: Vec<_> =
                examples.filter(|it| is_own(turn.group(it.group).source)).collect();
            if is_own(command.source) && vocabulary.fallback != Some(index) {
                let (command, unmarked) = (command.spec.name.clone(), turn.unmarked(index));
                trials.push((
                    Trial { command, examples: examples.len(), unmarked, ..Trial::default() },
                    examples,
                ));
            }
        }
        for round in 0..ROUNDS {
            let held = trials.iter().flat_map(|(_, all)| all.iter().skip(round).step_by(ROUNDS));
            let held: Vec<&str> = held.map(|example| example.text.as_str()).collect();
            let mut sources = sources.to_vec();
            for source in sources.iter_mut().filter(|source| source.name == name) {
                let sections = source.sentences.commands.iter_mut();
                sections.for_each(|(.., section)| {
                    section.retain_examples(&|text| !held.contains(&text))
                });
            }
            let router = Router { vocabulary: &Vocabulary::new(sources), ..*self };
            let models = Models { embedder: Some(&Forgetful(embedder)), ..Models::default() };
            for (trial, examples) in &mut trials {
                for example in examples.iter().skip(round).step_by(ROUNDS) {
                    turn.judge(example, &router.route(&example.text, context, models), trial);
                }
            }
        }
        trials.iter_mut().for_each(|(trial, _)| trial.misses.sort_by_key(|miss| miss.line));
        trials.into_iter().map(|(trial, _)| trial).collect()
    }
}

impl Turn<'_> {
    fn unmarked(&self, command: usize) -> Vec<String> {
        let (vocabulary, groups) = (self.vocabulary, &self.vocabulary.commands[command].groups);
        let is_shown = |name: &String| {
            let rules = vocabulary.templates.iter().filter(|rule| groups.contains(&rule.group));
            let asides =
                groups.iter().flat_map(|&group| &self.group(group).anywhere).map(|it| &**it);
            rules.map(|rule| &rule.pattern).chain(asides).any(|it| it.parameters.contains(name))
                || groups.iter().any(|&group| self.group(group).arguments.contains_key(name))
        };
        let texts = self.group(groups[0]).slots.iter().filter(|slot| slot.kind.is_free());
        texts.map(|slot| slot.name.clone()).filter(|name| !is_shown(name)).collect()
    }

    fn judge(&self, example: &Example, routed: &Routed, trial: &mut Trial) {
        let miss = |fault| Miss { line: example.line, sentence: example.text.clone(), fault };
        let marked = self.marked_arguments(example).unwrap_or_else(|fault| {
            trial.bad_marks.push(miss(fault));
            Arguments::new()
        });
        let Some(step) = routed.steps.iter().find(|step| step.call.command == trial.command) else {
            let other = routed.steps.first().map(|step| step.call.command.as_str());
            let other = other.filter(|it| Some(*it) != self.vocabulary.fallback());
            return trial.misses.push(miss(format!("went to {}", other.unwrap_or("no command"))));
        };
        let group = self.group(example.group);
        let taught = &self.vocabulary.study().habits[group.command].marked;
        let wrong = group.slots.iter().zip(taught).filter_map(|(slot, taught)| {
            let (wanted, got) = (marked.get(&slot.name), step.call.arguments.get(&slot.name));
            // A time needs no mark to be found, but a text that has none was not meant.
            let counts = wanted.is_some() || (slot.kind.is_free() && taught.count > 0);
            let shown =
                |value: Option<&Value>| value.map_or("nothing".to_owned(), Value::to_string);
            let gist = |value| {
                Clause::heard(self.vocabulary.language, &shown(value).replace(['[', ']'], ""))
                    .fingerprint()
            };
            (counts && gist(wanted) != gist(got))
                .then(|| format!("gave `{}` {} for {}", slot.name, shown(got), shown(wanted)))
        });
        let wrong: Vec<String> = wrong.collect();
        trial.found += 1;
        match wrong.is_empty() {
            true => trial.right += 1,
            false => trial.misses.push(miss(wrong.join(", "))),
        }
    }

    /// The arguments that an example's group and marks give, or what is wrong with a mark.
    fn marked_arguments(&self, example: &Example) -> Result<Arguments, String> {
        let (clause, group) =
            (Clause::heard(self.vocabulary.language, &example.text), self.group(example.group));
        let (reader, mut arguments) = (self.reader(&clause), group.arguments.clone());
        for mark in &example.marks {
            let Some(position) = group.position(&mark.parameter) else { continue };
            let (slot, words) = (&group.slots[position], mark.words(&clause));
            let typed = |at: usize| {
                let listed = slot
                    .values
                    .at(&clause.tokens, at)
                    .map(|(end, it)| (end, Fill::Value(it.clone())));
                let parsed = reader
                    .ends(slot.kind, at)
                    .into_iter()
                    .map(|end| (end, Fill::Words(slot.kind, at..end)));
                longest(parsed.filter(|(end, _)| *end <= words.end + 1).chain(listed).collect())
            };
            let fill = match slot.kind {
                // Another home has other devices.
                Kind::Devices | Kind::DeviceName | Kind::Area | Kind::Command => continue,
                kind if kind.is_free() => reader.value(kind, words.clone()).map(Fill::Value),
                _ => words.clone().find_map(typed).map(|(_, fill)| fill),
            };
            let fill = fill.ok_or_else(|| {
                let (words, name) = (clause.quote(words.clone()), &slot.name);
                format!("marks \"{words}\", which `{name}` cannot take; mark other words, or list these under `values.{name}`")
            })?;
            let draft = self.draft(&clause, example.group, &vec![(Some(position), fill)], None);
            let value = draft.and_then(|mut draft| draft.arguments.remove(&slot.name));
            arguments.extend(value.map(|value| (slot.name.clone(), value)));
        }
        Ok(arguments)
    }
}
