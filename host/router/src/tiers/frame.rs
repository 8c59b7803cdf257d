//! Scoring a command whose values are names, which drown out the rest of an embedding.
//!
//! Names average out over many examples, so the sentence is compared with their sum. Each word then
//! counts for the command or against it.

use super::similarity::Scored;
use crate::clause::{Clause, Mood};
use crate::language::Role;
use crate::tuning::*;
use crate::turn::Turn;

impl Turn<'_> {
    /// `cosines` are the sentence's with each example, if there is an embedding model.
    pub(super) fn weigh_frame(
        &self,
        clause: &Clause,
        scored: &mut Scored,
        cosines: Option<&[f32]>,
    ) {
        let (vocabulary, command) = (self.vocabulary, self.group(scored.group).command);
        let Some(read) = self.extract(clause, scored.group, scored.tags.as_ref()) else {
            scored.score = 0.0;
            return;
        };
        let (study, habits) = (vocabulary.study(), &vocabulary.study().habits[command]);
        let around = clause.body().filter(|&at| !read.valued[at] && clause.is_content(at));
        let (known, strays): (Vec<_>, Vec<_>) =
            around.partition(|&at| habits.knows(clause.tokens[at].key));
        // With no value found, a stray word is likelier to be what the sentence is about.
        let weight = match (read.valued.contains(&true), known.is_empty()) {
            (true, _) => 1.0,
            (false, false) => 2.0,
            (false, true) => 4.0,
        };
        let examples: Vec<usize> = vocabulary
            .teaching(command)
            .filter(|&at| vocabulary.examples[at].group == scored.group)
            .collect();
        let by_frame = cosines.zip(vocabulary.vectors.get()).map(|(cosines, vectors)| {
            let sum: f32 = examples.iter().map(|&at| cosines[at]).sum();
            sum / vectors.length_of_sum(&examples).max(f32::EPSILON)
                + BONUS_FRAME
                + WORD_ODDS_WEIGHT * study.odds(command, &clause.tokens)
                - PENALTY_STRAY_WORD * weight * strays.len() as f32
        });
        let by_hint = if read.hinted > 0 && strays.is_empty() { HINTED } else { 0.0 };
        scored.score = match by_frame {
            Some(by_frame) if examples.len() >= EXAMPLES_TO_AVERAGE => by_frame,
            _ => scored.score.max(by_hint).max(by_frame.unwrap_or_default()),
        };
        scored.lacks_keyword |= known.is_empty() && !strays.is_empty();
        if read.draft.is_unlisted {
            // With nothing else that is the command's, an unknown name is just unknown words.
            let is_alone = known.is_empty() && read.draft.arguments.len() == 1;
            scored.score -= PENALTY_UNLISTED * if is_alone { 3.0 } else { 1.0 };
        } else if read.is_listed {
            scored.score += BONUS_LISTED;
        }
        // "Don't" in a song's title forbids nothing, nor is "for two people" a story about them.
        let is_own = |at: usize| {
            clause.is(Role::Remark, at) && habits.frame.contains(&clause.tokens[at].key)
        };
        let frame =
            (0..clause.len()).filter(|&at| !read.valued[at] && !is_own(at) || at == clause.start());
        let frame = clause.with(frame.map(|at| clause.tokens[at].clone()).collect());
        scored.mood = Mood { question: clause.mood.question, ..frame.mood };
    }
}
