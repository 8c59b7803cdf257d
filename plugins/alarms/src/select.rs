//! Which alarms or reminders a request means.

use jarvis_sdk::Shortlist;
use jarvis_sdk::english::mentions;
use jarvis_sdk::prelude::*;
use serde::{Deserialize, Serialize};

use crate::book::Book;
use crate::english;
use crate::entry::{Entry, Kind};
use crate::say::{self, Calendar};

pub struct Which<'a> {
    pub kind: Kind,
    text: Option<String>,
    pub when: Option<When>,
    /// The ids that the user picked, or agreed to, when asked.
    chosen: Option<Vec<String>>,
    /// The sentence that asked for it, which is not the answer to a question since.
    pub said: &'a str,
}

/// Kept while the user is asked whether they meant an entry at another time.
#[derive(Serialize, Deserialize)]
struct Offer {
    instead_of: Time,
    id: String,
}

impl<'a> Which<'a> {
    pub fn new(kind: Kind, text: Option<String>, when: Option<When>, request: &'a Request) -> Self {
        let text = text.unwrap_or_default();
        let is_accepted = |offer: &Offer| {
            request.certain && matches!(when, Some(When::At(at)) if at.time == offer.instead_of)
        };
        let accepted = request.metadata().filter(is_accepted).map(|offer| vec![offer.id]);
        let chosen = accepted.or_else(|| Shortlist::chosen(request, &text));
        let earlier = request.previous.as_ref().and_then(|asked| asked.metadata["said"].as_str());
        let said = earlier.filter(|_| chosen.is_some()).unwrap_or(&request.text);
        Self { kind, text: english::label(&text), when, chosen, said }
    }

    /// No question is ever asked about an exception, so no answer is for it.
    pub fn exception(
        kind: Kind,
        text: Option<String>,
        when: Option<When>,
        request: &'a Request,
    ) -> Self {
        Self { chosen: None, ..Self::new(kind, text, when, request) }
    }

    /// Whether nothing was said to tell one from another.
    pub fn is_any(&self) -> bool {
        self.text.is_none() && self.when.is_none() && self.chosen.is_none()
    }

    /// The entries that are meant, or the response that says why there are none yet.
    pub fn select(
        &self,
        book: &Book,
        all: bool,
        calendar: Calendar,
    ) -> Result<Result<Vec<Entry>, Response>> {
        let entries = book.all(self.kind);
        let mut found = self.matching(&entries)?;
        let is_it = |entry: &Entry| Some(&entry.id) == book.latest.as_ref();
        if !all && self.is_any() && english::points_back(self.said) && found.iter().any(is_it) {
            found.retain(is_it);
        }
        let mut response = match found.len() {
            0 => self.offer_nearest(&entries, calendar)?,
            2.. if !all && self.chosen.is_none() => self.ask_which(&found, calendar),
            _ => return Ok(Ok(found)),
        };
        response.metadata["said"] = json!(self.said);
        Ok(Err(response))
    }

    fn has_text(&self, entry: &Entry) -> bool {
        let known = entry.text.as_deref().unwrap_or_default();
        self.text.as_deref().is_none_or(|said| mentions(known, said) || mentions(said, known))
    }

    /// "The 6:15 alarm" is in whichever half of the day it is.
    fn is_at(&self, entry: &Entry, time: Time) -> bool {
        let is_either = !self.said.is_empty() && !english::fixes_half_of_day(self.said, time);
        entry.is_at(time)
            || (is_either && entry.is_at(Time { hour: (time.hour + 12) % 24, ..time }))
    }

    /// The days that the user named, as opposed to a time of day alone.
    pub fn named_days(&self) -> Option<&When> {
        let names_a_day = english::names_a_day(self.said);
        self.when.as_ref().filter(|when| names_a_day || !matches!(when, When::At(_)))
    }

    pub fn matching(&self, entries: &[Entry]) -> Result<Vec<Entry>> {
        let mut found = Vec::new();
        for entry in entries {
            let fits = match (&self.chosen, &self.when, self.named_days()) {
                (Some(ids), ..) => ids.contains(&entry.id),
                _ if !self.has_text(entry) => false,
                (_, Some(When::At(moment)), _) if !self.is_at(entry, moment.time) => false,
                (_, _, Some(days)) => !entry.days_within(days)?.is_empty(),
                _ => true,
            };
            found.extend(fits.then(|| entry.clone()));
        }
        Ok(found)
    }

    /// "Seven" may have been taken for the wrong half of the day, and "morning" for a set hour.
    fn offer_nearest(&self, entries: &[Entry], calendar: Calendar) -> Result<Response> {
        let nothing = Response::error(say::no_match(self.kind, entries, calendar));
        let Some(when @ When::At(DateTime { time, .. })) = &self.when else { return Ok(nothing) };
        let mut near = Vec::new();
        for entry in entries.iter().filter(|entry| self.has_text(entry)) {
            let is_near = match self.named_days() {
                Some(_) => !entry.days_within(when)?.is_empty(),
                None => entry.is_at(Time { hour: (time.hour + 12) % 24, ..*time }),
            };
            near.extend(is_near.then(|| entry.clone()));
        }
        Ok(match near.as_slice() {
            [] => nothing,
            [only] => Response::confirm(say::did_you_mean(only, calendar))
                .metadata(json!(Offer { instead_of: *time, id: only.id.clone() })),
            _ => self.ask_which(&near, calendar),
        })
    }

    fn ask_which(&self, entries: &[Entry], calendar: Calendar) -> Response {
        let named = |entry: &Entry| (entry.id.clone(), say::option(entry, entries, calendar));
        let parameter = if self.kind == Kind::Alarm { "label" } else { "text" };
        Shortlist::new(entries.iter().map(named)).ask(parameter)
    }
}
