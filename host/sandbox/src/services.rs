//! What the rest of the host does for a plugin once the sandbox has allowed the call.

use futures_util::future::BoxFuture;
use jarvis_types::{Action, Alert, ChatMessage, Device, Job, Outcome, PluginError, SettingSpec};
use serde_json::Value;

pub type Served<T> = Result<T, PluginError>;
pub type Pending<'a, T> = BoxFuture<'a, Served<T>>;

/// Each protocol's name, and what it found.
pub type Discoveries = Vec<(String, Served<Vec<Device>>)>;

/// Made for one package and one call, so a plugin never names whose data it means.
///
/// The sandbox checks grants and the size of each value before calling. The totals that need the
/// database (stored bytes, jobs, alerts) are the implementation's to limit.
pub trait Services: Send + Sync {
    fn time_zone(&self) -> jiff::tz::TimeZone;
    fn log(&self, level: log::Level, message: &str);
    /// Keeps a denial for `jarvis pantry info`.
    fn denied(&self, message: &str);
    /// Each `host` or `host:port` that the user has asked to scan or pair with. For a driver these
    /// count as the LAN, even on loopback. Never an address that came from a plugin.
    fn named_addresses(&self) -> Vec<String>;

    fn storage_get(&self, key: &str) -> Served<Option<Vec<u8>>>;
    fn storage_set(&self, key: &str, value: &[u8], expires_in_ms: Option<u64>) -> Served<()>;
    fn storage_delete(&self, key: &str) -> Served<()>;
    fn storage_keys(&self, prefix: &str) -> Served<Vec<String>>;
    fn storage_swap(
        &self,
        key: &str,
        expected: Option<&[u8]>,
        value: Option<&[u8]>,
    ) -> Served<bool>;

    /// The real value, even of a sealed secret, or else `spec.default`.
    fn setting(&self, spec: &SettingSpec) -> Served<Option<String>>;
    fn set_setting(&self, spec: &SettingSpec, value: Option<&str>) -> Served<()>;

    fn schedule_set(&self, job: Job) -> Served<()>;
    fn schedule_cancel(&self, id: &str) -> Served<bool>;
    fn schedule_pending(&self) -> Served<Vec<Job>>;

    fn alert_raise(&self, alert: Alert) -> Served<()>;
    fn alert_dismiss(&self, id: &str) -> Served<()>;
    fn alerts_active(&self) -> Served<Vec<Alert>>;
    fn say(&self, text: &str, room: Option<&str>) -> Served<()>;
    fn submit(&self, sentence: &str, room: Option<&str>) -> Served<()>;

    /// The devices with these ids, or all of them.
    fn devices(&self, ids: Option<Vec<String>>) -> Pending<'_, Vec<Device>>;
    /// Does the action, or with none reads the states.
    fn drive_devices(&self, ids: Vec<String>, action: Option<Action>) -> Pending<'_, Vec<Outcome>>;

    fn protocols_discover(&self, at: Option<String>) -> Pending<'_, Discoveries>;
    /// Does the action through each device's protocol, or with none reads the states.
    fn protocols_drive(
        &self,
        devices: Vec<Device>,
        action: Option<Action>,
    ) -> Pending<'_, Vec<Outcome>>;

    fn llm_complete(&self, messages: Vec<ChatMessage>, options: Value) -> Pending<'_, String>;
    fn llm_converse(&self, instructions: String, text: String) -> Pending<'_, String>;
}
