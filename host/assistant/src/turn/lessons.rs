//! What a person could teach Jarvis, so that words which it missed are understood.

use std::cmp::Reverse;

use jarvis_router::Models;
use jarvis_store::{TurnOutcome, TurnQuery, TurnRecord};
use jarvis_types::{Call, Device, Tier};
use schemars::JsonSchema;
use serde::Serialize;

use super::decision::Intent;
use super::planner::Planner;
use super::taking::Turns;
use crate::error::{Error, Result};
use crate::wording::words;

/// Someone who is not understood tries again within this time.
const RETRIES_WITHIN_MS: i64 = 60_000;
const TURNS_AHEAD: usize = 8;
const DEVICES_TRIED: usize = 40;
const MOST_ALIASES: usize = 3;
const MOST_EXAMPLES: usize = 2;
/// The cosine from which an example is worth offering.
const NEAR: f32 = 0.45;

#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Lesson {
    /// The words stand for a whole sentence.
    Phrase { phrase: String, means: String },
    /// Some of them are another name for a device.
    Alias { alias: String, device: String },
}

impl Turns {
    /// The likeliest first. Each has been tried, and would make the words do something.
    pub fn lessons(&self, id: i64) -> Result<Vec<Lesson>> {
        let query = TurnQuery { id: Some(id), limit: 1, ..TurnQuery::default() };
        let gone = || Error::NotFound("That is no longer in the history.".to_owned());
        let missed = self.history.search(query)?.pop().ok_or_else(gone)?;
        let (planner, retry) = (self.planner(missed.room.clone())?, self.retry_of(&missed)?);
        let mut lessons = aliases(&planner, &missed, retry.as_ref());
        let candidates = planner.route(&missed.heard, &planner.context()).explanation.candidates;
        let examples = candidates.into_iter().filter(|it| it.score >= NEAR).map(|it| it.evidence);
        let examples = examples.filter(|_| lessons.is_empty()).take(MOST_EXAMPLES);
        let retry = retry.filter(|retry| retry.tier != Tier::Conversation.as_str());
        for means in Vec::from_iter(retry.map(|retry| retry.heard).into_iter().chain(examples)) {
            let is_sound = planner.understands(&means);
            let is_new = words(&means) != words(&missed.heard);
            let lesson = Lesson::Phrase { phrase: missed.heard.clone(), means };
            if is_sound && is_new && !lessons.contains(&lesson) {
                lessons.push(lesson);
            }
        }
        Ok(lessons)
    }

    /// What the same person said next, and was understood.
    fn retry_of(&self, missed: &TurnRecord) -> Result<Option<TurnRecord>> {
        let before = Some(missed.id + 1 + TURNS_AHEAD as i64);
        let query = TurnQuery { before, limit: TURNS_AHEAD, ..TurnQuery::default() };
        Ok(self.history.search(query)?.into_iter().find(|turn| {
            turn.id > missed.id
                && turn.at - missed.at < RETRIES_WITHIN_MS
                && (&turn.via, &turn.room) == (&missed.via, &missed.room)
                && turn.outcome == TurnOutcome::Done
                && !turn.calls.is_empty()
        }))
    }

    /// Has a phrase stand for a sentence that is understood, or with none forgets the phrase.
    pub fn teach(&self, phrase: &str, means: Option<&str>) -> Result<()> {
        let planner = self.planner(self.devices.rooms()?.into_iter().next())?;
        if let Some(means) = means {
            let cause = match words(phrase) {
                said if said.is_empty() => Some("A phrase needs some words.".to_owned()),
                said if said == words(means) => Some("Give other words for what it means.".into()),
                _ if planner.router().is_phrase(means) => {
                    Some(format!("“{means}” is a phrase too. Give what that one means."))
                }
                _ if !planner.understands(means) => Some(format!(
                    "Jarvis doesn't understand “{means}” either. Give words that it does."
                )),
                _ => None,
            };
            cause.map_or(Ok(()), |cause| Err(Error::Invalid(cause)))?;
        }
        planner.dispatcher.caller.plugins.set_phrase(phrase, means)
    }
}

impl Planner {
    /// Whether the words would run a command, with nothing to ask.
    fn understands(&self, text: &str) -> bool {
        let decision = self.route(text, &self.context());
        let Intent::Run(steps, _) = &decision.intent else { return false };
        decision.tier != Tier::None && steps.iter().all(|step| step.call.ask.is_none())
    }

    /// The same by templates alone, which is quick enough to try hundreds of sentences.
    fn exact_calls(&self, text: &str) -> Vec<Call> {
        let routed = self.router().route(text, &self.context(), Models::default());
        let is_ready = routed.steps.iter().all(|step| step.call.ask.is_none());
        if is_ready && routed.tier == Tier::Template { routed.calls() } else { Vec::new() }
    }
}

/// The devices whose name, in place of the unknown one, makes a sentence that is understood.
fn aliases(planner: &Planner, missed: &TurnRecord, retry: Option<&TurnRecord>) -> Vec<Lesson> {
    let (said, household) = (missed.heard.to_lowercase(), &planner.dispatcher.household);
    let Some(unknown) = planner.router().unknown_name(&missed.reply) else {
        return Vec::new();
    };
    let Some((before, after)) = said.split_once(&unknown.to_lowercase()) else { return Vec::new() };
    let name = words(unknown);
    let likeness = |device: &Device| {
        let mut calls = retry.iter().flat_map(|retry| &retry.calls);
        let is_retried = calls.any(|call| call.texts().any(|id| id == device.id));
        let own = words(&format!("{} {}", device.name, device.domain));
        let shared = name.iter().filter(|word| own.contains(word)).count();
        Reverse((is_retried, shared, device.area.is_some() && device.area == missed.room))
    };
    let mut devices = Vec::from_iter(household.devices());
    devices.sort_by_cached_key(|device| likeness(device));
    let fits = |device: &&Device| {
        let calls = planner.exact_calls(&format!("{before}{}{after}", device.name));
        calls.iter().any(|call| call.texts().any(|id| id == device.id))
    };
    let lesson =
        |device: &Device| Lesson::Alias { alias: unknown.to_owned(), device: device.id.clone() };
    devices.into_iter().take(DEVICES_TRIED).filter(fits).take(MOST_ALIASES).map(lesson).collect()
}
