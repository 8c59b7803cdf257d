//! Making a package ready for its first sentence: its examples learned, and its values given.

use std::collections::HashMap;
use std::fs::File;
use std::sync::Arc;
use std::time::{Duration, Instant};

use jarvis_sandbox::capabilities::values;
use jarvis_types::Door;

use crate::devices::Devices;
use crate::error::{Error, Result};
use crate::home::Home;
use crate::plugins::{Catalog, Loaded, Plugins};
use crate::runtime::RUNTIME;
use crate::settings::Settings;
use crate::turn::Turns;

/// Keeps a verb and a running host from both initializing a package.
const LOCK: &str = ".primer.lock";
/// After a failure. It doubles with each further one.
const FIRST_PAUSE: Duration = Duration::from_secs(15);
const LONGEST_PAUSE: Duration = Duration::from_secs(3600);

pub struct Primer {
    pub(crate) home: Arc<Home>,
    pub(crate) settings: Arc<Settings>,
    pub(crate) plugins: Arc<Plugins>,
    pub(crate) devices: Arc<Devices>,
    pub(crate) turns: Arc<Turns>,
}

impl Primer {
    /// For a package that was installed, updated or enabled. A failure is only logged.
    pub fn package_changed(&self, package: &str) {
        // Without an embedding model there is nothing to keep.
        let learn = |catalog: Arc<Catalog>| {
            catalog.vocabulary.prepare(|source| source == package, &*self.turns.embeddings)
        };
        self.plugins.catalog().map(learn).ok();
        self.prime(package, false).unwrap_or_else(|error| warn(package, &error));
    }

    /// The same, but it runs again, since its values may depend on the setting.
    pub fn setting_changed(&self, package: &str) {
        self.prime(package, true).unwrap_or_else(|error| warn(package, &error));
    }

    fn prime(&self, package: &str, again: bool) -> Result<()> {
        let (store, catalog) = (&self.home.store, self.plugins.catalog()?);
        let Some(loaded) = catalog.plugin(package) else { return Ok(()) };
        if gives_values(loaded)? {
            return self.initialize(loaded, again);
        }
        // This version could never replace what an earlier one gave.
        let mut lists = store.value_lists()?.into_iter().filter(|list| list.package == package);
        Ok(lists.try_for_each(|list| store.replace_values(package, &list.name, &[]))?)
    }

    fn initialize(&self, loaded: &Loaded, again: bool) -> Result<()> {
        let path = self.home.paths.home.join(LOCK);
        let lock = File::create(&path).and_then(|file| file.lock().map(|()| file));
        let _alone = lock.map_err(|error| Error::file(&path, error))?;
        if again {
            let (store, digest) = (&self.home.store, &loaded.installed.digest);
            store.change_health(loaded.name(), digest, |health| health.initialized = false)?;
        }
        if self.is_owed(loaded)? {
            let dispatcher = self.devices.dispatcher(self.home.own_origin(Door::Host))?;
            // Any call runs `initialize` first.
            RUNTIME.block_on(dispatcher.call_unattended(loaded, |_| async { Ok(()) }))?;
            self.turns.take_submitted(&dispatcher.caller);
        }
        Ok(())
    }

    fn is_owed(&self, loaded: &Loaded) -> Result<bool> {
        let (installed, origin) = (&loaded.installed, self.home.own_origin(Door::Host));
        Ok(!self.home.store.health(loaded.name(), &installed.digest)?.initialized
            && !self.settings.places(&installed.manifest, &origin)?.is_empty())
    }
}

fn gives_values(loaded: &Loaded) -> Result<bool> {
    Ok(loaded.installed.component()?.is_some_and(|component| values::is_imported_by(&component)))
}

fn warn(package: &str, error: &Error) {
    log::warn!("{package} could not give its values, and will be asked again. {error}");
}

/// A running host's part: packages that failed, or were set up in some other way.
#[derive(Default)]
pub(super) struct PrimerWatch {
    /// By package digest. `None` for one that gives no values.
    retries: HashMap<String, Option<Retry>>,
}

struct Retry {
    at: Instant,
    pause: Duration,
}

impl PrimerWatch {
    pub fn tick(&mut self, primer: &Primer) -> Result<()> {
        let (catalog, mut earlier) = (primer.plugins.catalog()?, std::mem::take(&mut self.retries));
        let at_once = || Retry { at: Instant::now(), pause: FIRST_PAUSE };
        for loaded in catalog.plugins() {
            let digest = &loaded.installed.digest;
            let (digest, mut retry) = earlier.remove_entry(digest).unwrap_or_else(|| {
                (digest.clone(), gives_values(loaded).is_ok_and(|gives| gives).then(at_once))
            });
            if let Some(retry) = retry.as_mut().filter(|retry| retry.at <= Instant::now())
                && primer.is_owed(loaded).is_ok_and(|is_owed| is_owed)
            {
                *retry = match primer.initialize(loaded, false) {
                    Ok(()) => at_once(),
                    Err(error) => {
                        warn(loaded.name(), &error);
                        let pause = (retry.pause * 2).min(LONGEST_PAUSE);
                        Retry { at: Instant::now() + retry.pause, pause }
                    }
                };
            }
            self.retries.insert(digest, retry);
        }
        primer.plugins.lists.current(&catalog).iter().for_each(|list| list.prepare());
        Ok(())
    }
}
