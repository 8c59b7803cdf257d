//! A draft's devices.

use crate::clause::Clause;
use crate::draft::{Draft, Fit};
use crate::home::{Lack, Resolution, Said};
use crate::tuning::*;
use crate::turn::Turn;

impl Turn<'_> {
    /// "Make the lamp red" is not about a device called "make lamp".
    pub(super) fn swallows_verb(&self, clause: &Clause, at: usize) -> bool {
        let first =
            (at <= clause.start()).then(|| self.home.mention(clause, clause.start())).flatten();
        first.is_some_and(|word| {
            matches!(word.said, Said::Unknown)
                && self.vocabulary.template_words.contains(&clause.tokens[word.range.start].key)
        })
    }

    /// Puts what was found into the draft. `None` when the reading is better dropped.
    pub fn settle_devices(
        &self,
        draft: &mut Draft,
        slot: usize,
        resolution: Resolution,
    ) -> Option<()> {
        let name = &self.group(draft.group).slots[slot].name;
        draft.arguments.remove(name);
        match resolution {
            Resolution::Found(found) => {
                let costs = [
                    (found.assumed, COST_ASSUMED_KIND),
                    (found.partial, COST_PARTIAL_NAME),
                    (found.near, COST_NEAR_NAME),
                ];
                draft.cost +=
                    costs.iter().filter(|(applies, _)| *applies).map(|(_, cost)| cost).sum::<u32>();
                draft.certain = !(found.partial || found.near || found.by_pronoun);
                draft.assumed = found.assumed;
                let ids = found.devices.iter().map(|&device| self.home.device(device).id.clone());
                draft.arguments.insert(name.clone(), ids.collect());
                return Some(());
            }
            // With nothing before it, the "it" of "is it late" is no device.
            Resolution::Ambiguous(options)
                if options.is_empty() && self.is_harmless(draft.group) =>
            {
                return None;
            }
            Resolution::Ambiguous(options) => {
                draft.cost += COST_AMBIGUOUS;
                draft.unclear = Some((slot, options));
            }
            Resolution::Lacking(Lack::Meaning | Lack::Name | Lack::Ability, ..)
                if self.is_harmless(draft.group) =>
            {
                return None;
            }
            Resolution::Lacking(lack, message, options) => {
                (draft.fit, draft.cost) = match lack {
                    Lack::Room => (Fit::Good, draft.cost + COST_ABSENT_ROOM),
                    Lack::Meaning => (Fit::Doubtful, draft.cost),
                    _ => {
                        (Fit::Lacking, draft.cost + u32::from(options.is_empty()) * COST_AMBIGUOUS)
                    }
                };
                draft.lack = Some(message).filter(|message| !message.is_empty());
                // An unknown name may have been misheard, so it is worth asking for again.
                draft.unclear =
                    (!options.is_empty() || lack == Lack::Meaning).then_some((slot, options));
            }
        }
        draft.certain = false;
        Some(())
    }
}
