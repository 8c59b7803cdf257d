//! Tier 1: templates, and examples said word for word.

use crate::clause::Clause;
use crate::draft::{Draft, Fit};
use crate::language::Role;
use crate::template::{Fill, Filling, Matcher};
use crate::turn::Turn;

impl Turn<'_> {
    /// The cheapest reading that any template gives of the whole clause.
    pub fn templates_alone(&self, clause: &Clause) -> Option<Draft> {
        let vocabulary = self.vocabulary;
        let rank = |draft: &Draft| (draft.fit, draft.cost);
        let counters: Vec<_> =
            vocabulary.verbatim(clause).filter(|example| example.is_counter).collect();
        let is_barred =
            |command| counters.iter().any(|counter| self.group(counter.group).command == command);
        let matcher = Matcher::new(self.reader(clause));
        let mut best: Option<Draft> = None;
        for rule in vocabulary.templates_for(clause) {
            let (group, harmless) = (self.group(rule.group), self.is_harmless(rule.group));
            // Later rules lose ties, so none can beat a perfect reading.
            if best.as_ref().is_some_and(|best| best.fit == Fit::Good && best.cost == 0) {
                break;
            }
            if is_barred(group.command) {
                continue;
            }
            let inquiries = if harmless { &clause.inquiry_starts[..] } else { &[] };
            for &start in clause.starts.iter().chain(inquiries) {
                for filling in matcher.matches(&rule.pattern, group, start) {
                    if (!harmless && is_no_order(clause, &filling))
                        || (rule.is_hint && !self.is_plain_hint(clause, rule, &filling))
                    {
                        continue;
                    }
                    let Some(draft) = self.draft(clause, rule.group, &filling, None) else {
                        continue;
                    };
                    if best.as_ref().is_none_or(|best| rank(&draft) < rank(best)) {
                        best = Some(Draft {
                            evidence: rule.text.clone(),
                            telling: rule.pattern.needs.len() > 1,
                            ..draft
                        });
                    }
                }
            }
        }
        best
    }

    /// The best reading by a template or by an example that the clause repeats.
    pub fn best_template(&self, clause: &Clause) -> Option<Draft> {
        let (vocabulary, best) = (self.vocabulary, self.templates_alone(clause));
        // "Lights out?" does not repeat the order "lights out".
        let examples = vocabulary.verbatim(clause).filter(|example| {
            let is_order = !clause.queried
                || self.is_harmless(example.group)
                || !self.group(example.group).takes_devices();
            !example.is_counter && is_order
        });
        // An example yields to its own package's templates, and to a later package's exact ones.
        let example =
            examples.max_by_key(|example| self.group(example.group).source).filter(|example| {
                let source = self.group(example.group).source;
                best.as_ref().is_none_or(|best| {
                    let rival = self.group(best.group);
                    let is_own = rival.source == source
                        && (!example.marks.is_empty()
                            || rival.command == self.group(example.group).command);
                    best.fit != Fit::Good || !(is_own || (best.cost == 0 && rival.source > source))
                })
            });
        let verbatim = example.and_then(|example| {
            let draft = self.extract(clause, example.group, None)?.draft;
            Some(Draft { evidence: example.text.clone(), ..draft })
        });
        let mut best = match (verbatim, best) {
            (Some(verbatim), Some(best)) if best.fit < verbatim.fit => best,
            (verbatim, best) => verbatim.or(best)?,
        };
        // Another package's sentence must not skip the question that guards a lock.
        let group = self.group(best.group);
        best.certain &= group.source == vocabulary.commands[group.command].source;
        Some(best)
    }
}

/// With no verb in front, "kitchen lights on?" and "not the lights off" order nothing.
fn is_no_order(clause: &Clause, filling: &Filling) -> bool {
    let leads = |(_, fill): &(_, Fill)| matches!(fill, Fill::Words(_, range) if range.start <= clause.start());
    let is_denied = clause.mood.negated && clause.is(Role::Negation, clause.start());
    (clause.mood.question || is_denied) && filling.iter().any(leads)
}
