//! The host's side of each capability. The sandbox has already checked the grant.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use jarvis_language::Cancel;
use jarvis_sandbox::{Discoveries, Pending, Served, Services};
use jarvis_store::{SettingId, now_ms};
use jarvis_types::{
    Action, Alert, ChatMessage, Device, Job, Kind, Outcome, PluginError, Scope, SettingSpec,
};
use serde_json::Value;

use super::Catalog;
use crate::assistant::lock;
use crate::devices::Household;
use crate::error::for_plugin;
use crate::turn::Dialogue;
use crate::{Assistant, Event, Result};

const MAX_SUBMITTED: usize = 16;

/// The circumstances that the calls of one turn, job or scan share.
pub(crate) struct Scene {
    pub assistant: Assistant,
    pub catalog: Arc<Catalog>,
    pub household: Arc<Household>,
    pub room: Option<String>,
    pub cancel: Cancel,
    /// Present when someone is waiting for a reply.
    pub dialogue: Option<Arc<Dialogue>>,
    /// Sentences and their rooms, queued by plugins for turns of their own.
    pub submitted: Mutex<Vec<(String, Option<String>)>>,
    /// A command has asked to be woken later.
    pub has_scheduled: AtomicBool,
}

impl Assistant {
    pub(crate) fn scene(
        &self,
        catalog: Arc<Catalog>,
        household: Arc<Household>,
        room: Option<String>,
    ) -> Scene {
        Scene {
            assistant: self.clone(),
            catalog,
            household,
            room: room.filter(|room| !room.trim().is_empty()).or_else(|| self.config.room.clone()),
            cancel: Cancel::new(),
            dialogue: None,
            submitted: Mutex::default(),
            has_scheduled: AtomicBool::default(),
        }
    }

    pub(crate) fn current_scene(&self, room: Option<String>) -> Result<Scene> {
        let catalog = self.catalog()?;
        let household = self.household_with(&catalog)?;
        Ok(self.scene(catalog, household, room))
    }
}

pub(super) struct HostServices {
    scene: Arc<Scene>,
    package: String,
}

impl HostServices {
    pub fn new(scene: Arc<Scene>, package: &str) -> Self {
        Self { scene, package: package.to_owned() }
    }

    fn store(&self) -> &jarvis_store::Store {
        &self.scene.assistant.store
    }

    fn send(&self, event: &Event) {
        self.scene.assistant.events.send(event);
    }

    fn on_blocking_thread(
        &self,
        work: impl FnOnce(&Scene, &Cancel) -> Result<String> + Send + 'static,
    ) -> Pending<'_, String> {
        Box::pin(async move {
            // The plugin's deadline drops this call, which must stop the model.
            let cancel = Cancel::new();
            let _guard = cancel.on_drop();
            let (scene, theirs) = (self.scene.clone(), cancel.clone());
            let mut task = tokio::task::spawn_blocking(move || work(&scene, &theirs));
            loop {
                if self.scene.cancel.is_cancelled() {
                    cancel.cancel();
                }
                let pause = std::time::Duration::from_millis(20);
                if let Ok(outcome) = tokio::time::timeout(pause, &mut task).await {
                    return outcome
                        .map_err(|error| PluginError::failed(error.to_string()))?
                        .map_err(for_plugin);
                }
            }
        })
    }
}

impl Services for HostServices {
    fn time_zone(&self) -> jiff::tz::TimeZone {
        self.scene.assistant.config.zone()
    }

    fn log(&self, level: log::Level, message: &str) {
        log::log!(target: "plugin", level, "{}: {message}", self.package);
    }

    fn denied(&self, message: &str) {
        if let Err(error) = self.store().record_denial(&self.package, message) {
            log::warn!("{error}");
        }
    }

    fn named_addresses(&self) -> Vec<String> {
        self.store().named_addresses().unwrap_or_default()
    }

    fn storage_get(&self, key: &str) -> Served<Option<Vec<u8>>> {
        self.store().storage_get(&self.package, key).map_err(for_plugin)
    }

    fn storage_set(&self, key: &str, value: &[u8], expires_in_ms: Option<u64>) -> Served<()> {
        let expires = expires_in_ms.map(|ms| now_ms().saturating_add_unsigned(ms));
        self.store().storage_set(&self.package, key, Some(value), expires).map_err(for_plugin)
    }

    fn storage_delete(&self, key: &str) -> Served<()> {
        self.store().storage_set(&self.package, key, None, None).map_err(for_plugin)
    }

    fn storage_keys(&self, prefix: &str) -> Served<Vec<String>> {
        self.store().storage_keys(&self.package, prefix).map_err(for_plugin)
    }

