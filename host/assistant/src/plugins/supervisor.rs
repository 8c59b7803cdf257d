//! What surrounds every call into a plugin: its settings, its first run, and its record of faults.

use std::sync::Arc;

use jarvis_sandbox::Services;
use jarvis_store::{Denial, Health, now_ms};
use jarvis_types::{DeviceAccess, Kind, PluginError};

use super::services::HostServices;
use super::{Loaded, Scene, not_installed};
use crate::assistant::RUNTIME;
use crate::error::for_plugin;
use crate::{Assistant, Result, wording};

const FAULTS_TO_SET_ASIDE: u32 = 5;
/// After this long a plugin that was set aside gets one more try.
const SET_ASIDE_MS: i64 = 15 * 60_000;

impl Scene {
    /// Makes one call, unless the plugin is set aside or lacks a setting.
    pub async fn call<T, F>(
        self: &Arc<Self>,
        loaded: &Loaded,
        call: impl FnOnce(Arc<dyn Services>) -> F,
    ) -> Result<T, PluginError>
    where
        F: Future<Output = Result<T, jarvis_sandbox::Error>>,
    {
        self.supervise(loaded, call, true).await
    }

    /// The same for a hook, whose success does not make up for a command's faults.
    pub async fn call_hook<T, F>(
        self: &Arc<Self>,
        loaded: &Loaded,
        call: impl FnOnce(Arc<dyn Services>) -> F,
    ) -> Result<T, PluginError>
    where
        F: Future<Output = Result<T, jarvis_sandbox::Error>>,
    {
        self.supervise(loaded, call, false).await
    }

    async fn supervise<T, F>(
        self: &Arc<Self>,
        loaded: &Loaded,
        call: impl FnOnce(Arc<dyn Services>) -> F,
        success_clears_faults: bool,
    ) -> Result<T, PluginError>
    where
        F: Future<Output = Result<T, jarvis_sandbox::Error>>,
    {
        let (name, digest) = (loaded.name(), &loaded.installed.digest);
        let assistant = &self.assistant;
        let health = assistant.store.health(name, digest).map_err(for_plugin)?;
        if let Some(notice) = notice(name, &health) {
            return Err(PluginError::failed(notice));
        }
        let missing = assistant.missing_settings(&loaded.installed.manifest, self.room.as_deref());
        let missing = missing.map_err(for_plugin)?;
        if let Some(oauth) = &loaded.installed.manifest.oauth
            && missing.iter().any(|setting| setting.key == oauth.token_setting)
        {
            return Err(PluginError::new("needs-setup", wording::needs_sign_in(&oauth.provider)));
        }
        if !missing.is_empty() {
            return Err(PluginError::new("needs-setup", wording::needs_settings(name, &missing)));
        }
        if loaded.installed.granted.devices != DeviceAccess::None {
            self.compile_drivers(&[Kind::DeviceManager, Kind::DeviceProtocol]).await;
        } else if loaded.installed.granted.protocols {
            self.compile_drivers(&[Kind::DeviceProtocol]).await;
        }

        let services: Arc<dyn Services> = Arc::new(HostServices::new(self.clone(), name));
        let record = |change: &dyn Fn(&mut Health)| {
            let changed = assistant.store.change_health(name, digest, change);
            changed.inspect_err(|error| log::warn!("{error}")).unwrap_or_default()
        };
        let outcome = async {
            if !health.initialized {
                let _alone = loaded.initializing.lock().await;
                if !assistant.store.health(name, digest).is_ok_and(|health| health.initialized) {
                    loaded.plugin.initialize(services.clone()).await?;
                    record(&|health| health.initialized = true);
                }
            }
            call(services).await
        };
        match outcome.await {
            Err(fault) if fault.is_fault() => {
                let mut error = PluginError::from(fault);
                let health = record(&|health| {
                    health.faults += 1;
                    health.last_fault = Some(error.message.clone());
                    health.last_fault_at = Some(now_ms());
                });
                if let Some(notice) = notice(name, &health) {
                    error.message = format!("{} {notice}", error.message);
                }
                Err(error)
            }
            outcome => {
                if success_clears_faults && health.faults > 0 && outcome.is_ok() {
                    record(&|health| health.faults = 0);
                }
                outcome.map_err(PluginError::from)
            }
        }
    }

    /// Compiling a manager or protocol for the first time must not count against its caller's
    /// deadline. A failure here shows again when that plugin is called.
    pub async fn compile_drivers(&self, kinds: &[Kind]) {
        let mut drivers: Vec<&Loaded> = Vec::new();
        kinds.iter().for_each(|&kind| drivers.extend(self.catalog.of_kind(kind)));
        for driver in drivers {
            driver.plugin.precompile().await.ok();
        }
    }
}

fn notice(package: &str, health: &Health) -> Option<String> {
    let is_recent = health.last_fault_at.is_some_and(|at| (now_ms() - at).abs() < SET_ASIDE_MS);
    (health.faults >= FAULTS_TO_SET_ASIDE && is_recent)
        .then(|| wording::set_aside(package, health.faults))
}

impl Assistant {
    /// If the package is set aside, its last fault and what to do.
    pub fn set_aside(&self, package: &str) -> Result<Option<String>> {
        let snapshot = self.pantry.snapshot()?;
        let Some(installed) = snapshot.get(package) else { return Ok(None) };
        let health = self.store.health(package, &installed.digest)?;
        let last_fault = health.last_fault.as_deref().unwrap_or_default();
        Ok(notice(package, &health).map(|notice| format!("{last_fault} {notice}")))
    }

    /// Lets a package that was set aside run again.
    pub fn forgive(&self, package: &str) -> Result<()> {
        let snapshot = self.pantry.snapshot()?;
        let installed = snapshot.get(package).ok_or_else(|| not_installed(package))?;
        if self.store.health(package, &installed.digest)?.faults > 0 {
            self.store.change_health(package, &installed.digest, |health| health.faults = 0)?;
        }
        Ok(())
    }

    /// Newest first.
    pub fn denials(&self, package: &str) -> Result<Vec<Denial>> {
        Ok(self.store.denials(package)?)
    }

    /// Deletes all that a package has stored, its secrets included.
    pub fn purge(&self, package: &str) -> Result<()> {
        Ok(self.store.purge(package)?)
    }

    /// Compiles every plugin now instead of at its first call. Returns the failures.
    pub fn compile_plugins(&self) -> Result<Vec<String>> {
        let catalog = self.catalog()?;
        let compile = |loaded: &Loaded| RUNTIME.block_on(loaded.plugin.precompile()).err();
        let failures =
            catalog.plugins().filter_map(compile).map(|error| error.to_string()).collect();
        self.drop_unused_code()?;
        Ok(failures)
    }

    /// Otherwise every update, and every build of a plugin, would leave a megabyte behind.
    pub(super) fn drop_unused_code(&self) -> Result<()> {
        let packages = self.pantry.snapshot()?.packages;
        self.sandbox.prune_cache(packages.iter().filter_map(|it| it.component_digest.as_deref()));
        Ok(())
    }
}
