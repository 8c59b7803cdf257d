//! How far a similarity is trusted: act on it, offer it, or let it go.

use super::extract::{Extracted, Unused};
use super::similarity::{Ranking, Scored};
use crate::clause::Clause;
use crate::draft::{Doubt, Draft, Fit};
use crate::language::{Role, say};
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
                scored.mood.remark && !scored.mood.question && clause.inquiry_starts.is_empty();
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
            let is_fit = scored.score >= floor && !self.unmakes(clause, scored);
            let extracted =
                is_fit.then(|| self.extract(clause, scored.group, scored.tags.as_ref()));
            let Some(extracted) = extracted.flatten() else { continue };
            if self.group(scored.group).narrow
                && scored.score < FIRM + PENALTY_FOREIGN_WORD * extracted.foreign as f32
                && extracted.foreign > 0
            {
                continue;
            }
            let doubt =
                if harmless { None } else { self.doubt(clause, ranking, scored, &extracted) };
            let evidence = self.vocabulary.examples[scored.nearest].text.clone();
            let mut draft = Draft {
                certain: false,
                doubt: doubt.or(extracted.draft.doubt),
                evidence,
                ..extracted.draft
            };
            if let Some((unused, range)) = extracted.unused.filter(|_| !harmless) {
                self.account_for(unused, &clause.quote(range), &mut draft);
            }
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

    /// A `last_resort` template yields to the words of another package that does the same job: one
    /// whose own example it would take.
    pub fn rival(&self, clause: &Clause, drafts: &[Draft]) -> Option<Draft> {
        let [draft] = drafts else { return None };
        let group = Some(self.group(draft.group)).filter(|group| group.last_resort)?;
        let mut ranking = self.rank(clause, None);
        ranking.scored.truncate(TOOLS_SHOWN);
        ranking.scored.retain(|scored| {
            let (other, example) =
                (self.group(scored.group), &self.vocabulary.examples[scored.nearest].text);
            other.source != group.source
                && !other.takes_devices()
                && self
                    .templates_alone(&Clause::heard(clause.language, example))
                    .is_some_and(|taken| taken.group == draft.group)
        });
        self.similar(clause, &ranking).filter(|rival| rival.fit == Fit::Good)
    }

    /// A request to make something is not for a command beside the maker, which lists or deletes.
    fn unmakes(&self, clause: &Clause, scored: &Scored) -> bool {
        let (commands, habits) = (&self.vocabulary.commands, &self.vocabulary.study().habits);
        let command = self.group(scored.group).command;
        let is_maker = |other: usize| {
            habits[other].makes && commands[other].source == commands[command].source
        };
        clause.is(Role::Creation, clause.start())
            && !clause.is(Role::Inquiry, clause.start())
            && !habits[command].makes
            && (0..commands.len()).any(is_maker)
    }

    /// No word that matters is dropped in silence.
    fn account_for(&self, unused: Unused, words: &str, draft: &mut Draft) {
        let (messages, on_devices) =
            (&self.vocabulary.language.messages, self.group(draft.group).takes_devices());
        match unused {
            Unused::Exception => {
                (draft.lack, draft.unclear) = (Some(say(&messages.unknown_exception, words)), None);
            }
            Unused::Verb if on_devices && draft.doubt.is_some() => {
                draft.left_out = Some(say(&messages.unknown_verb, words))
            }
            Unused::Verb => {}
            // The question says that it can only be done now.
            Unused::Value if draft.doubt == Some(Doubt::Timing) => {}
            Unused::Value | Unused::Addition => {
                draft.left_out = Some(say(&messages.left_out, words));
                draft.doubt = draft
                    .doubt
                    .or((on_devices && unused == Unused::Value).then_some(Doubt::Meaning));
            }
        }
    }

    /// Whether the sentence's mood is unlike that of the command's examples.
    fn is_odd(&self, clause: &Clause, scored: &Scored) -> bool {
        let (group, mood) = (self.group(scored.group), scored.mood);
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
        let is_unsure = extracted.lead < SURE_VALUES || extracted.draft.is_unlisted;
        let is_doubtful =
            scored.score < needed || is_unnamed || is_close || has_strays || is_unsure;
        (is_doubtful || self.is_odd(clause, scored)).then_some(Doubt::Meaning)
    }
}
