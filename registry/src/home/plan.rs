//! A change that has been worked out and not yet made, so that the user can be asked first.

use jarvis_types::{Grant, Manifest, SettingSpec};
use semver::Version;

use super::origin::{Kinship, check_unchanged};
use super::state::{Choices, State, Subscription};
use super::{Pantry, Source, consistency};
use crate::{Error, Package, RegistryInfo, ReleaseNote, Result};

/// The checks that need the sandbox or the router. An error is whole sentences for the user.
pub trait Inspector {
    /// Before installing: the component loads, its imports stay within the manifest, it describes
    /// the commands in `commands.json`, and the sentences parse.
    fn check(&self, package: &Package) -> Result<(), String>;

    /// Before publishing, after `check`: it starts with no network and routes its own examples.
    fn rehearse(&self, package: &Package) -> Result<(), String>;
}

#[derive(Debug, Clone, Default)]
pub struct Plan {
    pub steps: Vec<Step>,
    /// Packages that go, because a lock file doesn't list them. Their data stays.
    pub removals: Vec<String>,
    /// What the user should know, such as why a package was held back.
    pub notes: Vec<String>,
    /// Registries that a lock file brings with it.
    pub registries: Vec<RegistryInfo>,
    pub(crate) choices: Vec<(String, Choices)>,
}

/// One package to put in place.
#[derive(Debug, Clone)]
pub struct Step {
    pub package: Package,
    pub source: Source,
    pub replaces: Option<Version>,
    /// What it wants that the user has not agreed to yet.
    pub asks: Vec<Grant>,
    /// Where the name came from before, if that differs: this package gets that one's data.
    pub inherits_from: Option<Source>,
    /// The registry's owner gave the name from one key to another, and this step crosses over.
    pub key_replaced: bool,
    /// Of the versions after the one that it replaces, up to its own. Newest first.
    pub release_notes: Vec<ReleaseNote>,
    /// The registry's owner vouches for this version.
    pub verified: bool,
    /// The digest that was installed when the plan was made.
    expected: Option<String>,
}

impl Plan {
    pub fn needs_consent(&self) -> bool {
        !self.removals.is_empty()
            || !self.registries.is_empty()
            || self.steps.iter().any(Step::needs_consent)
    }

    pub fn is_empty(&self) -> bool {
        self.steps.is_empty() && self.choices.is_empty() && !self.needs_consent()
    }
}

impl Step {
    pub fn needs_consent(&self) -> bool {
        let gets_settings =
            self.inherits_from.is_some() && !self.package.manifest().settings.is_empty();
        gets_settings || self.key_replaced || !self.asks.is_empty()
    }
}

impl Pantry {
    pub(crate) fn step(&self, state: &State, package: Package, source: Source) -> Result<Step> {
        package.check_compatible()?;
        self.check_origin(state, &package, &source)?;
        check_unchanged(state, &package, &source)?;
        let (name, manifest) = (package.name(), package.manifest());
        let current = state.packages.get(name).map(|record| &record.current);
        let heritage = state.heritage.get(name);
        let kinship = |earlier: &Source| self.kinship(state, name, earlier, &source);
        let last = heritage.map(|heritage| &heritage.last);
        let signed_last = last.filter(|last| matches!(last, Source::Registry { .. }));

        // Consent was given to a package from one source, and doesn't pass to another's.
        let agreed =
            current.filter(|it| kinship(&it.source) == Kinship::Same).and_then(|current| {
                if current.digest == package.digest() {
                    return Some(manifest.clone());
                }
                self.stored(name, current).manifest().ok()
            });
        let agreed = agreed.map(|manifest| manifest.permissions).unwrap_or_default();
        let mut asks = manifest.permissions.added_since(&agreed);
        asks.extend(heritage.map(|it| secrets_loosened(&it.secrets, manifest)).unwrap_or_default());
        let release_notes = current.map(|current| {
            let mut notes = self.release_notes(state, &package, &source);
            notes.retain(|it| it.version > current.version && it.version <= *package.version());
            notes
        });
        Ok(Step {
            replaces: current.map(|current| current.version.clone()),
            expected: current.map(|current| current.digest.clone()),
            inherits_from: last.filter(|last| kinship(last) != Kinship::Same).cloned(),
            key_replaced: signed_last.or(state.origin(name)).map(kinship)
                == Some(Kinship::Replaced),
            release_notes: release_notes.unwrap_or_default(),
            verified: false,
            asks,
            package,
            source,
        })
    }

    /// Plans going back to the edition that the current one replaced.
    pub fn plan_rollback(&self, name: &str) -> Result<Plan> {
        let state = self.state()?;
        let previous = state.record(name)?.previous.as_ref().ok_or_else(|| {
            Error::NotFound(format!(
                "{name} has not been updated, so there is nothing to go back to. For an older \
                 version, run `jarvis pantry install {name}@VERSION`."
            ))
        })?;
        let step =
            self.step(&state, self.stored(name, previous).package()?, previous.source.clone())?;
        Ok(Plan { steps: vec![step], ..Plan::default() })
    }

    /// Makes the whole change or none of it. The caller has the user's consent, if it is needed.
    pub fn apply(&self, plan: &Plan, inspector: &dyn Inspector) -> Result<()> {
        // Compiling takes seconds, so it happens before the lock is taken.
        for Step { package, .. } in &plan.steps {
            inspector.check(package).map_err(|cause| package.failed(cause))?;
        }
        self.change(|state| {
            for RegistryInfo { name, url, owner } in &plan.registries {
                state.subscribe(name, &Subscription { url: url.clone(), owner: *owner })?;
            }
            for Step { package, source, expected, .. } in &plan.steps {
                let found = state.packages.get(package.name()).map(|it| it.current.digest.as_str());
                if found != expected.as_deref() && found != Some(package.digest()) {
                    return Err(Error::Overtaken(package.name().to_owned()));
                }
                self.check_origin(state, package, source)?;
                self.follow_key(state, package.name(), source);
                self.admit(state, package, source)?;
            }
            plan.removals.iter().for_each(|name| state.leave(name));
            for (name, choices) in &plan.choices {
                *state.choices(name)? = choices.clone();
            }
            let installed = plan.steps.iter().map(|step| step.package.name());
            let others = plan.removals.iter().chain(plan.choices.iter().map(|(name, _)| name));
            installed
                .chain(others.map(String::as_str))
                .try_for_each(|name| consistency::check(state, name))
        })
    }

    /// The one way in, for bundled packages too.
    pub(super) fn admit(
        &self,
        state: &mut State,
        package: &Package,
        source: &Source,
    ) -> Result<()> {
        self.store().put(package)?;
        state.enter(package, source);
        Ok(())
    }
}

/// The ways in which a manifest guards a secret less than it was last guarded under this name.
fn secrets_loosened(earlier: &[SettingSpec], manifest: &Manifest) -> Vec<Grant> {
    let mut settings = earlier.to_vec();
    settings.retain(|setting| manifest.setting(&setting.key).is_some());
    let earlier = Manifest { settings, ..manifest.clone() };
    let mut grants = manifest.secrets_widened_since(&earlier);
    for SettingSpec { key, .. } in earlier.settings.iter().filter(|setting| !setting.is_sealed()) {
        if manifest.setting(key).is_some_and(|setting| !setting.is_sensitive()) {
            grants.push(Grant {
                id: format!("secret:{key}"),
                description: format!("Show your secret {key} in lists, logs and history"),
                manifest_line: "sensitive = false".to_owned(),
            });
        }
    }
    grants
}
