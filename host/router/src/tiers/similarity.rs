//! Tier 2: the command whose examples are nearest, if it is near enough to trust.

use super::mask;
use crate::clause::{Clause, Mood};
use crate::draft::Draft;
use crate::language::Role;
use crate::tagger::{Sense, Tags};
use crate::tuning::*;
use crate::turn::Turn;
use crate::vocabulary::{Spotted, has_open_text};
use crate::{Candidate, Embedded, Embedder};

pub struct Scored {
    pub group: usize,
    pub score: f32,
    pub nearest: usize,
    pub has_keyword: bool,
    /// The group declares keywords and the sentence has none of them.
    pub lacks_keyword: bool,
    /// The same, of the command's keywords.
    pub is_off_topic: bool,
    pub tags: Option<Tags>,
    /// The sentence's, leaving out its values where those are known.
    pub mood: Mood,
}

/// The groups that a clause may be for, best first.
pub struct Ranking {
    pub scored: Vec<Scored>,
    /// Why words were compared instead of meanings.
    pub model_error: Option<String>,
}

/// A group's nearest examples so far, nearest first.
#[derive(Clone, Copy, Default)]
struct Neighbours {
    cosines: [f32; NEIGHBOURS],
    count: usize,
    nearest: usize,
}

impl Neighbours {
    fn offer(&mut self, cosine: f32, example: usize) {
        let place = self.cosines[..self.count].iter().take_while(|&&other| other >= cosine).count();
        if place < NEIGHBOURS {
            self.cosines.copy_within(place..NEIGHBOURS - 1, place + 1);
            self.cosines[place] = cosine;
            self.count = NEIGHBOURS.min(self.count + 1);
            if place == 0 {
                self.nearest = example;
            }
        }
    }

    fn score(&self) -> f32 {
        let mean = self.cosines[..self.count].iter().sum::<f32>() / self.count as f32;
        NEAREST_WEIGHT * self.cosines[0] + (1.0 - NEAREST_WEIGHT) * mean
    }
}

