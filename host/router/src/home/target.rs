//! The grammar of a phrase that names devices: "all the hall and den lights except the lamp".

use std::ops::Range;

use super::Home;
use super::homophones::mend_near_homophones;
use super::mention::{Mention, Said, Term};
use crate::clause::Clause;
use crate::language::Role;
use crate::slots::{is_time, numbers};
use crate::words::{key_of, key_of_all};

const MOST_UNKNOWN_WORDS: usize = 3;

/// One description, between conjunctions.
#[derive(Debug, Clone, Default)]
pub struct Part {
    pub terms: Vec<Term>,
    pub all: bool,
    pub both: bool,
    pub here: bool,
    pub pronoun: bool,
    /// A place that it shares with its neighbour, if it has such devices there.
    pub shared_place: Option<Term>,
    /// Words that describe nothing in the home.
    pub unknown: Vec<Mention>,
    /// Where its terms and unknown words stand.
    pub ranges: Vec<Range<usize>>,
}

impl Part {
    pub fn has_place(&self) -> bool {
        self.here || self.terms.iter().any(|term| term.place.is_some())
    }

    /// Whether it says what, and not only where.
    pub fn has_thing(&self) -> bool {
        self.pronoun || self.terms.iter().any(|term| term.place.is_none() || term.noun.is_some())
    }

    pub fn noun(&self) -> Option<&Term> {
        self.terms.iter().rfind(|term| term.noun.is_some())
    }

    /// After "the", "the kitchen" or "the back", "one" is a stand-in. After "heater" it is a number.
    fn awaits_noun(&self, home: &Home, clause: &Clause, at: usize) -> bool {
        if self.ranges.is_empty() {
            return at > 0 && clause.is(Role::Filler, at - 1) && !clause.is_content(at + 1);
        }
        let before = self.ranges.first().and_then(|first| first.start.checked_sub(1));
        let has_article = before.is_some_and(|at| clause.is(Role::Filler, at));
        let words = self.terms.iter().flat_map(|term| &term.words).copied();
        let is_name = home.by_name.contains_key(&key_of_all(words.chain([key_of("1")])));
        !self.terms.is_empty()
            && self.noun().is_none()
            && !is_name
            && (has_article || !self.has_thing())
    }

