//! Which source a name belongs to, and the versions that it offers.

use std::collections::BTreeMap;

use semver::{Version, VersionReq};
use serde::Serialize;

use crate::home::state::State;
use crate::home::takeover;
use crate::index::records::{Mark, Release};
use crate::package::component::incompatibility;
use crate::{Error, Package, Pantry, Result, Source};

/// One version that a source has.
#[derive(Debug, Clone, Serialize)]
pub struct Offer {
    pub version: Version,
    pub source: Source,
    pub yanked: bool,
    pub verified: bool,
    /// Why this host cannot run it.
    pub incompatible: Option<String>,
    pub digest: String,
    #[serde(skip)]
    pub(crate) dependencies: BTreeMap<String, VersionReq>,
    #[serde(skip)]
    goods: Goods,
}

#[derive(Debug, Clone)]
enum Goods {
    AtHand(Package),
    Published { url: String, release: Box<Release> },
}

impl Offer {
    pub(crate) fn at_hand(package: Package, source: Source) -> Self {
        Self {
            version: package.version().clone(),
            source,
            yanked: false,
            verified: false,
            incompatible: None,
            digest: package.digest().to_owned(),
            dependencies: package.manifest().dependencies.clone(),
            goods: Goods::AtHand(package),
        }
    }
}

impl Pantry {
    /// The versions of a package that this home could take, newest first.
    pub fn offers(&self, name: &str, registry: Option<&str>) -> Result<Vec<Offer>> {
        let offers = self.find_offers(&self.state()?, name, registry, None)?;
        if offers.is_empty() { Err(self.unknown(name)) } else { Ok(offers) }
    }

    /// The package itself, checked against its signature.
    pub fn unwrap_offer(&self, offer: &Offer) -> Result<Package> {
        match &offer.goods {
            Goods::AtHand(package) => Ok(package.clone()),
            Goods::Published { url, release } => self.mirror(url)?.index()?.package(release),
        }
    }

    /// Whether the name is one of Jarvis's own here, so that no registry need be fetched for it.
    pub fn is_bundled(&self, name: &str) -> Result<bool> {
        Ok(self.belongs_to_bundle(&self.state()?, name))
    }

    fn belongs_to_bundle(&self, state: &State, name: &str) -> bool {
        self.bundle.has(name) && state.origin(name).is_none_or(|origin| *origin == Source::Bundled)
    }

    /// `named` is the user's choice of registry. `near` breaks a tie: it is where the package that
    /// needs this one comes from.
    pub(super) fn find_offers(
        &self,
        state: &State,
        name: &str,
        named: Option<&str>,
        near: Option<&Source>,
    ) -> Result<Vec<Offer>> {
        match (state.origin(name), named) {
            (Some(origin), Some(named)) if !origin.is_shelf(Some(named)) => {
                return Err(takeover(name, origin, named));
            }
            (_, Some(named)) => return self.published(state, named, name),
            (Some(Source::Registry { name: pinned, .. }), None) => {
                return self.published(state, pinned, name);
            }
            _ if self.belongs_to_bundle(state, name) => return self.bundled(name),
            _ => {}
        }
        let mut found = BTreeMap::new();
        for registry in state.registries.keys() {
            found.insert(registry.as_str(), self.published(state, registry, name)?);
        }
        found.retain(|_, offers| !offers.is_empty());
        if let Some(Source::Registry { name: near, .. }) = near
            && let Some(offers) = found.remove(near.as_str())
        {
            return Ok(offers);
        }
        if found.len() > 1 {
            return Err(Error::Conflict(format!(
                "Several registries have a package named {name}: {}. Choose one with \
                 `jarvis pantry install {name} --registry NAME`.",
                Vec::from_iter(found.into_keys()).join(", ")
            )));
        }
        Ok(found.into_values().next().unwrap_or_default())
    }

    pub(super) fn bundled(&self, name: &str) -> Result<Vec<Offer>> {
        let package = self.bundle.package(name).transpose()?;
        Ok(package.map(|package| Offer::at_hand(package, Source::Bundled)).into_iter().collect())
    }

    pub(super) fn published(
        &self,
        state: &State,
        registry: &str,
        name: &str,
    ) -> Result<Vec<Offer>> {
        let url = &state.subscription(registry)?.url;
        let mirror = self.mirror(url)?;
        let index = mirror.index()?;
        let offers = index.releases(name).map(|release| Offer {
            version: release.version.clone(),
            source: Source::Registry { name: registry.to_owned(), publisher: release.publisher },
            yanked: index.is_marked(&release, Mark::Yanked),
            verified: index.is_marked(&release, Mark::Verified),
            incompatible: incompatibility(release.jarvis.as_ref(), release.wit.as_ref()),
            digest: release.digest.clone(),
            dependencies: release.dependencies.clone(),
            goods: Goods::Published { url: url.clone(), release: Box::new(release) },
        });
        Ok(offers.collect())
    }

    pub(super) fn unknown(&self, name: &str) -> Error {
        let similar = self.search(name, 1).unwrap_or_default();
        let cure = match similar.first().filter(|hit| hit.name != name) {
            Some(hit) => format!("Did you mean {}?", hit.name),
            None => "Look with `jarvis pantry search`, or add its registry with \
                `jarvis pantry registry add`."
                .to_owned(),
        };
        Error::NotFound(format!("No package named {name} was found. {cure}"))
    }
}
