//! Tier 2: the command whose examples are nearest, if it is near enough to trust.

use super::mask;
use crate::clause::Clause;
use crate::draft::{Draft, Turn};
use crate::language::Role;
use crate::tuning::*;
use crate::words::Phrases;
use crate::{Candidate, Embedder};

#[derive(Debug, Clone)]
pub struct Scored {
    pub group: usize,
    pub score: f32,
    pub nearest: usize,
    pub has_keyword: bool,
    /// The group declares keywords and the sentence has none of them.
    pub lacks_keyword: bool,
    /// The same, of the command's keywords.
    pub is_off_topic: bool,
}

/// The groups that a clause may be for, best first.
pub struct Ranking {
    pub scored: Vec<Scored>,
    /// Why words were compared instead of meanings.
    pub model_error: Option<String>,
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    // Separate sums let the compiler use vector instructions.
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
    let mut sums = [0.0; 16];
    for (a, b) in a.iter().zip(b) {
        (0..16).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f32>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>()
}

impl Turn<'_> {
    fn cosines(&self, masked: &str, embedder: Option<&dyn Embedder>) -> Result<Vec<f32>, String> {
        let embedder = embedder.ok_or("there is no embedding model")?;
        let examples = self.vocabulary.vectors(embedder)?;
        let vector = embedder.embed(&[masked])?.pop().ok_or("the model gave no vector")?;
        Ok(examples.iter().map(|example| dot(example, &vector)).collect())
    }

    pub fn rank(&self, clause: &Clause, embedder: Option<&dyn Embedder>) -> Ranking {
        let (vocabulary, study) = (self.vocabulary, self.vocabulary.study());
        let masked = mask(clause, self.home, &vocabulary.template_words);
        let (mut cosines, model_error) = match self.cosines(&masked.text, embedder) {
            Ok(cosines) => (cosines, None),
            Err(error) => (study.overlaps(&masked.text, vocabulary, 0), Some(error)),
        };
        if study.habits.iter().any(|habits| habits.has_open_text) {
            // An embedding of "define ubiquitous" is mostly about ubiquity, so the words around
            // such a value are compared as well.
            let overlaps = study.overlaps(&masked.text, vocabulary, LONGEST_OPEN_TEXT);
            for ((cosine, overlap), example) in
                cosines.iter_mut().zip(overlaps).zip(&vocabulary.examples)
            {
                if study.habits[self.group(example.group).command].has_open_text {
                    *cosine = cosine.max(overlap);
                }
            }
        }
        let mut by_group = vec![Vec::new(); vocabulary.groups.len()];
        // For each command, its nearest example and its nearest counter-example.
        let mut nearest = vec![[0.0_f32; 2]; vocabulary.commands.len()];
        for (index, (example, cosine)) in vocabulary.examples.iter().zip(cosines).enumerate() {
            let best =
                &mut nearest[self.group(example.group).command][usize::from(example.is_counter)];
            *best = best.max(cosine);
            if !example.is_counter {
                by_group[example.group].push((cosine, index));
            }
        }
        let has = |keywords: &Phrases<()>| {
            clause.body().any(|at| keywords.at(&clause.tokens, at).is_some())
        };
        let is_asking = clause.mood.question || !clause.inquiry_starts.is_empty();
        let mut scored = Vec::new();
        for (index, mut examples) in
            by_group.into_iter().enumerate().filter(|(_, examples)| !examples.is_empty())
        {
            let group = self.group(index);
            let (command, [example, counter]) =
                (&vocabulary.commands[group.command], nearest[group.command]);
            examples.sort_by(|a, b| b.0.total_cmp(&a.0));
            examples.truncate(NEIGHBOURS);
            let mean =
                examples.iter().map(|(cosine, _)| cosine).sum::<f32>() / examples.len() as f32;
            let mut score = NEAREST_WEIGHT * examples[0].0 + (1.0 - NEAREST_WEIGHT) * mean;
            let favourites = &study.habits[group.command].favourites;
            let names_device = masked.names_device && group.takes_devices();
            let on_topic = match command.keywords.is_empty() {
                true => clause.tokens.iter().any(|token| favourites.contains(&token.key)),
                false => has(&command.keywords),
            };
            let expects_keywords = self.expects_keywords(index);
            let is_reversed = |at: usize| at > 0 && clause.is(Role::Reverser, at - 1);
            let has_keyword = clause
                .body()
                .any(|at| group.keywords.at(&clause.tokens, at).is_some() && !is_reversed(at));
            let is_off_topic = expects_keywords && !on_topic && !names_device;
            let is_fallback = Some(group.command) == vocabulary.fallback;
            let lacks_keyword = !group.keywords.is_empty() && !has_keyword;
            let bonuses = [
                (on_topic && !is_fallback, BONUS_COMMAND_KEYWORD),
                (!on_topic && !is_fallback && !expects_keywords, BONUS_EXAMPLES_ALONE),
                (has_keyword, BONUS_GROUP_KEYWORD),
                (names_device, BONUS_NAMED_DEVICE),
                (is_off_topic, -PENALTY_NO_KEYWORD),
                (lacks_keyword && !command.harmless, -PENALTY_NO_KEYWORD),
                (
                    is_asking && !command.harmless && !study.habits[group.command].is_asked,
                    -PENALTY_ASKED,
                ),
            ];
            score +=
                bonuses.iter().filter(|(applies, _)| *applies).map(|(_, bonus)| bonus).sum::<f32>();
            if counter < example + if on_topic { COUNTER_SLACK } else { 0.0 } {
                scored.push(Scored {
                    group: index,
                    score,
                    nearest: examples[0].1,
                    has_keyword,
                    lacks_keyword,
                    is_off_topic,
                });
            }
        }
        scored.sort_by(|a, b| b.score.total_cmp(&a.score));
        scored.retain(|scored| scored.score >= PLAUSIBLE && self.suits_mood(clause, scored));
        Ranking { scored, model_error }
    }

