//! Words that lean on what came before: answers, "and the kitchen", "never mind".

use std::ops::Range;

use jarvis_types::Call;
use serde::Deserialize;
use serde_json::Value;

use crate::clause::Clause;
use crate::draft::{Draft, Fit};
use crate::home::{DeviceIndex, Found, Resolution, Target, Wanted, target_ends};
use crate::language::{Language, Role};
use crate::slots::{Calendar, Kind, json_number, longest, moments, numbers, ordinal, read_back};
use crate::turn::Turn;
use crate::{CONFIRM, MAX_TEXT_BYTES};

const MINUTE: f64 = 60.0;

/// A short reply that needs no routing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reply {
    Yes,
    No,
    /// "Never mind."
    Cancel,
    /// A bare "stop", which is for whatever is ringing or speaking.
    Stop,
    More,
    /// "Say that again."
    Repeat,
}

/// The kind of reply that the whole text is, if it is one.
pub fn reply_kind(text: &str) -> Option<Reply> {
    (text.len() <= MAX_TEXT_BYTES).then(|| reply_of(&Clause::heard(Language::english(), text)))?
}

/// Of several replies in a row the last counts, but nothing turns a "no" into a "yes".
pub fn reply_of(clause: &Clause) -> Option<Reply> {
    let (language, tokens) = (clause.language, &clause.tokens[..]);
    let (mut at, mut reply) = (0, None);
    while at < tokens.len() {
        let courtesy = language.after_any(
            &[Role::Filler, Role::Address, Role::Closing, Role::Request],
            tokens,
            at,
        );
        match language.replies.at(tokens, at).filter(|(end, _)| Some(*end) >= courtesy) {
            Some((end, Reply::Yes)) if reply.is_some() => at = end,
            Some((end, &kind)) => (at, reply) = (end, Some(kind)),
            None => at = courtesy?,
        }
    }
    reply
}