impl Turn<'_> {
    /// The sentence's vectors, with its cosine with each example.
    fn embed(
        &self,
        masked: &str,
        embedder: Option<&dyn Embedder>,
    ) -> Result<(Embedded, Vec<f32>), String> {
        let embedder = embedder.ok_or("there is no embedding model")?;
        let examples = self.vocabulary.vectors(embedder)?;
        let embedded = embedder.embed_words(&[masked])?.pop().ok_or("the model gave no vector")?;
        let cosines = examples.cosines(&embedded.sentence)?;
        Ok((embedded, cosines))
    }

    /// The cosines by meaning, or else by words.
    fn cosines(&self, masked: &str, by_meaning: Option<&[f32]>) -> Vec<f32> {
        let (vocabulary, study) = (self.vocabulary, self.vocabulary.study());
        let mut cosines =
            by_meaning.map_or_else(|| study.overlaps(masked, vocabulary, 0), <[f32]>::to_vec);
        if !study.with_open_text.is_empty() {
            // An embedding of "define ubiquitous" is mostly about ubiquity, so the words around
            // such a value are compared as well.
            let overlaps = study.overlaps(masked, vocabulary, LONGEST_OPEN_TEXT);
            for &example in &study.with_open_text {
                cosines[example] = cosines[example].max(overlaps[example]);
            }
        }
        cosines
    }

    pub fn rank(&self, clause: &Clause, embedder: Option<&dyn Embedder>) -> Ranking {
        let vocabulary = self.vocabulary;
        let masked = mask(clause, self.home, &vocabulary.template_words);
        let embedded = self.embed(&masked.text, embedder);
        let by_meaning = embedded.as_ref().ok().map(|(_, cosines)| &cosines[..]);
        let cosines = self.cosines(&masked.text, by_meaning);
        let mut by_group = vec![Neighbours::default(); vocabulary.groups.len()];
        // For each command, its nearest example and its nearest counter-example.
        let mut nearest = vec![[0.0_f32; 2]; vocabulary.commands.len()];
        for (index, (example, cosine)) in vocabulary.examples.iter().zip(cosines).enumerate() {
            let best =
                &mut nearest[self.group(example.group).command][usize::from(example.is_counter)];
            *best = best.max(cosine);
            if !example.is_counter {
                by_group[example.group].offer(cosine, index);
            }
        }
        let spotted = vocabulary.study().keywords.spot(clause);
        let score = |(group, neighbours): (usize, &Neighbours)| {
            let command = self.group(group).command;
            let [example, counter] = nearest[command];
            let slack = if spotted.commands[command] { COUNTER_SLACK } else { 0.0 };
            (neighbours.count > 0 && counter < example + slack)
                .then(|| self.score(clause, group, neighbours, &spotted, masked.names_device))
                .filter(|scored| scored.score >= WORTH_TAGGING)
        };
        let mut scored: Vec<Scored> = by_group.iter().enumerate().filter_map(score).collect();
        scored.sort_by(|a, b| b.score.total_cmp(&a.score));
        let sense = embedder.zip(embedded.as_ref().ok());
        let sense =
            sense.map(|(embedder, (embedded, _))| Sense { embedder, masked: &masked, embedded });
        let is_open = |scored: &&mut Scored| has_open_text(vocabulary, scored.group);
        for scored in scored.iter_mut().filter(is_open).take(TOOLS_SHOWN) {
            scored.tags = vocabulary.tags(self.group(scored.group).command, clause, sense);
            if scored.tags.is_some() {
                self.weigh_frame(clause, scored, by_meaning);
            }
        }
        scored.retain(|scored| scored.score >= PLAUSIBLE && self.suits_mood(clause, scored));
        scored.sort_by(|a, b| b.score.total_cmp(&a.score));
        for scored in scored
            .iter_mut()
            .take(TOOLS_SHOWN)
            .filter(|it| it.score >= HARMLESS && it.tags.is_none())
        {
            scored.tags = vocabulary.tags(self.group(scored.group).command, clause, sense);
        }
        Ranking { scored, model_error: embedded.err() }
    }

    /// A group's nearness, with what keywords and the mood add to it or take away.
    fn score(
        &self,
        clause: &Clause,
        index: usize,
        neighbours: &Neighbours,
        spotted: &Spotted,
        names_device: bool,
    ) -> Scored {
        let (vocabulary, group) = (self.vocabulary, self.group(index));
        let (acts, is_fallback) =
            (!self.is_harmless(index), Some(group.command) == vocabulary.fallback);
        let (on_topic, has_keyword) = (spotted.commands[group.command], spotted.groups[index]);
        let names_device = names_device && group.takes_devices();
        let expects_keywords = self.expects_keywords(index);
        let is_off_topic = expects_keywords && !on_topic && !names_device;
        let lacks_keyword = !group.keywords.is_empty() && !has_keyword;
        let is_asking = clause.mood.question || !clause.inquiry_starts.is_empty();
        let orders = |&other: &usize| {
            !self.is_harmless(other) && spotted.commands[self.group(other).command]
        };
        let is_order = !is_asking && spotted.opening.iter().any(orders);
        let bonuses = [
            (is_order && !acts && !has_keyword && !is_fallback, -PENALTY_ORDERED),
            (on_topic && !is_fallback, BONUS_COMMAND_KEYWORD),
            (!on_topic && !is_fallback && !expects_keywords, BONUS_EXAMPLES_ALONE),
            (has_keyword, BONUS_GROUP_KEYWORD),
            (names_device, BONUS_NAMED_DEVICE),
            (is_off_topic, -PENALTY_NO_KEYWORD),
            (lacks_keyword && acts, -PENALTY_NO_KEYWORD),
            (
                is_asking && acts && !vocabulary.study().habits[group.command].is_asked,
                -PENALTY_ASKED,
            ),
        ];
        let bonus: f32 = bonuses.iter().filter(|(applies, _)| *applies).map(|(_, by)| by).sum();
        Scored {
            group: index,
            score: neighbours.score() + bonus,
            nearest: neighbours.nearest,
            has_keyword,
            lacks_keyword,
            is_off_topic,
            tags: None,
            mood: clause.mood,
        }
    }

    /// A command's keywords say nothing about the phrases that others add to it.
    pub fn expects_keywords(&self, group: usize) -> bool {
        let command = &self.vocabulary.commands[self.group(group).command];
        !command.keywords.is_empty() && command.source == self.group(group).source
    }

    /// A prohibition starts nothing, and no question or story changes a device.
    fn suits_mood(&self, clause: &Clause, scored: &Scored) -> bool {
        let (mood, example) = (scored.mood, self.vocabulary.study().examples[scored.nearest].mood);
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
