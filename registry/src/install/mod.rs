//! Turning what the user asks for into a [`Plan`], from the registries as last fetched.

mod lock_file;
mod planner;
mod resolve;
mod shelves;
mod want;

use std::path::Path;

pub use lock_file::LockFile;
use planner::Planner;
use semver::{Comparator, Op, Version, VersionReq};
pub use shelves::Offer;
pub use want::Want;

use crate::home::state::{Record, State};
use crate::{Error, Package, Pantry, Plan, Result, Source, Step};

impl Pantry {
    /// Plans the newest versions that fit, with what they need. A damaged package is mended.
    pub fn plan_install(&self, wants: &[Want], registry: Option<&str>) -> Result<Plan> {
        let mut planner = Planner::new(self)?;
        for Want { name, range } in wants {
            let offers = self.find_offers(&planner.state, name, registry, None)?;
            let current = planner.state.packages.get(name).map(|record| &record.current);
            let current = current.filter(|it| !matches!(it.source, Source::Local { .. }));
            if offers.is_empty() && current.is_none() {
                return Err(self.unknown(name));
            }
            let newer = current.map(|current| compared(Op::GreaterEq, &current.version));
            planner.want(name, range.clone().or(newer).unwrap_or_default(), offers);
        }
        planner.plan()
    }

    pub fn plan_local(&self, folder: &Path) -> Result<Plan> {
        let offer = local_offer(folder)?;
        let name = self.unwrap_offer(&offer)?.name().to_owned();
        let mut planner = Planner::new(self)?;
        planner.want(&name, compared(Op::Exact, &offer.version), vec![offer]);
        planner.plan()
    }

    /// Plans the newest versions of these packages or, with no names, of all that can be updated.
    pub fn plan_update(&self, names: &[String]) -> Result<Plan> {
        let mut planner = Planner::new(self)?;
        let all: Vec<_> = planner.state.packages.keys().cloned().collect();
        for name in if names.is_empty() { &all } else { names } {
            let current = &planner.state.record(name)?.current;
            let newer = compared(Op::GreaterEq, &current.version);
            if let Source::Local { folder } = &current.source {
                planner.notes.push(format!(
                    "{name} came from a folder. To update it, run `jarvis pantry install --local {}`.",
                    folder.display()
                ));
                continue;
            }
            match self.find_offers(&planner.state, name, None, None) {
                Ok(offers) => planner.want(name, newer, offers),
                Err(error) if names.is_empty() => {
                    planner.notes.push(format!("{name} was not updated. {error}"));
                }
                Err(error) => return Err(error),
            }
        }
        planner.plan()
    }

    fn step_for(&self, state: &State, offer: &Offer) -> Result<Step> {
        let mut step = self.step(state, self.unwrap_offer(offer)?, offer.source.clone())?;
        step.verified = offer.verified;
        Ok(step)
    }

    fn is_intact(&self, name: &str, record: &Record) -> bool {
        self.stored(name, &record.current).package().is_ok()
    }
}

fn local_offer(folder: &Path) -> Result<Offer> {
    let package = Package::from_folder(folder)?;
    let folder = folder.canonicalize().map_err(Error::io("find", folder))?;
    Ok(Offer::at_hand(package, Source::Local { folder }))
}

fn compared(op: Op, version: &Version) -> VersionReq {
    let Version { major, minor, patch, pre, .. } = version.clone();
    [Comparator { op, major, minor: Some(minor), patch: Some(patch), pre }].into_iter().collect()
}
