//! Words that lean on the turn before: "and the kitchen", "no, the bathroom", "pause it", "again".

use jarvis_types::Call;

use crate::Reply;
use crate::clause::Clause;
use crate::conversation::reply_of;
use crate::draft::{Draft, Fit};
use crate::language::Role;
use crate::turn::Turn;

fn leads(clause: &Clause, role: Role) -> bool {
    let hesitant = clause.language.skip(&[Role::Hesitation], &clause.tokens, clause.start());
    (0..=hesitant).any(|at| clause.is(role, at))
}

fn trails(clause: &Clause, role: Role) -> bool {
    (clause.body().end..clause.len()).any(|at| clause.is(role, at))
}

/// What is meant in "not the hall, the kitchen" or "the kitchen, not the hall".
fn contrasted<'a>(clause: &Clause<'a>) -> Option<Clause<'a>> {
    let pause = clause.tokens.iter().rposition(|token| token.after_pause)?;
    let leads = [Role::Hesitation, Role::Replacement, Role::Address];
    let start = clause.language.skip(&leads, &clause.tokens, 0);
    let denies =
        |at: usize, end: usize| clause.after(Role::Negation, at).is_some_and(|it| it < end);
    if denies(start, pause) {
        return Some(clause.part(pause..clause.len()));
    }
    (start < pause && denies(pause, clause.len())).then(|| clause.part(start..pause))
}

impl Turn<'_> {
    fn last_call(&self) -> Option<&Call> {
        self.previous
            .last()
            .filter(|call| Some(call.command.as_str()) != self.vocabulary.fallback())
    }

    /// What must be read before the templates, which would take "it" for a device.
    pub fn sequel(&self, clause: &Clause) -> Option<Vec<Draft>> {
        let last = self.redraft(self.last_call()?)?;
        if reply_of(clause) == Some(Reply::Again) {
            return self.previous.iter().map(|call| self.redraft(call)).collect();
        }
        if !self.previous_devices().is_empty() {
            return None;
        }
        let replaced =
            leads(clause, Role::Replacement).then(|| self.continuation(clause)).flatten();
        replaced.map(|draft| vec![draft]).or_else(|| self.with_it_named(clause, &last))
    }

    /// "Pause it" or "cancel the short one", after a command that says what "it" is.
    fn with_it_named(&self, clause: &Clause, last: &Draft) -> Option<Vec<Draft>> {
        let group = self.group(last.group);
        let it = group.it.as_deref()?;
        let start = clause.language.skip(&[Role::Hesitation], &clause.tokens, 0);
        let (mut words, mut at, mut from) = (Vec::new(), start, start);
        while at < clause.len() {
            let pronoun = clause.after(Role::Pronoun, at).map(|end| (end, it));
            let one =
                clause.after(Role::One, at).filter(|&end| at > start && clause.is_finished(end));
            // "The 5 minute one" is named, but "set it for one" has a number.
            let one = one.filter(|_| clause.is_content(at - 1));
            match pronoun.or(one.zip(group.noun())) {
                Some((end, noun)) => {
                    words.extend([clause.quote(from..at), noun.to_owned()]);
                    (at, from) = (end, end);
                }
                None => at += 1,
            }
        }
        words.first()?;
        words.push(clause.quote(from..clause.len()));
        let drafts = self.plain_reading(&Clause::heard(clause.language, &words.join(" ")))?;
        let is_meant = |draft: &Draft| {
            // In "remind me to water it" the word is part of the message.
            let is_quoted = draft
                .arguments
                .values()
                .filter_map(|value| value.as_str())
                .any(|text| text.contains(it));
            draft.fit == Fit::Good && self.group(draft.group).source == group.source && !is_quoted
        };
        drafts.iter().all(is_meant).then_some(drafts)
    }

    /// "And the kitchen", "what about tomorrow": the last turn's call with one thing changed.
    pub fn continuation(&self, clause: &Clause) -> Option<Draft> {
        let last = self.last_call()?;
        let group = self.redraft(last)?.group;
        let is_harmless = self.is_harmless(group);
        let adds = trails(clause, Role::Continuation);
        // Unless the first can be undone, "make it ten" would set a second timer.
        let can_replace = is_harmless || self.group(group).takes_devices() || self.can_replace();
        if let Some(meant) = contrasted(clause).filter(|_| can_replace) {
            let draft = self.amend(last, &meant, true)?;
            return Some(Draft { replaces: self.displaces(&draft), ..draft });
        }
        let replaces = can_replace
            && !adds
            && (leads(clause, Role::Replacement) || trails(clause, Role::Replacement));
        let is_marked = replaces || adds || leads(clause, Role::Continuation);
        // "No problem" names nothing to put in place of the milk.
        let is_plain_no = replaces
            && !is_harmless
            && !leads(clause, Role::Correction)
            && !trails(clause, Role::Replacement)
            && !clause.tokens.iter().any(|token| token.after_pause);
        let is_invited = self.context.follow_up || is_harmless;
        let draft = (is_marked || is_invited)
            .then(|| self.amend(last, clause, is_marked && !is_plain_no))??;
        Some(Draft { replaces: replaces && self.displaces(&draft), ..draft })
    }

    /// "No, turn on the bathroom light" corrects the same order for another.
    pub fn mark_correction(&self, clause: &Clause, drafts: &mut [Draft]) {
        let last = self.last_call().and_then(|call| self.redraft(call));
        if let ([draft], Some(last)) = (drafts, last) {
            let (now, before) = (self.group(draft.group), self.group(last.group));
            draft.replaces = (leads(clause, Role::Retraction) || trails(clause, Role::Replacement))
                && !trails(clause, Role::Continuation)
                && (now.command, &now.arguments) == (before.command, &before.arguments)
                && self.displaces(draft);
        }
    }

    fn can_replace(&self) -> bool {
        self.context.can_replace && self.previous.len() == 1
    }

    /// Devices that are set twice simply take the new value.
    fn displaces(&self, draft: &Draft) -> bool {
        let devices = self.devices_among(&draft.arguments);
        self.can_replace()
            && (devices.is_empty() || self.is_step(draft) || devices != self.previous_devices())
    }

    /// A group that needs no value moves things by so much, and would do so twice.
    fn is_step(&self, draft: &Draft) -> bool {
        let mut slots = self.group(draft.group).slots.iter();
        slots.any(|slot| {
            !slot.required && draft.arguments.get(&slot.name).is_some_and(|it| it.is_number())
        })
    }
}