    /// A command's keywords say nothing about the phrases that others add to it.
    pub fn expects_keywords(&self, group: usize) -> bool {
        let command = &self.vocabulary.commands[self.group(group).command];
        !command.keywords.is_empty() && command.source == self.group(group).source
    }

    /// A prohibition starts nothing, and no question or story changes a device.
    fn suits_mood(&self, clause: &Clause, scored: &Scored) -> bool {
        let (mood, example) = (clause.mood, self.vocabulary.study().examples[scored.nearest].mood);
        let is_inquiry = !clause.inquiry_starts.is_empty();
        match (self.is_harmless(scored.group), self.group(scored.group).takes_devices()) {
            (true, true) if mood.question => is_inquiry || !mood.conditional,
            (true, true) => is_inquiry || mood.is_plain(),
            (true, false) => !clause.is(Role::Negation, clause.start()),
            (false, true) => {
                let asks = mood.question && !clause.is(Role::Suggestion, clause.start());
                !(mood.negated || mood.remark || asks)
            }
            (false, false) => {
                let is_story =
                    mood.remark && !example.remark && self.expects_keywords(scored.group);
                !is_story && (!mood.negated || example.negated)
            }
        }
    }

    /// Whether the clause is at least somewhat like the examples of this draft's command.
    pub fn vouches_for(&self, ranking: &Ranking, draft: &Draft) -> bool {
        let command = self.group(draft.group).command;
        let best =
            ranking.scored.first().filter(|scored| self.group(scored.group).command == command);
        best.is_some_and(|scored| scored.score >= UNKNOWN_DEVICE)
    }

    pub fn candidates(&self, ranking: &Ranking) -> Vec<Candidate> {
        let candidate = |scored: &Scored| Candidate {
            command: self.command_name(scored.group).to_owned(),
            score: scored.score,
            evidence: self.vocabulary.examples[scored.nearest].text.clone(),
        };
        ranking.scored.iter().take(TOOLS_SHOWN).map(candidate).collect()
    }
}
