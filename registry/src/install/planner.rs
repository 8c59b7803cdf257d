//! The home's preferences among versions: what is installed, pinned, yanked or damaged.

use std::collections::BTreeMap;
use std::rc::Rc;

use semver::{Version, VersionReq};

use super::Offer;
use super::resolve::{Candidate, Supply, resolve};
use crate::home::state::{Record, State};
use crate::{Pantry, Plan, Result, Source};

pub struct Planner<'a> {
    pantry: &'a Pantry,
    pub state: State,
    wanted: Vec<(String, VersionReq)>,
    /// What there is of the wanted packages.
    offers: BTreeMap<String, Vec<Offer>>,
    pub notes: Vec<String>,
}

pub enum Choice {
    Keep(Source),
    Take(Box<Offer>),
}

impl<'a> Planner<'a> {
    pub fn new(pantry: &'a Pantry) -> Result<Self> {
        let (wanted, offers, notes) = Default::default();
        Ok(Self { pantry, state: pantry.state()?, wanted, offers, notes })
    }

    pub fn want(&mut self, name: &str, range: VersionReq, offers: Vec<Offer>) {
        self.wanted.push((name.to_owned(), range));
        self.offers.insert(name.to_owned(), offers);
    }

    pub fn plan(mut self) -> Result<Plan> {
        let records = self.state.packages.iter();
        let installed =
            records.map(|(name, record)| (name.clone(), Rc::new(kept(record)))).collect();
        let wanted = self.wanted.clone();
        let chosen = resolve(&mut self, &wanted, &installed)?;
        let mut plan = Plan::default();
        for (name, candidate) in &chosen {
            let source = match &candidate.payload {
                Choice::Take(offer) => {
                    plan.steps.push(self.pantry.step_for(&self.state, offer)?);
                    &offer.source
                }
                Choice::Keep(source) if self.offers.contains_key(name) => source,
                Choice::Keep(_) => continue,
            };
            self.notes.extend(self.pantry.key_news(&self.state, name, source));
        }
        for (name, range) in &wanted {
            let note = self.shortfall(name, range, &chosen[name].version);
            self.notes.extend(note);
        }
        plan.notes = self.notes;
        Ok(plan)
    }

    /// Why the user isn't getting the newest version, or shouldn't keep this one.
    fn shortfall(&self, name: &str, range: &VersionReq, chosen: &Version) -> Option<String> {
        let offers = &self.offers[name];
        let mut newer = offers.iter().take_while(|offer| offer.version > *chosen);
        let Some(newest) = newer.find(|offer| !offer.yanked && range.matches(&offer.version))
        else {
            return offers.iter().find(|offer| offer.version == *chosen && offer.yanked).map(
                |_| {
                    format!(
                        "{name} {chosen} has been yanked. It still works, but consider \
                     `jarvis pantry rollback {name}`."
                    )
                },
            );
        };
        let mut records = self.state.packages.iter();
        let objection = records.find_map(|(other, record)| {
            let needed = record.current.dependencies.get(name)?;
            (!needed.matches(&newest.version))
                .then(|| format!("doesn't suit {other}, which needs {needed}"))
        });
        let why = self.obstacle(name, newest).or(objection);
        let why = why.as_deref().unwrap_or("needs other versions of packages than can be had");
        Some(format!("{name} is held at {chosen}: {} {why}.", newest.version))
    }

    fn obstacle(&self, name: &str, offer: &Offer) -> Option<String> {
        let record = self.state.packages.get(name);
        if record.is_some_and(|record| record.current.digest == offer.digest) {
            return None;
        }
        if record.is_some_and(|record| record.choices.pinned) {
            return Some(format!("must wait for `jarvis pantry unpin {name}`"));
        }
        offer.incompatible.clone().or_else(|| offer.yanked.then(|| "is yanked".to_owned()))
    }

    fn taken(&self, name: &str, offer: Offer) -> Candidate<Choice> {
        Candidate {
            version: offer.version.clone(),
            dependencies: offer.dependencies.clone(),
            obstacle: self.obstacle(name, &offer),
            payload: Choice::Take(Box::new(offer)),
        }
    }

    /// For a package that was asked for: newest first, and the installed version in its place.
    fn wanted_candidates(&self, name: &str, offers: &[Offer]) -> Vec<Candidate<Choice>> {
        let is_local = |source: &Source| matches!(source, Source::Local { .. });
        let from_folder = offers.iter().any(|offer| is_local(&offer.source));
        let record = self.state.packages.get(name).filter(|record| {
            let current = &record.current;
            let is_offered = offers.iter().any(|offer| offer.digest == current.digest);
            let needs_mending = is_offered && !self.pantry.is_intact(name, record);
            !from_folder && !is_local(&current.source) && !needs_mending
        });
        let others =
            offers.iter().filter(|it| record.is_none_or(|own| own.current.digest != it.digest));
        let mut candidates: Vec<_> = others.map(|offer| self.taken(name, offer.clone())).collect();
        candidates.extend(record.map(kept));
        candidates.sort_by(|a, b| b.version.cmp(&a.version));
        candidates
    }
}

fn kept(record: &Record) -> Candidate<Choice> {
    Candidate {
        version: record.current.version.clone(),
        dependencies: record.current.dependencies.clone(),
        obstacle: None,
        payload: Choice::Keep(record.current.source.clone()),
    }
}

impl Supply for Planner<'_> {
    type Payload = Choice;

    fn candidates(
        &mut self,
        name: &str,
        needed_by: Option<&Choice>,
    ) -> Result<Vec<Candidate<Choice>>> {
        if let Some(offers) = self.offers.get(name) {
            return Ok(self.wanted_candidates(name, offers));
        }
        // A dependency that is installed changes only if it must.
        let record = self.state.packages.get(name);
        let near = needed_by.map(|choice| match choice {
            Choice::Keep(source) => source,
            Choice::Take(offer) => &offer.source,
        });
        let mut offers = match record.map(|record| &record.current.source) {
            Some(Source::Local { .. }) => Vec::new(),
            Some(_) => self.pantry.find_offers(&self.state, name, None, near).unwrap_or_default(),
            None => self.pantry.find_offers(&self.state, name, None, near)?,
        };
        offers.retain(|offer| record.is_none_or(|record| record.current.version != offer.version));
        let others = offers.into_iter().map(|offer| self.taken(name, offer));
        Ok(record.map(kept).into_iter().chain(others).collect())
    }
}
