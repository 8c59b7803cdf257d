//! Which words are which parameter, learned for each command from its marked examples.

mod decode;
mod lessons;
mod model;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub use decode::{Span, Tags};
pub use lessons::Marked;
use lessons::{Lesson, Word};
use model::Tagger;

use crate::clause::Clause;
use crate::tiers::Masked;
use crate::words::{key_of, key_of_all};
use crate::{Embedded, Embedder, Vocabulary};

/// Changes whenever kept weights would no longer fit the code.
const METHOD: &str = "tagger 1";

/// A value in an example.
#[derive(Debug, Clone)]
pub struct Mark {
    pub parameter: String,
    /// In the example's text without its marks.
    pub bytes: Range<usize>,
}

impl Mark {
    pub fn words(&self, example: &Clause) -> Range<usize> {
        let position = |byte| example.tokens.partition_point(|token| token.span.start < byte);
        position(self.bytes.start)..position(self.bytes.end)
    }
}

/// A command's taggers, made at first use. One needs no embedding model.
#[derive(Default)]
pub struct Taggers {
    by_words: OnceLock<Arc<Tagger>>,
    by_meaning: OnceLock<Arc<Tagger>>,
}

/// A sentence as the embedding model has read it.
#[derive(Clone, Copy)]
pub struct Sense<'a> {
    pub embedder: &'a dyn Embedder,
    pub masked: &'a Masked,
    pub embedded: &'a Embedded,
}

impl Vocabulary {
    /// How well each word suits each of a command's parameters. `None` if it marks no values.
    pub(crate) fn tags(
        &self,
        command: usize,
        clause: &Clause,
        sense: Option<Sense>,
    ) -> Option<Tags> {
        self.study().habits[command].marked.iter().find(|marked| marked.count > 0)?;
        let by_meaning = sense.filter(|sense| !sense.embedded.words.is_empty()).and_then(|sense| {
            let tagger = self.tagger_by_meaning(command, sense.embedder).ok()?;
            Some((tagger, Word::all(clause, Some((sense.masked, sense.embedded)))))
        });
        let (tagger, words) = by_meaning.unwrap_or_else(|| {
            let learn = || Arc::new(self.tagger(command, self.learn(command, &[])));
            (self.commands[command].taggers.by_words.get_or_init(learn), Word::all(clause, None))
        });
        Some(Tags::new(tagger.clone(), &words))
    }

    /// Learns now what the first sentences for these sources' commands would wait for.
    pub fn prepare(
        &self,
        is_wanted: impl Fn(&str) -> bool,
        embedder: &dyn Embedder,
    ) -> Result<(), String> {
        for (index, command) in self.commands.iter().enumerate() {
            if is_wanted(&self.sources[command.source])
                && self.teaching(index).any(|example| !self.examples[example].marks.is_empty())
            {
                self.vectors(embedder)?;
                self.tagger_by_meaning(index, embedder)?;
            }
        }
        Ok(())
    }

    fn tagger_by_meaning(
        &self,
        command: usize,
        embedder: &dyn Embedder,
    ) -> Result<&Arc<Tagger>, String> {
        let kept = &self.commands[command].taggers.by_meaning;
        if let Some(tagger) = kept.get() {
            return Ok(tagger);
        }
        let weights = embedder.kept(self.lessons_key(command), &|| {
            let masked = self.teaching(command).map(|at| &*self.study().examples[at].masked.text);
            Ok(self.learn(command, &embedder.embed_words(&masked.collect::<Vec<_>>())?))
        })?;
        Ok(kept.get_or_init(|| Arc::new(self.tagger(command, weights))))
    }

    fn tagger(&self, command: usize, weights: Vec<f32>) -> Tagger {
        Tagger::new(self.marked_slots(command), weights)
    }

    fn learn(&self, command: usize, embedded: &[Embedded]) -> Vec<f32> {
        let slots = self.marked_slots(command);
        let lesson = |(nth, example): (usize, usize)| {
            let sense = embedded.get(nth).map(|it| (&self.study().examples[example].masked, it));
            Lesson::new(self, &self.examples[example], &slots, sense)
        };
        model::train(self.teaching(command).enumerate().map(lesson).collect(), slots.len())
    }

    /// The parameters that are learned, by their positions.
    fn marked_slots(&self, command: usize) -> Vec<usize> {
        let marked = self.study().habits[command].marked.iter().enumerate();
        marked
            .filter(|(_, it)| it.count > 0)
            .map(|(slot, _)| slot)
            .take(model::MOST_SLOTS)
            .collect()
    }

    /// The positions of a command's examples.
    pub(crate) fn teaching(&self, command: usize) -> impl Iterator<Item = usize> {
        let is_own = move |&at: &usize| {
            !self.examples[at].is_counter && self.groups[self.examples[at].group].command == command
        };
        (0..self.examples.len()).filter(is_own)
    }

    /// Equal wherever the same would be learned.
    fn lessons_key(&self, command: usize) -> u64 {
        let (study, slots) = (self.study(), self.marked_slots(command));
        let lessons = self.teaching(command).map(|at| {
            let lesson = Lesson::new(self, &self.examples[at], &slots, None);
            key_of(&format!("{} {lesson:?}", study.examples[at].masked.text))
        });
        key_of_all(lessons.chain([key_of(METHOD), slots.len() as u64]))
    }
}
