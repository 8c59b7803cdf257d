//! Which timers a request means.

use jarvis_sdk::Shortlist;
use jarvis_sdk::english::{mentions, same};
use jarvis_sdk::prelude::*;

use crate::english;
use crate::say;
use crate::timer::Timer;

pub struct Which {
    pub label: Option<String>,
    pub length: Option<u64>,
    pub area: Option<String>,
    pub all: bool,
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
        }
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
        self.label.iter().chain(&self.area).all(goes_by)
            && self.length.is_none_or(|length| length == timer.length)
    }

    pub fn is_label_of(&self, timer: &Timer) -> bool {
        timer.label.as_ref().zip(self.label.as_ref()).is_some_and(|(own, said)| same(own, said))
    }

    /// The timers to change, or the response that says why there are none yet. Those that the
    /// change is `useful` for come first: "resume the timer" means the paused one.
    pub fn select(
        &self,
        timers: &[Timer],
        request: &Request,
        useful: impl Fn(&Timer) -> bool,
    ) -> std::result::Result<Vec<String>, Box<Response>> {
        let mut found: Vec<&Timer> = timers.iter().filter(|timer| self.fits(timer)).collect();
        if found.is_empty() {
            return Err(Response::error(say::none(self, timers)).into());
        }
        prefer(&mut found, useful);
        if !self.all && self.chosen.is_none() {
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
