//! How far a similarity is trusted: act on it, offer it, or let it go.

use super::extract::Extracted;
use super::similarity::{Ranking, Scored};
use crate::clause::Clause;
use crate::draft::{Doubt, Draft, Fit};
use crate::tuning::*;
use crate::turn::Turn;

impl Turn<'_> {
    /// The best reading that the scores support, with doubt marked.
    pub fn similar(&self, clause: &Clause, ranking: &Ranking) -> Option<Draft> {
        let mut lacking = None;
        for scored in ranking.scored.iter().take(TOOLS_SHOWN) {
            let harmless = self.is_harmless(scored.group);
            let is_odd = self.is_odd(clause, scored);
            let is_story =
                clause.mood.remark && !clause.mood.question && clause.inquiry_starts.is_empty();
            let floor = match (harmless, is_odd || scored.is_off_topic) {
                (true, _) if is_story => FIRM,
                (true, _) => HARMLESS,
                (false, false) => WORTH_ASKING,
                (false, true) => ACTING,
            };
            let is_talk = Some(self.group(scored.group).command) == self.vocabulary.fallback;
            if is_talk || scored.score < HARMLESS {
                break;
            }
            let extracted = (scored.score >= floor).then(|| self.extract(clause, scored.group));
            let Some(extracted) = extracted.flatten() else { continue };
            let doubt =
                if harmless { None } else { self.doubt(clause, ranking, scored, &extracted) };
            let evidence = self.vocabulary.examples[scored.nearest].text.clone();
            let draft = Draft {
                certain: false,
                doubt: doubt.or(extracted.draft.doubt),
                evidence,
                ..extracted.draft
            };
            match draft.fit {
                // What the home lacks is never swapped for something that it has.
                Fit::Good if lacking.is_some() => break,
                Fit::Good => return Some(draft),
                Fit::Lacking if scored.score >= FIRM && !clause.mood.statement => {
                    lacking = lacking.or(Some(draft));
                }
                _ => {}
            }
        }
        lacking
    }

    /// Whether the sentence's mood is unlike that of the command's examples.
    fn is_odd(&self, clause: &Clause, scored: &Scored) -> bool {
        let (group, mood) = (self.group(scored.group), clause.mood);
        let study = self.vocabulary.study();
        let (habits, example) = (&study.habits[group.command], study.examples[scored.nearest].mood);
        (group.takes_devices() && (mood.question || !clause.inquiry_starts.is_empty()))
            || (mood.question && !habits.is_asked)
            || (mood.remark && !mood.question && !example.remark)
            || (mood.conditional && !mood.question && !example.conditional)
            || (mood.statement && !example.statement && self.expects_keywords(scored.group))
    }

    /// Why a command that changes something should be offered rather than run.
    fn doubt(
        &self,
        clause: &Clause,
        ranking: &Ranking,
        scored: &Scored,
        extracted: &Extracted,
    ) -> Option<Doubt> {
        let (group, assumed) = (self.group(scored.group), extracted.draft.assumed);
        let on_devices = group.takes_devices();
        if on_devices && (extracted.is_timed || clause.mood.conditional) {
            return Some(Doubt::Timing);
        }
        let needed = if on_devices && (clause.mood.statement || assumed) {
            ACTING_ON_A_HINT
        } else if on_devices || self.expects_keywords(scored.group) {
            FIRM
        } else {
            ACTING
        };
        let differs = |other: &&Scored| {
            let rival = self.group(other.group);
            let is_other = rival.command != group.command || rival.arguments != group.arguments;
            is_other && !(other.lacks_keyword && rival.command != group.command)
        };
        // A sentence with both "on" and "off" needs a clearer lead.
        let is_close = ranking.scored.iter().filter(differs).any(|rival| {
            let is_named = rival.has_keyword && self.group(rival.group).command == group.command;
            scored.score - rival.score < if is_named { LEAD_OVER_KEYWORD } else { LEAD }
        });
        let is_wordy = on_devices || self.expects_keywords(scored.group);
        let has_strays = is_wordy && extracted.strays > if assumed { 0 } else { MOST_STRAY_WORDS };
        let is_unnamed = scored.lacks_keyword || (scored.is_off_topic && !on_devices);
        let is_doubtful = scored.score < needed || is_unnamed || is_close || has_strays;
        (is_doubtful || self.is_odd(clause, scored)).then_some(Doubt::Meaning)
    }
}
