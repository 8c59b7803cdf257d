//! Choosing one version of each package so that every requirement holds. No I/O.
//!
//! A depth-first search that tries the most preferred version first. A dead end names the packages
//! that caused it, so the search jumps straight back to one of those.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use semver::{Version, VersionReq};

use crate::{Error, Result};

/// A hostile index could otherwise keep the search busy for ever, or exhaust the stack.
const MAX_TRIES: usize = 50_000;
const MAX_PACKAGES: usize = 500;

const CIRCULAR: &str = "These packages need versions of each other that cannot be installed \
    together. Ask for other versions.";

pub struct Candidate<T> {
    pub version: Version,
    pub dependencies: BTreeMap<String, VersionReq>,
    /// Why it can't be chosen, such as "is yanked".
    pub obstacle: Option<String>,
    pub payload: T,
}

impl<T> Candidate<T> {
    fn demand_on(&self, name: &str, own_name: &str) -> Option<Demand> {
        let range = self.dependencies.get(name)?.clone();
        let words = format!("{own_name} {} needs {range}", self.version);
        Some(Demand { by: Some(own_name.to_owned()), range, words })
    }
}

pub trait Supply {
    type Payload;

    /// Most preferred first. It is asked once for each name.
    fn candidates(
        &mut self,
        name: &str,
        needed_by: Option<&Self::Payload>,
    ) -> Result<Vec<Candidate<Self::Payload>>>;
}

pub type Chosen<T> = BTreeMap<String, Rc<Candidate<T>>>;

struct Demand {
    by: Option<String>,
    range: VersionReq,
    words: String,
}

/// The packages whose versions led to a dead end. `None` is success.
type Blame = Option<BTreeSet<String>>;

struct Search<'a, S: Supply> {
    supply: &'a mut S,
    wanted: &'a [(String, VersionReq)],
    installed: &'a Chosen<S::Payload>,
    known: BTreeMap<String, Vec<Rc<Candidate<S::Payload>>>>,
    chosen: Chosen<S::Payload>,
    tries: usize,
    /// The first dead end, which is the one nearest to what the user asked for.
    explanation: Option<String>,
}

/// Installed packages that nothing wanted needs stay as they are, and their needs hold.
pub fn resolve<S: Supply>(
    supply: &mut S,
    wanted: &[(String, VersionReq)],
    installed: &Chosen<S::Payload>,
) -> Result<Chosen<S::Payload>> {
    let (known, chosen) = Default::default();
    let mut search =
        Search { supply, wanted, installed, known, chosen, tries: 0, explanation: None };
    match search.extend()? {
        None => Ok(search.chosen),
        Some(_) => Err(Error::Conflict(search.explanation.unwrap_or_else(|| CIRCULAR.to_owned()))),
    }
}

