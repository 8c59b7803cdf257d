//! Cancelling, skipping and silencing.

use jarvis_sdk::english::mentions;
use jarvis_sdk::prelude::*;
use jarvis_sdk::{Shortlist, message};
use serde::{Deserialize, Serialize};

use crate::english;
use crate::entry::{Book, Entry, Kind};
use crate::say::{self, Calendar};

pub struct Cancellation<'a> {
    kind: Kind,
    text: Option<String>,
    when: Option<When>,
    all: bool,
    /// The ids that the user picked, or agreed to, when asked.
    chosen: Option<Vec<String>>,
    /// The sentence that asked for it, which is not the answer to a question since.
    said: &'a str,
    certain: bool,
}

/// Kept while the user is asked whether they meant an entry at another time.
#[derive(Serialize, Deserialize)]
struct Offer {
    instead_of: Time,
    id: String,
}

impl<'a> Cancellation<'a> {
    pub fn new(
        kind: Kind,
        text: Option<String>,
        when: Option<When>,
        all: Option<bool>,
        request: &'a Request,
    ) -> Self {
        let text = text.unwrap_or_default();
        let is_accepted = |offer: &Offer| {
            request.certain && matches!(when, Some(When::At(at)) if at.time == offer.instead_of)
        };
        let accepted = request.metadata().filter(is_accepted).map(|offer| vec![offer.id]);
        let chosen = accepted.or_else(|| Shortlist::chosen(request, &text));
        let all = all.unwrap_or_default();
        let earlier = request.previous.as_ref().and_then(|asked| asked.metadata["said"].as_str());
        let said = earlier.filter(|_| chosen.is_some()).unwrap_or(&request.text);
        Self {
            kind,
            text: english::label(&text),
            when,
            all,
            chosen,
            said,
            certain: request.certain,
        }
    }

    pub fn run(&self) -> Result<Response> {
        let calendar = Calendar::now()?;
        let mut response = Book::change(|book| {
            if let Some(response) = self.silence(book, calendar)? {
                return Ok(response);
            }
            let entries = book.all(self.kind);
            let found = self.matching(&entries)?;
            if found.is_empty() {
                return self.offer_nearest(&entries, calendar);
            }
            if found.len() > 1 && self.chosen.is_none() {
                if !self.all {
                    return Ok(self.ask_which(&found, calendar));
                }
                if !self.certain {
                    return Ok(Response::confirm(message!(
                        "confirm-cancel",
                        kind = self.kind,
                        count = found.len()
                    )));
                }
            }
            self.remove(book, found, calendar)
        })?;
        response.metadata["said"] = json!(self.said);
        Ok(response)
    }

    /// "Stop the alarm" must never cost anyone tomorrow's.
    fn silence(&self, book: &mut Book, calendar: Calendar) -> Result<Option<Response>> {
        if self.text.is_some() || self.when.is_some() || self.all || self.chosen.is_some() {
            return Ok(None);
        }
        let ringing = book.take_ringing(self.kind, clock::now());
        for entry in &ringing {
            alerts::dismiss(&entry.id)?;
        }
        if ringing.is_empty() && !english::means_silence(self.said) {
            return Ok(None);
        }
        let next = book.all(self.kind).into_iter().next();
        let message = say::silenced(self.kind, !ringing.is_empty(), next.as_ref(), calendar);
        Ok(Some(Response::done(message)))
    }

    fn has_text(&self, entry: &Entry) -> bool {
        let known = entry.text.as_deref().unwrap_or_default();
        self.text.as_deref().is_none_or(|said| mentions(known, said) || mentions(said, known))
    }

    /// The days that the user named, as opposed to a time of day alone.
    fn named_days(&self) -> Option<&When> {
        let names_a_day = english::names_a_day(self.said);
        self.when.as_ref().filter(|when| names_a_day || !matches!(when, When::At(_)))
    }

    fn matching(&self, entries: &[Entry]) -> Result<Vec<Entry>> {
        let mut found = Vec::new();
        for entry in entries {
            let fits = match (&self.chosen, &self.when, self.named_days()) {
                (Some(ids), ..) => ids.contains(&entry.id),
                _ if !self.has_text(entry) => false,
                (_, Some(When::At(moment)), _) if !entry.is_at(moment.time) => false,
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

    /// A repeating entry that was named by a day misses that day, and carries on.
    fn remove(&self, book: &mut Book, found: Vec<Entry>, calendar: Calendar) -> Result<Response> {
        book.entries.retain(|entry| found.iter().all(|gone| gone.id != entry.id));
        let (mut cancelled, mut said) = (Vec::new(), Vec::new());
        for mut entry in found {
            let days =
                self.when.as_ref().filter(|_| self.named_days().is_some() && entry.repeats());
            let days = days.map_or(Ok(Vec::new()), |when| entry.days_within(when))?;
            if days.is_empty() || english::means_for_good(self.said) {
                cancelled.push(entry);
                continue;
            }
            entry.skips.extend(&days);
            entry.next = entry.repeat_after(clock::now())?.unwrap_or(entry.next);
            said.push(say::skipped(&entry, &days, calendar));
            book.entries.push(entry);
        }
        said.extend((!cancelled.is_empty()).then(|| say::cancelled(&cancelled, calendar)));
        Ok(Response::done(said.join(" ")))
    }
}
