//! Services for a call that is to have none.

use jarvis_types::{Action, Alert, ChatMessage, Device, Job, Outcome, PluginError, SettingSpec};
use serde_json::Value;

use crate::{Discoveries, Pending, Served, Services};

/// Refuses everything, and discards the log.
pub struct NoServices;

fn refused<T>() -> Served<T> {
    Err(PluginError::denied("No capabilities are available during this call."))
}

impl Services for NoServices {
    fn time_zone(&self) -> jiff::tz::TimeZone {
        jiff::tz::TimeZone::UTC
    }

    fn log(&self, _: log::Level, _: &str) {}

    fn denied(&self, _: &str) {}

    fn named_addresses(&self) -> Vec<String> {
        Vec::new()
    }

    fn storage_get(&self, _: &str) -> Served<Option<Vec<u8>>> {
        refused()
    }

    fn storage_set(&self, _: &str, _: &[u8], _: Option<u64>) -> Served<()> {
        refused()
    }

    fn storage_delete(&self, _: &str) -> Served<()> {
        refused()
    }

    fn storage_keys(&self, _: &str) -> Served<Vec<String>> {
        refused()
    }

    fn storage_swap(&self, _: &str, _: Option<&[u8]>, _: Option<&[u8]>) -> Served<bool> {
        refused()
    }

    fn setting(&self, _: &SettingSpec) -> Served<Option<String>> {
        refused()
    }

    fn set_setting(&self, _: &SettingSpec, _: Option<&str>) -> Served<()> {
        refused()
    }

    fn schedule_set(&self, _: Job) -> Served<()> {
        refused()
    }

    fn schedule_cancel(&self, _: &str) -> Served<bool> {
        refused()
    }

    fn schedule_pending(&self) -> Served<Vec<Job>> {
        refused()
    }

    fn alert_raise(&self, _: Alert) -> Served<()> {
        refused()
    }

    fn alert_dismiss(&self, _: &str) -> Served<()> {
        refused()
    }

    fn alerts_active(&self) -> Served<Vec<Alert>> {
        refused()
    }

    fn say(&self, _: &str, _: Option<&str>) -> Served<()> {
        refused()
    }

    fn submit(&self, _: &str, _: Option<&str>) -> Served<()> {
        refused()
    }

    fn devices(&self, _: Option<Vec<String>>) -> Pending<'_, Vec<Device>> {
        Box::pin(async { refused() })
    }

    fn drive_devices(&self, _: Vec<String>, _: Option<Action>) -> Pending<'_, Vec<Outcome>> {
        Box::pin(async { refused() })
    }

    fn protocols_discover(&self, _: Option<String>) -> Pending<'_, Discoveries> {
        Box::pin(async { refused() })
    }

    fn protocols_drive(&self, _: Vec<Device>, _: Option<Action>) -> Pending<'_, Vec<Outcome>> {
        Box::pin(async { refused() })
    }

    fn llm_complete(&self, _: Vec<ChatMessage>, _: Value) -> Pending<'_, String> {
        Box::pin(async { refused() })
    }

    fn llm_converse(&self, _: String, _: String) -> Pending<'_, String> {
        Box::pin(async { refused() })
    }
}