impl<S: Supply> Search<'_, S> {
    fn extend(&mut self) -> Result<Blame> {
        let Some((name, needed_by)) = self.next_open() else { return Ok(self.check_bystanders()) };
        if !self.known.contains_key(&name) {
            let needed_by = needed_by.map(|by| &self.chosen[&by].payload);
            let candidates = self.supply.candidates(&name, needed_by)?;
            self.known.insert(name.clone(), candidates.into_iter().map(Rc::new).collect());
        }
        let demands = self.demands_on(&name);
        let mut blame: BTreeSet<_> = demands.iter().filter_map(|it| it.by.clone()).collect();
        for candidate in self.known[&name].clone() {
            let fits = demands.iter().all(|demand| demand.range.matches(&candidate.version));
            if !fits || candidate.obstacle.is_some() {
                continue;
            }
            self.count_try()?;
            self.chosen.insert(name.clone(), candidate);
            let dead_end = match self.check_needs_of(&name) {
                None => self.extend()?,
                dead_end => dead_end,
            };
            let Some(mut culprits) = dead_end else { return Ok(None) };
            self.chosen.remove(&name);
            if !culprits.remove(&name) {
                return Ok(Some(culprits));
            }
            blame.append(&mut culprits);
        }
        self.explain(&name, &demands);
        Ok(Some(blame))
    }

    fn count_try(&mut self) -> Result<()> {
        self.tries += 1;
        if self.chosen.len() >= MAX_PACKAGES {
            return Err(Error::Conflict(format!(
                "That takes more than the limit of {MAX_PACKAGES} packages. Name fewer at once."
            )));
        }
        if self.tries > MAX_TRIES {
            let cure = "These packages' requirements are too tangled to solve. Name exact versions, \
                or fewer packages at once.";
            return Err(Error::Conflict(cure.to_owned()));
        }
        Ok(())
    }

    /// A package that is needed and has no version yet, with the package that needs it.
    fn next_open(&self) -> Option<(String, Option<String>)> {
        let wanted = self.wanted.iter().map(|(name, _)| (name, None));
        let needed = self.chosen.iter().flat_map(|(by, candidate)| {
            candidate.dependencies.keys().map(move |name| (name, Some(by)))
        });
        let (name, by) = wanted.chain(needed).find(|(name, _)| !self.chosen.contains_key(*name))?;
        Some((name.clone(), by.cloned()))
    }

    fn demands_on(&self, name: &str) -> Vec<Demand> {
        let asked = self.wanted.iter().filter(|(wanted, _)| wanted == name).map(|(_, range)| {
            let words = match *range == VersionReq::STAR {
                true => "you asked for any release".to_owned(),
                false => format!("you asked for {range}"),
            };
            Demand { by: None, range: range.clone(), words }
        });
        let needed = self.chosen.iter().filter_map(|(by, candidate)| candidate.demand_on(name, by));
        asked.chain(needed).collect()
    }

    /// Whether a package's needs agree with the versions already chosen.
    fn check_needs_of(&mut self, name: &str) -> Blame {
        let unmet = self.unmet_need(&self.chosen[name])?;
        self.explain(&unmet, &self.demands_on(&unmet));
        Some([name.to_owned(), unmet].into())
    }

    fn check_bystanders(&mut self) -> Blame {
        let mut bystanders =
            self.installed.iter().filter(|(name, _)| !self.chosen.contains_key(*name));
        let (name, bystander, unmet) =
            bystanders.find_map(|(name, it)| Some((name, it, self.unmet_need(it)?)))?;
        let mut demands = self.demands_on(&unmet);
        demands.extend(bystander.demand_on(&unmet, &format!("the installed {name}")));
        self.explain(&unmet, &demands);
        Some([unmet].into())
    }

    fn unmet_need(&self, candidate: &Candidate<S::Payload>) -> Option<String> {
        let mut needs = candidate.dependencies.iter();
        let (name, _) = needs.find(|(name, range)| {
            self.chosen.get(*name).is_some_and(|chosen| !range.matches(&chosen.version))
        })?;
        Some(name.clone())
    }

    fn explain(&mut self, name: &str, demands: &[Demand]) {
        let candidates = &self.known[name];
        let fits = |version| demands.iter().all(|demand| demand.range.matches(version));
        // While some version would do, this is a wrong turn and not yet a conflict.
        let is_soluble = candidates.iter().any(|it| it.obstacle.is_none() && fits(&it.version));
        if self.explanation.is_some() || is_soluble {
            return;
        }
        let demands = demands.iter().map(|it| it.words.as_str()).collect::<Vec<_>>().join(", and ");
        let mut versions: Vec<_> = candidates.iter().collect();
        versions.sort_by_key(|it| std::cmp::Reverse((fits(&it.version), &it.version)));
        let versions = versions.iter().take(8).map(|it| match &it.obstacle {
            Some(obstacle) => format!("{} ({obstacle})", it.version),
            None if !it.version.pre.is_empty() => {
                format!("{0} (a pre-release, which {name}@{0} asks for)", it.version)
            }
            None => it.version.to_string(),
        });
        self.explanation = Some(match versions.collect::<Vec<_>>().join(", ") {
            none if none.is_empty() => format!(
                "No registry of this home has {name}: {demands}. Add the registry that has it with \
                 `jarvis pantry registry add`."
            ),
            versions => format!(
                "No version of {name} fits: {demands}. There is {versions}. Ask for other versions, \
                 or update or remove the package that stands in the way."
            ),
        });
    }
}