    pub fn is_empty(&self) -> bool {
        self.ranges.is_empty() && !(self.all || self.both || self.here || self.pronoun)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Target {
    pub parts: Vec<Part>,
    pub exceptions: Vec<Part>,
}

/// Where a phrase that names devices can end, given the mention at each position.
///
/// Unknown words are let in where a name could stand, so that a sentence about a room or a device
/// that the home lacks is answered as such. An `aside` is apart from the main phrase, so it may
/// start with "and" or "except" but not with just any word.
pub fn target_ends(
    clause: &Clause,
    mention_at: impl Fn(usize) -> Option<Mention>,
    start: usize,
    aside: bool,
) -> Vec<usize> {
    let (mut ends, mut at, mut unknown) = (Vec::new(), start, 0);
    // Whether a name may start here, whether one must, and whether a known word must follow.
    let (mut open, mut needs_name, mut dangling) = (!aside, false, false);
    while let Some(Mention { said, range }) = mention_at(at) {
        match said {
            Said::Filler => {}
            Said::And | Said::Except | Said::Preposition => {
                let linking = !matches!(said, Said::Preposition);
                if dangling || (linking && (needs_name || (at == start && !aside))) {
                    break;
                }
                if is_time(clause, at)
                    && !matches!(
                        mention_at(clause.past_fillers(range.end)),
                        Some(Mention { said: Said::Term(Term { place: Some(_), .. }), .. })
                    )
                {
                    break;
                }
                (open, needs_name) = (true, true);
            }
            Said::Unknown => {
                unknown += 1;
                let is_unit = clause.language.units.at(&clause.tokens, at).is_some();
                // With no verb before them, unknown words are more likely the rest of a sentence.
                let most = if start <= clause.start() { 1 } else { MOST_UNKNOWN_WORDS };
                if unknown > most || is_unit || is_time(clause, at) {
                    break;
                }
                let numbers_a_name = ends.last() == Some(&at) && !numbers(clause, at).is_empty();
                dangling = !(open || numbers_a_name);
                if !dangling {
                    ends.push(range.end);
                }
                needs_name = false;
            }
            _ => {
                open = matches!(said, Said::All | Said::Both) && !aside;
                (needs_name, dangling) = (false, false);
                ends.push(range.end);
            }
        }
        at = range.end;
    }
    if let Some(&end) = ends.last()
        && (start..end).any(|at| clause.is(Role::Except, at))
    {
        ends.extend(clause.after(Role::Untouched, end));
    }
    ends
}

impl Target {
    /// Reads runs of words that are known to name devices.
    pub fn read(home: &Home, clause: &Clause, ranges: &[Range<usize>], lenient: bool) -> Self {
        let mut mentions = Vec::new();
        for range in ranges {
            let mut at = range.start;
            while at < range.end {
                let mention = home.mention(clause, at);
                at = mention.as_ref().map_or(at + 1, |mention| mention.range.end);
                mentions.extend(mention);
            }
        }
        Self::of(home, clause, mentions, lenient)
    }

    pub fn of(home: &Home, clause: &Clause, mut mentions: Vec<Mention>, lenient: bool) -> Self {
        mend_near_homophones(home, clause, &mut mentions, lenient);
        let mut target = Self::default();
        let (mut part, mut excepting) = (Part::default(), false);
        let mut last_was_term = false;
        for mention in mentions {
            let is_term = matches!(mention.said, Said::Term(_));
            let has_place = part.terms.iter().any(|term| term.place.is_some());
            // A comma lists things, unless it parts a place from its device: "Studio, fan off".
            let listed = last_was_term
                && clause.tokens[mention.range.start].after_pause
                && match &mention.said {
                    Said::Term(term) if term.place.is_some() => has_place,
                    Said::Term(_) => part.noun().is_some(),
                    Said::Filler => true,
                    _ => false,
                };
            if listed || matches!(mention.said, Said::And | Said::Except) {
                target.push(std::mem::take(&mut part), excepting);
            }
            last_was_term = is_term;
            match mention.said {
                Said::Except => excepting = true,
                Said::All | Said::Everywhere => part.all = true,
                Said::Both => part.both = true,
                Said::Here => part.here = true,
                Said::Pronoun => part.pronoun = true,
                Said::And | Said::Preposition | Said::Filler => {}
                _ if clause.is(Role::One, mention.range.start)
                    && part.awaits_noun(home, clause, mention.range.start) => {}

                Said::Unknown | Said::AbsentRoom => {
                    part.ranges.push(mention.range.clone());
                    part.unknown.push(mention);
                }
                Said::Term(term) => {
                    part.all |= term.noun.is_some_and(|noun| noun.all);
                    part.ranges.push(mention.range);
                    part.terms.push(term);
                }
            }
        }
        target.push(part, excepting);
        share(&mut target.parts);
        target
    }

    fn push(&mut self, mut part: Part, excepting: bool) {
        // "That lamp" is a lamp.
        part.pronoun &= part.ranges.is_empty() && !part.here;
        if !part.is_empty() {
            if excepting { &mut self.exceptions } else { &mut self.parts }.push(part);
        }
    }
}

/// "The hall and den lights" shares its noun; "the den lights and fan" shares its place.
fn share(parts: &mut [Part]) {
    for index in 0..parts.len() {
        let neighbours = || parts[index + 1..].iter().chain(parts[..index].iter().rev());
        let part = &parts[index];
        let mut terms = Vec::new();
        if !part.has_thing() && part.has_place() {
            let things = neighbours()
                .find(|other| other.has_thing())
                .into_iter()
                .flat_map(|other| &other.terms);
            terms.extend(things.filter(|term| term.place.is_none()).cloned());
        }
        let places = neighbours().flat_map(|other| &other.terms).find(|term| term.place.is_some());
        let shared_place = places.filter(|_| !part.has_place() && !part.all).cloned();
        parts[index].terms.extend(terms);
        parts[index].shared_place = shared_place;
    }
}
