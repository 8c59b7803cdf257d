//! Cancelling, skipping and silencing.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::book::Book;
use crate::english;
use crate::entry::Entry;
use crate::say::{self, Calendar};
use crate::select::Which;

pub struct Cancellation<'a> {
    pub which: Which<'a>,
    pub all: bool,
    /// Those that are to stay.
    pub except: Which<'a>,
}

impl Cancellation<'_> {
    pub fn run(&self, request: &Request) -> Result<Response> {
        let (calendar, kind) = (Calendar::now()?, self.which.kind);
        let all = self.all || !self.except.is_any();
        Book::revise(|book| {
            if let Some(response) = self.silence(book, all, calendar)? {
                return Ok(response);
            }
            let mut found = match self.which.select(book, all, calendar)? {
                Ok(found) => found,
                Err(response) => return Ok(response),
            };
            if !self.except.is_any() {
                let spared = self.except.matching(&found)?;
                if spared.is_empty() {
                    return Ok(Response::error(say::no_match(kind, &found, calendar)));
                }
                found.retain(|entry| !spared.contains(entry));
            }
            match found.len() {
                0 => Ok(Response::error(message!("no-others"))),
                count @ 2.. if all && !request.certain => {
                    Ok(Response::confirm(message!("confirm-cancel", kind, count)))
                }
                _ => self.remove(book, found, calendar),
            }
        })
    }

    /// "Stop the alarm" must never cost anyone tomorrow's.
    fn silence(&self, book: &mut Book, all: bool, calendar: Calendar) -> Result<Option<Response>> {
        if all || !self.which.is_any() {
            return Ok(None);
        }
        let kind = self.which.kind;
        let ringing = book.take_ringing(|entry| entry.kind == kind, clock::now());
        for entry in &ringing {
            alerts::dismiss(&entry.id)?;
        }
        if ringing.is_empty() && !english::means_silence(self.which.said) {
            return Ok(None);
        }
        let next = book.all(kind).into_iter().next();
        Ok(Some(Response::done(say::silenced(kind, !ringing.is_empty(), next.as_ref(), calendar))))
    }

    /// A repeating entry that was named by a day misses that day, and carries on.
    fn remove(&self, book: &mut Book, found: Vec<Entry>, calendar: Calendar) -> Result<Response> {
        book.entries.retain(|entry| found.iter().all(|gone| gone.id != entry.id));
        let (mut cancelled, mut said) = (Vec::new(), Vec::new());
        for mut entry in found {
            let days = self
                .which
                .when
                .as_ref()
                .filter(|_| self.which.named_days().is_some() && entry.repeats());
            let days = days.map_or(Ok(Vec::new()), |when| entry.days_within(when))?;
            if days.is_empty() || english::means_for_good(self.which.said) {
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
