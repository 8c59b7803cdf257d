//! Several commands in one sentence.

use std::ops::Range;

use jarvis_types::Call;
use serde_json::Value;

use crate::Embedder;
use crate::clause::Clause;
use crate::draft::{Draft, Fit};
use crate::home::{Resolution, Said, Target, Wanted};
use crate::language::{Role, say};
use crate::slots::{durations, longest, numbers};
use crate::tuning::MOST_SEPARATORS;
use crate::turn::Turn;

/// What the pieces of a sentence may be. At least one must always fit a template.
#[derive(Clone, Copy)]
enum Pieces<'a> {
    Exact,
    /// A piece may also lean on the one before ("and the fan too"), or ask for nothing.
    Leaning,
    /// It may also be anything else, and is then left out.
    Any,
    /// It may also be a paraphrase, or an order that no command serves, which is then named.
    Paraphrased(Option<&'a dyn Embedder>),
}

impl Turn<'_> {
    /// One command or several, by templates alone.
    pub fn plain_reading(&self, clause: &Clause) -> Option<Vec<Draft>> {
        let whole = self.best_template(clause);
        let good = whole.as_ref().filter(|whole| whole.fit == Fit::Good);
        if good.is_none_or(|whole| whole.cost > 0)
            && let Some(each) = self.for_each_time(clause)
            && good.is_none_or(|whole| each[0].cost < whole.cost)
        {
            return Some(each);
        }
        if good.is_none()
            && let Some(both) = self.for_a_while(clause)
        {
            return Some(both);
        }
        if good.is_none_or(|whole| whole.splittable)
            && let Some(pieces) =
                self.split(clause, if good.is_some() { Pieces::Exact } else { Pieces::Leaning })
            && good
                .is_none_or(|whole| pieces.iter().map(|piece| piece.cost).sum::<u32>() < whole.cost)
        {
            return Some(pieces);
        }
        whole.map(|whole| vec![whole])
    }

    /// Several commands, of which some are paraphrases.
    pub fn mixed_reading(
        &self,
        clause: &Clause,
        embedder: Option<&dyn Embedder>,
    ) -> Option<Vec<Draft>> {
        // Each paraphrase costs an embedding, which is wasted if no piece fits a template.
        self.split(clause, Pieces::Any)?;
        self.split(clause, Pieces::Paraphrased(embedder))
    }

    /// Reads the clause as commands joined by "and", "then" or a pause, each as long as it can be.
    fn split(&self, clause: &Clause, allowed: Pieces) -> Option<Vec<Draft>> {
        let cuts =
            Some(separators(clause)).filter(|cuts| (1..=MOST_SEPARATORS).contains(&cuts.len()))?;
        let mut calls: Vec<Call> = self.previous.to_vec();
        let (mut drafts, mut has_template, mut opening) = (Vec::<Draft>::new(), false, 0..0);
        let (mut first, mut unserved) = (None, Vec::new());
        while !clause.is_finished(opening.end) {
            let (turn, from) = (Turn { previous: &calls, ..*self }, opening.end);
            let rest = (from > 0).then_some(clause.len()..clause.len());
            let stops: Vec<Range<usize>> =
                cuts.iter().filter(|cut| cut.start > from).cloned().chain(rest).collect();
            let shortest = stops.first()?;
            let piece = clause.part(from..shortest.start);
            // "We are out of tea, so ..." only explains the order.
            let explains = |cut: &Range<usize>| cut.clone().any(|at| clause.is(Role::Reason, at));
            let is_reason = piece.mood.statement && (explains(shortest) || explains(&opening));
            let exact = stops.iter().rev().filter(|_| !is_reason).find_map(|stop| {
                let draft = turn.best_template(&clause.part(from..stop.start))?;
                (draft.fit == Fit::Good && (!draft.splittable || stop == shortest))
                    .then_some((draft, stop))
            });
            let exact = exact.or_else(|| {
                let (first, like) = first.as_ref().zip(drafts.first()).filter(|_| !is_reason)?;
                // A pause may part its own words: "one for the toast, three minutes".
                let ends =
                    stops.iter().position(|stop| !stop.is_empty()).unwrap_or(stops.len() - 1);
                stops[..=ends].iter().find_map(|stop| {
                    Some((turn.borrowing(first, like, &clause.part(from..stop.start))?, stop))
                })
            });
            if let (Some((_, stop)), true) = (&exact, drafts.is_empty()) {
                first = Some(clause.part(from..stop.start));
            }
            has_template |= exact.is_some();
            let (draft, stop) = match (exact, allowed) {
                (Some((draft, stop)), _) => (Some(draft), stop),
                (None, Pieces::Exact) => return None,
                (None, _) if piece.is(Role::Negation, piece.start()) => {
                    // "Don't" reaches across "and", but not across a pause or "but".
                    if clause.is(Role::And, shortest.start) {
                        return None;
                    }
                    turn.spare(&turn.forbidden(&piece)?, &mut drafts)?;
                    (None, shortest)
                }
                (None, _) => {
                    let last = calls.last().filter(|_| !drafts.is_empty());
                    // What a mere pause sets off is more likely a time or a place than a command.
                    let is_joined = !(opening.is_empty() && shortest.is_empty());
                    let allowed = if is_joined { allowed } else { Pieces::Leaning };
                    let is_order = piece.mood.is_plain()
                        && piece.body().len() > 1
                        && piece.is_content(piece.start());
                    match turn.loose_piece(&piece, last, allowed) {
                        Some(draft) => (draft, shortest),
                        None if is_order && matches!(allowed, Pieces::Paraphrased(_)) => {
                            unserved.push(piece.quote(piece.body()));
                            (None, shortest)
                        }
                        None => return None,
                    }
                }
            };
            opening = stop.clone();
            if let Some(draft) = draft {
                let call = self.step(&draft).call;
                // A recogniser sometimes repeats itself.
                if drafts.is_empty() || calls.last() != Some(&call) {
                    calls.push(call);
                    drafts.push(draft);
                }
            } else if piece.mood.statement
                && let Some(subject) = self.subject_of(&piece)
            {
                calls = vec![subject];
            }
        }
        if let Some(last) = drafts.last_mut().filter(|_| !unserved.is_empty()) {
            last.left_out = Some(say(&clause.language.messages.left_out, &unserved.join(", ")));
        }
        has_template.then_some(drafts)
    }

    /// A piece that no template fits well. `Some(None)` asks for nothing: "it's dark".
    fn loose_piece(
        &self,
        piece: &Clause,
        last: Option<&Call>,
        allowed: Pieces,
    ) -> Option<Option<Draft>> {
        if piece.body().is_empty() || (piece.mood.statement && piece.mood.is_plain()) {
            return Some(None);
        }
        let another = piece.after(Role::Substitute, 0).filter(|&end| !piece.is_content(end));
        let fragment = piece.part(another.unwrap_or(0)..piece.len());
        let amended = last.and_then(|last| self.amend(last, &fragment, false));
        let lacking = || self.best_template(piece).filter(|draft| draft.fit == Fit::Lacking);
        let paraphrased = || match allowed {
            Pieces::Paraphrased(embedder) if piece.mood.is_plain() || piece.mood.question => {
                self.similar(piece, &self.rank(piece, embedder))
            }
            _ => None,
        };
        let draft = amended.or_else(lacking).or_else(paraphrased);
        (draft.is_some() || matches!(allowed, Pieces::Any)).then_some(draft)
    }

    /// In "I'm done with the kettle, switch it off", "it" is the kettle and nothing from earlier.
    /// The call only carries the devices, and has none if they are unclear.
    fn subject_of(&self, remark: &Clause) -> Option<Call> {
        let home = self.home;
        let (mut terms, mut names_a_thing, mut at) = (Vec::new(), false, 0);
        while at < remark.len() {
            let Some(mention) = home.mention(remark, at) else {
                at += 1;
                continue;
            };
            let start = std::mem::replace(&mut at, mention.range.end);
            if let Said::Term(term) = &mention.said {
                names_a_thing |= term.noun.is_some() || !home.names_at(remark, start).is_empty();
                terms.push(mention);
            }
        }
        let target = names_a_thing.then(|| Target::of(home, remark, terms, false))?;
        let wanted = Wanted { room: self.context.room.as_deref(), ..Wanted::default() };
        let devices = match home.resolve(remark, &target, &wanted) {
            Resolution::Found(found) => found.devices,
            _ => Vec::new(),
        };
        let ids = devices.iter().map(|&device| home.device(device).id.as_str()).collect();
        Some(Call { arguments: [(String::new(), ids)].into_iter().collect(), ..Call::default() })
    }

    /// The command that a clause such as "don't open the gate" forbids.
    pub fn forbidden(&self, clause: &Clause) -> Option<Draft> {
        let order = clause.after(Role::Negation, clause.start())?;
        self.best_template(&clause.part(order..clause.len())).filter(|draft| draft.fit == Fit::Good)
    }

    /// Takes what is forbidden out of the commands so far, unless nothing of one would be left.
    fn spare(&self, forbidden: &Draft, drafts: &mut [Draft]) -> Option<()> {
        for draft in drafts.iter_mut().filter(|draft| draft.group == forbidden.group) {
            let (name, spared) = forbidden
                .arguments
                .iter()
                .find_map(|(name, value)| Some((name, value.as_array()?)))?;
            let devices = draft.arguments.get_mut(name).and_then(Value::as_array_mut)?;
            devices.retain(|device| !spared.contains(device));
            devices.first()?;
        }
        Some(())
    }
}

/// The conjunctions and pauses of a clause. A pause is an empty range.
fn separators(clause: &Clause) -> Vec<Range<usize>> {
    let (body, mut cuts) = (clause.body(), Vec::new());
    let mut at = body.start + 1;
    while at < body.end {
        let end = clause.language.skip(&[Role::And, Role::Then, Role::Reason], &clause.tokens, at);
        if end > at || clause.tokens[at].after_pause || clause.is(Role::Comment, at) {
            cuts.push(at..end);
        }
        // The "and" of "a hundred and five" or "an hour and ten minutes" joins no commands.
        let number = longest(numbers(clause, end)).map(|(end, _)| end);
        at = number.max(longest(durations(clause, end)).map(|(end, _)| end)).unwrap_or(end + 1);
    }
    cuts
}