    fn storage_swap(
        &self,
        key: &str,
        expected: Option<&[u8]>,
        value: Option<&[u8]>,
    ) -> Served<bool> {
        self.store().storage_swap(&self.package, key, expected, value).map_err(for_plugin)
    }

    fn setting(&self, spec: &SettingSpec) -> Served<Option<String>> {
        self.scene
            .assistant
            .settings
            .value(&self.package, spec, self.scene.room.as_deref())
            .map_err(for_plugin)
    }

    fn set_setting(&self, spec: &SettingSpec, value: Option<&str>) -> Served<()> {
        let settings = &self.scene.assistant.settings;
        let room = self.scene.room.as_deref().filter(|_| spec.scope == Scope::Room);
        let id = SettingId { package: &self.package, key: &spec.key, room };
        match value {
            Some(value) => settings.set(&self.package, spec, room, value).map_err(for_plugin),
            None => settings.vault.remove(id).map(drop).map_err(for_plugin),
        }
    }

    fn schedule_set(&self, job: Job) -> Served<()> {
        self.store().schedule(&self.package, &job).map_err(for_plugin)?;
        // A driver's housekeeping is nothing that the user is waiting for.
        let own = self.scene.catalog.plugin(&self.package);
        let is_command = own.is_some_and(|own| own.installed.manifest.is(Kind::Command));
        self.scene.has_scheduled.fetch_or(is_command, Ordering::Relaxed);
        self.send(&Event::Scheduled { package: self.package.clone(), at: job.at });
        Ok(())
    }

    fn schedule_cancel(&self, id: &str) -> Served<bool> {
        self.store().cancel_job(&self.package, id).map_err(for_plugin)
    }

    fn schedule_pending(&self) -> Served<Vec<Job>> {
        self.store().jobs(&self.package).map_err(for_plugin)
    }

    fn alert_raise(&self, alert: Alert) -> Served<()> {
        self.scene.assistant.raise_alert(&self.package, alert).map_err(for_plugin)
    }

    fn alert_dismiss(&self, id: &str) -> Served<()> {
        self.scene.assistant.withdraw_alert(&self.package, id).map_err(for_plugin)
    }

    fn alerts_active(&self) -> Served<Vec<Alert>> {
        let active = self.store().alerts().map_err(for_plugin)?;
        Ok(active.into_iter().map(|active| active.alert).collect())
    }

    fn say(&self, text: &str, room: Option<&str>) -> Served<()> {
        self.scene.assistant.announce(room.map(str::to_owned), text.to_owned());
        Ok(())
    }

    fn submit(&self, sentence: &str, room: Option<&str>) -> Served<()> {
        let mut submitted = lock(&self.scene.submitted);
        if submitted.len() >= MAX_SUBMITTED {
            return Err(PluginError::limit(format!(
                "At most {MAX_SUBMITTED} sentences can be queued at once."
            )));
        }
        submitted.push((
            sentence.to_owned(),
            room.map(str::to_owned).or_else(|| self.scene.room.clone()),
        ));
        Ok(())
    }

    fn devices(&self, ids: Option<Vec<String>>) -> Pending<'_, Vec<Device>> {
        let household = &self.scene.household;
        let devices = match ids {
            Some(ids) => ids.iter().filter_map(|id| household.device(id)).cloned().collect(),
            None => household.devices().to_vec(),
        };
        Box::pin(async { Ok(devices) })
    }

    fn drive_devices(&self, ids: Vec<String>, action: Option<Action>) -> Pending<'_, Vec<Outcome>> {
        Box::pin(async move { Ok(self.scene.drive(ids, action).await) })
    }

    fn protocols_discover(&self, at: Option<String>) -> Pending<'_, Discoveries> {
        Box::pin(
            async move { Ok(self.scene.discover_by_protocols(&self.package, at.as_deref()).await) },
        )
    }

    fn protocols_drive(
        &self,
        devices: Vec<Device>,
        action: Option<Action>,
    ) -> Pending<'_, Vec<Outcome>> {
        Box::pin(async move { Ok(self.scene.drive_by_protocols(devices, action).await) })
    }

    fn llm_complete(&self, messages: Vec<ChatMessage>, options: Value) -> Pending<'_, String> {
        self.on_blocking_thread(move |scene, cancel| scene.complete(messages, &options, cancel))
    }

    fn llm_converse(&self, instructions: String, text: String) -> Pending<'_, String> {
        self.on_blocking_thread(move |scene, cancel| scene.converse(&instructions, &text, cancel))
    }
}
