//! Which timers a request means.

use jarvis_sdk::english::{mentions, same};
use jarvis_sdk::prelude::*;
use jarvis_sdk::{Shortlist, message};

use crate::english::{self, Rank};
use crate::say;
use crate::timer::{Timer, Timers};

pub struct Which {
    pub label: Option<String>,
    pub length: Option<u64>,
    pub area: Option<String>,
    pub all: bool,
    pub paused: Option<bool>,
    /// The ids of timers that are not meant.
    spared: Vec<String>,
    /// The ids that the user picked when asked which.
    chosen: Option<Vec<String>>,
}

impl Which {
    pub fn new(
        label: Option<String>,
        length: Option<Seconds>,
        area: Option<Area>,
        all: Option<bool>,
        request: &Request,
    ) -> Self {
        let label = label.unwrap_or_default();
        Self {
            chosen: Shortlist::chosen(request, &label),
            label: english::label(&label),
            length: length.map(|Seconds(seconds)| seconds.unsigned_abs()),
            area: area.map(|Area(name)| name),
            all: all.unwrap_or_default(),
            paused: None,
            spared: Vec::new(),
        }
    }

    /// All but these. An exception that spares nothing was misunderstood, so it is an error.
    pub fn except(mut self, names: Option<String>, length: Option<Seconds>) -> Result<Self> {
        if names.is_none() && length.is_none() {
            return Ok(self);
        }
        let (timers, nobody) = (Timers::load()?.active, Request::new(""));
        let names = names.iter().flat_map(|names| english::labels(names));
        let named = names.map(|name| Self::new(Some(name), None, None, None, &nobody));
        for exception in named.chain(length.map(|_| Self::new(None, length, None, None, &nobody))) {
            let mut spared = timers.iter().filter(|timer| exception.fits(timer)).peekable();
            if spared.peek().is_none() {
                return Err(Error::not_found(say::none(&exception, &timers)));
            }
            self.spared.extend(spared.map(|timer| timer.id.clone()));
            self.all = true;
        }
        Ok(self)
    }

    pub fn fits(&self, timer: &Timer) -> bool {
        if let Some(ids) = &self.chosen {
            return ids.contains(&timer.id);
        }
        // "The kitchen timer" may be named after the kitchen, or have been set there.
        let goes_by = |name: &String| {
            let names = [&timer.label, &timer.room, &timer.then];
            names.into_iter().flatten().any(|known| mentions(known, name))
        };
        self.label
            .as_ref()
            .is_none_or(|label| goes_by(label) || english::labels(label).iter().any(goes_by))
            && self.area.iter().all(goes_by)
            && self.paused.is_none_or(|paused| paused == timer.is_paused())
            && !self.spared.contains(&timer.id)
            && self.length.is_none_or(|length| length == timer.length)
    }

    pub fn is_label_of(&self, timer: &Timer) -> bool {
        timer.label.as_ref().zip(self.label.as_ref()).is_some_and(|(own, said)| same(own, said))
    }

    /// The timers to change, or the response that says why there are none yet. Those that the
    /// change is `useful` for come first: "resume the timer" means the paused one.
    pub fn select(
        &self,
        Timers { active: timers, latest, .. }: &Timers,
        request: &Request,
        useful: impl Fn(&Timer) -> bool,
    ) -> std::result::Result<Vec<String>, Box<Response>> {
        let mut found: Vec<&Timer> = timers.iter().filter(|timer| self.fits(timer)).collect();
        let rank = self.label.as_deref().and_then(english::rank).filter(|_| found.is_empty());
        found.extend(match rank {
            Some(Rank::Shortest) => timers.iter().min_by_key(|timer| timer.length),
            Some(Rank::Longest) => timers.iter().max_by_key(|timer| timer.length),
            Some(Rank::Place(place)) => timers.get(place),
            Some(Rank::Last) => timers.last(),
            None => None,
        });
        if found.is_empty() && !self.spared.is_empty() {
            return Err(Response::error(message!("no-others")).into());
        }
        if found.is_empty() {
            return Err(Response::error(say::none(self, timers)).into());
        }
        prefer(&mut found, useful);
        // "The egg and pasta timers" are two, unless one has that name.
        let is_list = self.label.as_ref().is_some_and(|label| english::labels(label).len() > 1)
            && !found.iter().any(|timer| self.is_label_of(timer));
        if !self.all && !is_list && self.chosen.is_none() {
            prefer(&mut found, |timer| {
                english::points_back(&request.text) && Some(&timer.id) == latest.as_ref()
            });
            prefer(&mut found, |timer| self.is_label_of(timer));
            prefer(&mut found, |timer| request.room.is_some() && timer.room == request.room);
            if found.len() > 1 {
                let named = |timer: &&Timer| (timer.id.clone(), say::name(timer, timers));
                return Err(Shortlist::new(found.iter().map(named)).ask("label").into());
            }
        }
        Ok(found.iter().map(|timer| timer.id.clone()).collect())
    }
}

fn prefer(timers: &mut Vec<&Timer>, better: impl Fn(&Timer) -> bool) {
    if timers.iter().any(|timer| better(timer)) {
        timers.retain(|timer| better(timer));
    }
}