impl Turn<'_> {
    fn redraft(&self, call: &Call) -> Option<Draft> {
        let group =
            self.vocabulary.group_for(self.vocabulary.position(&call.command)?, &call.arguments);
        Some(Draft { group, arguments: call.arguments.clone(), ..Draft::default() })
    }

    /// "And the kitchen", "what about tomorrow": the last turn's call with one thing changed.
    pub fn continuation(&self, clause: &Clause) -> Option<Draft> {
        let last = self
            .previous
            .last()
            .filter(|call| Some(call.command.as_str()) != self.vocabulary.fallback())?;
        let group = self.redraft(last)?.group;
        let leads = |role| (0..=clause.start()).any(|at| clause.is(role, at));
        let trails = (clause.body().end..clause.len()).any(|at| clause.is(Role::Continuation, at));
        // "Make it ten" would set a second timer; a device or a question simply takes the new value.
        let can_replace = self.is_harmless(group) || self.group(group).takes_devices();
        let is_marked =
            leads(Role::Continuation) || trails || (can_replace && leads(Role::Replacement));
        let is_invited = self.context.follow_up || self.is_harmless(group);
        (is_marked || is_invited).then(|| self.amend(last, clause, is_marked))?
    }

    /// The call with the argument replaced that the whole fragment could be.
    pub fn amend(&self, call: &Call, fragment: &Clause, may_be_text: bool) -> Option<Draft> {
        let (language, tokens) = (fragment.language, &fragment.tokens[..]);
        let mut draft = self.redraft(call)?;
        let group = self.group(draft.group);
        let leads = [Role::Continuation, Role::Replacement, Role::Address, Role::Filler];
        let (start, end) = (language.skip(&leads, tokens, 0), fragment.body().end);
        if start >= end {
            return None;
        }
        let inner = language.skip(
            &[Role::Preposition, Role::To, Role::ClockLink, Role::Filler],
            tokens,
            start,
        );
        let mut slots: Vec<usize> = (0..group.slots.len())
            .filter(|&slot| !group.arguments.contains_key(&group.slots[slot].name))
            .collect();
        let is_set = |slot: usize| call.arguments.contains_key(&group.slots[slot].name);
        slots.sort_by_key(|&slot| {
            (
                group.slots[slot].kind.is_free(),
                group.slots[slot].kind == Kind::Devices,
                !is_set(slot),
            )
        });
        for slot in slots {
            let (name, kind) = (&group.slots[slot].name, group.slots[slot].kind);
            if kind == Kind::Devices {
                let ends =
                    target_ends(fragment, |at| self.home.mention(fragment, at), start, false);
                let like = self.devices_in(call.arguments.get(name));
                let mut amended = draft.clone();
                if ends.iter().any(|&stop| fragment.is_finished(stop))
                    && let resolution =
                        self.retarget(fragment, start..end, draft.group, &like, None)
                    && self.settle_devices(&mut amended, slot, resolution).is_some()
                    && amended.fit != Fit::Doubtful
                {
                    return Some(Draft { certain: false, ..amended });
                }
                continue;
            }
            let value = if kind.is_free() {
                let is_name =
                    may_be_text && self.reader(fragment).ends(Kind::Name, inner).contains(&end);
                (is_name && kind != Kind::NumericText && kind != Kind::Command)
                    .then(|| self.reader(fragment).value(kind, inner..end))
                    .flatten()
            } else {
                // An article may belong to the value: "an hour".
                (0..=inner.min(end))
                    .find_map(|from| {
                        self.value_at(fragment, from, &draft, slot).filter(|(stop, _)| *stop >= end)
                    })
                    .map(|(_, value)| value)
            };
            if let Some(value) = value {
                draft.arguments.insert(name.clone(), value);
                return Some(draft);
            }
        }
        None
    }

    /// Resolves words that name devices in place of others, whose kind they keep.
    fn retarget(
        &self,
        clause: &Clause,
        range: Range<usize>,
        group: usize,
        like: &[DeviceIndex],
        within: Option<&[DeviceIndex]>,
    ) -> Resolution {
        let (kind, wanted) = (self.home.noun_like(like), self.wanted(group));
        let assume = if like.is_empty() { wanted.assume } else { Some(&kind) };
        let target = Target::read(self.home, clause, &[range], wanted.harmless);
        self.home.resolve(clause, &target, &Wanted { assume, within, ..wanted })
    }

    /// The longest value for a slot at `at`. What it leaves unsaid comes from the slot's old value.
    fn value_at(
        &self,
        clause: &Clause,
        at: usize,
        draft: &Draft,
        slot: usize,
    ) -> Option<(usize, Value)> {
        let group = self.group(draft.group);
        let slot = &group.slots[slot];
        let old = draft.arguments.get(&slot.name);
        let mut values = self.reader(clause).values(slot.kind, at);
        values.extend(
            slot.values.all_at(&clause.tokens, at).map(|(end, value)| (end, value.clone())),
        );
        match slot.kind {
            Kind::Duration | Kind::NegativeDuration => {
                let old = old.and_then(Value::as_f64);
                let unit = old.and_then(|old| {
                    [3600.0, MINUTE, 1.0].into_iter().find(|unit| old % unit == 0.0)
                });
                let counts = numbers(clause, at).into_iter().filter(|(_, count)| *count > 0.0);
                values.extend(counts.map(|(end, count)| {
                    (end, json_number((count * unit.unwrap_or(MINUTE)).round()))
                }));
                let (end, seconds) = longest(values)?;
                let is_less = old.map_or(slot.kind == Kind::NegativeDuration, |old| old < 0.0);
                Some((end, (seconds.as_i64()?.abs() * if is_less { -1 } else { 1 }).into()))
            }
            Kind::DateTime => {
                let (end, mut moment) = longest(moments(clause, at))?;
                let (day, time) = read_back(old.and_then(Value::as_str).unwrap_or_default());
                let mut calendar = Calendar { day, ..self.calendar(group, &draft.arguments) };
                if let Some(time) = time {
                    let half = i64::from(time.hour() / 12 * 12);
                    calendar.hours = [half, half + 12];
                    moment = moment.at(time.hour().into(), time.minute().into());
                }
                Some((end, calendar.place(&moment)?.into()))
            }
            _ => longest(values),
        }
    }

    /// The pending call with the reply in it, unless the reply is about something else.
    pub fn answer(&self, pending: &Call, options: &[String], clause: &Clause) -> Option<Draft> {
        let mut draft = self.redraft(pending)?;
        let (asked, reply, body) = (pending.ask.as_deref()?, reply_of(clause), clause.body());
        let Some(position) = self.group(draft.group).position(asked) else {
            return (asked == CONFIRM && reply == Some(Reply::Yes))
                .then_some(Draft { certain: true, ..draft });
        };
        let slot = &self.group(draft.group).slots[position];
        let is_request = || self.best_template(clause).is_some_and(|other| other.fit == Fit::Good);
        let picked = pick(clause, options, reply);
        let value = match (reply, picked) {
            (Some(reply @ (Reply::Yes | Reply::No)), _) if slot.is_boolean() => {
                (reply == Reply::Yes).into()
            }
            (_, None) if reply.is_some() || body.is_empty() || clause.is_noise() => return None,
            _ if slot.kind == Kind::Devices => {
                return self.answer_devices(draft, position, options, picked, clause);
            }
            (_, Some(picked)) => slot.literal(&options[picked]),
            // "Who wrote Hamlet" names no town, though "can opener" is a thing to buy.
            _ if slot.kind.is_free() && clause.mood.question && body.len() > 2 => return None,
            // What to be reminded of may well sound like an order.
            _ if is_request() && slot.kind != Kind::Message => {
                return None;
            }
            _ if slot.kind.is_free() => {
                let start = clause
                    .after(Role::To, body.start)
                    .filter(|&start| start < body.end)
                    .unwrap_or(body.start);
                self.reader(clause).value(slot.kind, start..body.end)?
            }
            _ if clause.mood.negated => return None,
            _ => (0..clause.len()).find_map(|at| self.value_at(clause, at, &draft, position))?.1,
        };
        draft.arguments.insert(slot.name.clone(), value);
        Some(draft)
    }

    fn answer_devices(
        &self,
        mut draft: Draft,
        slot: usize,
        options: &[String],
        picked: Option<usize>,
        clause: &Clause,
    ) -> Option<Draft> {
        let offered: Vec<DeviceIndex> =
            options.iter().flat_map(|label| self.home.labelled(label)).collect();
        let resolution = if let Some(picked) = picked {
            let mut devices = self.home.labelled(&options[picked]);
            let can = self.wanted(draft.group).can;
            devices.retain(|&device| can.is_none_or(|action| self.home.device(device).can(action)));
            Resolution::Found(Found {
                devices: devices.first().map(|&first| vec![first])?,
                ..Found::default()
            })
        } else {
            let start = clause.start();
            let ends = target_ends(clause, |at| self.home.mention(clause, at), start, false);
            let range = start..ends.into_iter().find(|&end| clause.is_finished(end))?;
            let among = (!offered.is_empty()).then(|| {
                self.retarget(clause, range.clone(), draft.group, &offered, Some(&offered))
            });
            let among = among.filter(|found| !matches!(found, Resolution::Lacking(..)));
            among.unwrap_or_else(|| self.retarget(clause, range, draft.group, &offered, None))
        };
        self.settle_devices(&mut draft, slot, resolution)?;
        (draft.fit != Fit::Doubtful && draft.refusal().is_none())
            .then_some(Draft { certain: false, ..draft })
    }
}

/// The option meant by "the second one", by its own words, or by "yes" when there is only one.
fn pick(clause: &Clause, options: &[String], reply: Option<Reply>) -> Option<usize> {
    let (language, body) = (clause.language, clause.body());
    let rank =
        ordinal(language, &clause.tokens, body.start).map(|(end, rank)| (end, rank as usize));
    let rank = rank.or(clause.after(Role::Last, body.start).map(|end| (end, options.len())));
    if let Some((_, rank)) =
        rank.filter(|&(end, _)| clause.is_finished(clause.after(Role::One, end).unwrap_or(end)))
    {
        return rank.checked_sub(1).filter(|&index| index < options.len());
    }
    if reply == Some(Reply::Yes) && options.len() == 1 {
        return Some(0);
    }
    let mut same = (0..options.len()).filter(|&index| {
        Clause::heard(language, &options[index]).fingerprint() == clause.fingerprint()
    });
    same.next().filter(|_| same.next().is_none())
}
