//! Tier 2: the command whose examples are nearest, if it is near enough to trust.

use super::mask;
use crate::clause::Clause;
use crate::draft::{Doubt, Draft, Fit, Turn};
use crate::tuning::*;
use crate::words::Phrases;
use crate::{Candidate, Embedder};

#[derive(Debug, Clone)]
pub struct Scored {
    pub group: usize,
    pub score: f32,
    pub nearest: usize,
    /// The group declares keywords and the sentence has none of them.
    lacks_keyword: bool,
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
        let (cosines, model_error) = match self.cosines(&masked.text, embedder) {
            Ok(cosines) => (cosines, None),
            Err(error) => (study.overlaps(&masked.text, vocabulary), Some(error)),
        };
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
            let has_keyword = has(&group.keywords);
            let lacks_keyword = !group.keywords.is_empty() && !has_keyword;
            let bonuses = [
                (on_topic && Some(group.command) != vocabulary.fallback, BONUS_COMMAND_KEYWORD),
                (has_keyword, BONUS_GROUP_KEYWORD),
                (names_device, BONUS_NAMED_DEVICE),
                (!(on_topic || names_device || command.keywords.is_empty()), -PENALTY_NO_KEYWORD),
            ];
            score +=
                bonuses.iter().filter(|(applies, _)| *applies).map(|(_, bonus)| bonus).sum::<f32>();
            if counter < example {
                scored.push(Scored { group: index, score, nearest: examples[0].1, lacks_keyword });
            }
        }
        scored.sort_by(|a, b| b.score.total_cmp(&a.score));
        scored.retain(|scored| scored.score >= PLAUSIBLE && self.suits_mood(clause, scored));
        Ranking { scored, model_error }
    }

    /// A prohibition starts nothing, and no question or story changes a device.
    fn suits_mood(&self, clause: &Clause, scored: &Scored) -> bool {
        let (mood, example) = (clause.mood, self.vocabulary.study().examples[scored.nearest].mood);
        let asks_or_tells = mood.question || mood.remark;
        if self.is_harmless(scored.group) {
            !(mood.negated && clause.is(crate::language::Role::Negation, clause.start()))
        } else if self.group(scored.group).takes_devices() {
            !(mood.negated || asks_or_tells)
        } else {
            !mood.negated || example.negated
        }
    }

    /// The best reading that the scores support, with doubt marked.
    pub fn similar(&self, clause: &Clause, ranking: &Ranking) -> Option<Draft> {
        let mut lacking = None;
        for (place, scored) in ranking.scored.iter().enumerate().take(TOOLS_SHOWN) {
            let (group, harmless) = (self.group(scored.group), self.is_harmless(scored.group));
            let is_far = scored.score < if harmless { HARMLESS } else { WORTH_ASKING };
            if is_far || Some(group.command) == self.vocabulary.fallback {
                break;
            }
            let Some(extracted) = self.extract(clause, scored.group) else { continue };
            let mut draft = Draft { certain: false, ..extracted.draft };
            draft.evidence.clone_from(&self.vocabulary.examples[scored.nearest].text);
            if draft.fit != Fit::Good {
                lacking =
                    lacking.or(Some(draft).filter(|draft| draft.fit == Fit::Lacking && place == 0));
                continue;
            }
            if harmless {
                return Some(draft);
            }
            if lacking.is_some() {
                break;
            }
            let habits = &self.vocabulary.study().habits[group.command];
            let mood = clause.mood;
            let differs = |other: &&Scored| {
                let rival = self.group(other.group);
                rival.command != group.command || rival.arguments != group.arguments
            };
            let is_close = ranking
                .scored
                .iter()
                .find(differs)
                .is_some_and(|rival| scored.score - rival.score < LEAD);
            let needed = match group.takes_devices() {
                true if mood.statement || draft.assumed => ACTING_ON_A_HINT,
                true => ACTING_ON_DEVICES,
                false => ACTING,
            };
            let is_odd = (mood.question && !habits.is_asked)
                || ((mood.remark || mood.conditional) && !habits.is_remarked);
            let strays = group.takes_devices()
                && extracted.strays > if draft.assumed { 0 } else { MOST_STRAY_WORDS };
            if group.takes_devices() && (extracted.is_timed || mood.conditional) {
                draft.doubt = Some(Doubt::Timing);
            } else if scored.score < needed || scored.lacks_keyword || is_close || is_odd || strays
            {
                draft.doubt = Some(Doubt::Meaning);
            }
            return Some(draft);
        }
        lacking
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
