//! The registries that a home takes packages from.

use serde::Serialize;

use crate::git::{Address, Progress};
use crate::home::state::{State, Subscription};
use crate::search::catalog;
use crate::{Error, Pantry, PublicKey, Result, check_name};

#[derive(Debug, Clone, Serialize)]
pub struct RegistryInfo {
    pub name: String,
    pub url: String,
    pub owner: PublicKey,
}

impl State {
    pub(crate) fn subscription(&self, name: &str) -> Result<&Subscription> {
        self.registries.get(name).ok_or_else(|| {
            Error::NotFound(format!(
                "This home has no registry named {name}. Add it with \
                 `jarvis pantry registry add {name} URL`."
            ))
        })
    }

    pub(crate) fn subscribe(&mut self, name: &str, subscription: &Subscription) -> Result<()> {
        self.check_unsubscribed(name, &subscription.url)?;
        self.registries.insert(name.to_owned(), subscription.clone());
        Ok(())
    }

    /// Adding the same registry under the same name again is harmless.
    fn check_unsubscribed(&self, name: &str, url: &str) -> Result<()> {
        check_name(name).map_err(|cause| Error::Invalid(format!("{cause}.")))?;
        let mut known = self.registries.iter();
        known.find(|(other, it)| (*other == name) != (it.url == url)).map_or(
            Ok(()),
            |(other, it)| {
                Err(Error::Conflict(format!(
                    "This home already has the registry {other}, at {}. To replace it, first run \
                 `jarvis pantry registry remove {other}`.",
                    it.url
                )))
            },
        )
    }
}

impl Pantry {
    pub fn registries(&self) -> Result<Vec<RegistryInfo>> {
        let registries = self.state()?.registries.into_iter();
        Ok(registries
            .map(|(name, it)| RegistryInfo { name, url: it.url, owner: it.owner })
            .collect())
    }

    /// Fetches the registry and remembers its owner's key, which must be `owner` if that is given.
    pub fn add_registry(
        &self,
        name: &str,
        address: &str,
        owner: Option<PublicKey>,
        report: &mut dyn FnMut(Progress),
    ) -> Result<RegistryInfo> {
        let url = Address::parse(address)?.into_url();
        let state = self.state()?;
        state.check_unsubscribed(name, &url)?;
        if !state.registries.contains_key(name) {
            self.discard_mirror(&url)?;
        }
        self.fetch(&url, owner, report)?;
        let owner = self.mirror(&url)?.index()?.owner;
        self.change(|state| state.subscribe(name, &Subscription { url: url.clone(), owner }))?;
        Ok(RegistryInfo { name: name.to_owned(), url, owner })
    }

    /// Packages that came from it stay installed.
    pub fn remove_registry(&self, name: &str) -> Result<()> {
        let url = self.change(|state| {
            let Subscription { url, owner } = state.subscription(name)?.clone();
            state.registries.remove(name);
            for heritage in state.heritage.values_mut() {
                if heritage.origin.as_ref().is_some_and(|origin| origin.is_shelf(Some(name))) {
                    heritage.owner.get_or_insert(owner);
                }
            }
            Ok(url)
        })?;
        self.discard_mirror(&url)
    }

    /// Fetches what has changed, and returns how much that was. After a failure the last good copy
    /// stays in use.
    pub fn refresh(&self, name: &str, report: &mut dyn FnMut(Progress)) -> Result<Progress> {
        let state = self.state()?;
        let Subscription { url, owner } = state.subscription(name)?;
        self.fetch(url, Some(*owner), report)
    }

    pub(crate) fn fetch(
        &self,
        url: &str,
        owner: Option<PublicKey>,
        report: &mut dyn FnMut(Progress),
    ) -> Result<Progress> {
        let mirror = self.mirror(url)?;
        let fetched = mirror.refresh(owner, report)?;
        catalog::load(&mirror)?;
        Ok(fetched.transferred)
    }
}
