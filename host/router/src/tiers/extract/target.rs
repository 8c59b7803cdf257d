//! The words of a paraphrase that name devices.

use super::Extraction;
use crate::home::{Mention, Said, Target};
use crate::language::Role;
use crate::slots::is_time;

impl Extraction<'_> {
    fn starts_keyword_phrase(&self, at: usize) -> bool {
        let said = || self.clause.tokens[at..].iter().map(|token| &token.key);
        self.group.keywords.iter().any(|keys| keys.len() > 1 && said().take(keys.len()).eq(keys))
    }

    /// Whatever names devices, with the unknown words that stand where a name would.
    pub(super) fn target(&mut self, lenient: bool) -> Target {
        let (clause, home) = (self.clause, self.turn.home);
        let (mut all, mut at) = (Vec::new(), 0);
        while at < clause.len() {
            let mention =
                home.mention(clause, at).filter(|mention| self.is_free(mention.range.clone()));
            at = mention.as_ref().map_or(at + 1, |mention| mention.range.end);
            all.push(mention);
        }
        let said =
            |index: usize| all.get(index).and_then(Option::as_ref).map(|mention| &mention.said);
        let is_term = |index: usize| matches!(said(index), Some(Said::Term(_)));
        let is_own = |mention: &Mention| {
            mention.range.len() == 1 && self.habits.knows(clause.tokens[mention.range.start].key)
        };
        let terms = (0..all.len()).filter(|&index| is_term(index)).count();
        let mut kept: Vec<Mention> = Vec::new();
        for (index, mention) in
            all.iter().enumerate().filter_map(|(index, mention)| Some((index, mention.as_ref()?)))
        {
            let start = mention.range.start;
            let lead = (0..index).rev().find(|&before| !matches!(said(before), Some(Said::Filler)));
            let keep = match &mention.said {
                Said::Term(term) if term.place.is_some() => true,
                // "A shade of green" is no window shade.
                Said::Term(_) if self.starts_keyword_phrase(start) => false,
                Said::Term(term) if term.noun.is_some() => {
                    let leads =
                        start == clause.start() || clause.past_fillers(start + 1) > start + 1;
                    !(terms > 1 && clause.is(Role::AlsoVerb, start) && leads && !is_term(index + 1))
                }
                Said::Term(_) => {
                    !is_own(mention) || is_term(index + 1) || (index > 0 && is_term(index - 1))
                }
                Said::Unknown => {
                    let follows = lead.is_some_and(|lead| {
                        matches!(said(lead), Some(Said::Preposition | Said::Except))
                    });
                    let numbers =
                        index > 0 && is_term(index - 1) && clause.tokens[start].is_digits();
                    let modifies = is_term(index + 1) && start > clause.start();
                    !is_time(clause, start)
                        && (modifies
                            || numbers
                            || (follows
                                && !lenient
                                && !clause.language.known.contains(&clause.tokens[start].key)))
                        && !is_own(mention)
                }
                Said::Except => {
                    kept.iter().any(|before| matches!(before.said, Said::Term(_) | Said::All))
                }
                Said::Pronoun => terms == 0 && !self.turn.previous_devices().is_empty(),
                _ => true,
            };
            if keep {
                kept.push(mention.clone());
            }
        }
        for mention in
            kept.iter().filter(|mention| !matches!(mention.said, Said::Preposition | Said::Filler))
        {
            self.taken[mention.range.clone()].fill(true);
        }
        Target::of(home, clause, kept, lenient)
    }
}
