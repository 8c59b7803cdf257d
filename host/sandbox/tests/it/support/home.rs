//! Services that keep a record of what reached them.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::time::Duration;

use jarvis_sandbox::{Discoveries, Pending, Served, Services};
use jarvis_types::{Action, Alert, ChatMessage, Device, Job, Outcome, SettingSpec};
use serde_json::Value;

#[derive(Default)]
pub struct Home {
    pub named: Mutex<Vec<String>>,
    /// How long devices and the language model take.
    pub delay: Mutex<Duration>,
    settings: Mutex<BTreeMap<String, String>>,
    storage: Mutex<BTreeMap<String, Vec<u8>>>,
    record: Mutex<Vec<(&'static str, String)>>,
}

impl Home {
    pub fn set(&self, key: &str, value: &str) {
        self.settings.lock().unwrap().insert(key.to_owned(), value.to_owned());
    }

    /// The entries of one kind: `log`, `denied` or `call`.
    pub fn recorded(&self, kind: &str) -> Vec<String> {
        let record = self.record.lock().unwrap();
        record.iter().filter(|entry| entry.0 == kind).map(|entry| entry.1.clone()).collect()
    }

    fn called<T>(&self, call: String, result: T) -> Served<T> {
        self.record.lock().unwrap().push(("call", call));
        Ok(result)
    }

    fn later<T: Send + 'static>(&self, call: String, result: T) -> Pending<'_, T> {
        let delay = *self.delay.lock().unwrap();
        Box::pin(async move {
            tokio::time::sleep(delay).await;
            self.called(call, result)
        })
    }
}

impl Services for Home {
    fn time_zone(&self) -> jiff::tz::TimeZone {
        jiff::tz::TimeZone::get("Europe/Paris").unwrap()
    }

    fn log(&self, _: log::Level, message: &str) {
        self.record.lock().unwrap().push(("log", message.to_owned()));
    }

    fn denied(&self, message: &str) {
        self.record.lock().unwrap().push(("denied", message.to_owned()));
    }

    fn named_addresses(&self) -> Vec<String> {
        self.named.lock().unwrap().clone()
    }

    fn storage_get(&self, key: &str) -> Served<Option<Vec<u8>>> {
        self.called(format!("get {key}"), self.storage.lock().unwrap().get(key).cloned())
    }

    fn storage_set(&self, key: &str, value: &[u8], _: Option<u64>) -> Served<()> {
        self.storage.lock().unwrap().insert(key.to_owned(), value.to_vec());
        self.called(format!("set {key}"), ())
    }

    fn storage_delete(&self, key: &str) -> Served<()> {
        self.called(format!("delete {key}"), ())
    }

    fn storage_keys(&self, prefix: &str) -> Served<Vec<String>> {
        self.called(format!("keys {prefix}"), Vec::new())
    }

    fn storage_swap(&self, key: &str, old: Option<&[u8]>, new: Option<&[u8]>) -> Served<bool> {
        assert_eq!(self.storage_get(key)?.as_deref(), old);
        self.storage_set(key, new.unwrap(), None).map(|()| true)
    }

    fn setting(&self, spec: &SettingSpec) -> Served<Option<String>> {
        Ok(self.settings.lock().unwrap().get(&spec.key).or(spec.default.as_ref()).cloned())
    }

    fn set_setting(&self, spec: &SettingSpec, value: Option<&str>) -> Served<()> {
        self.set(&spec.key, value.unwrap());
        Ok(())
    }

    fn schedule_set(&self, job: Job) -> Served<()> {
        self.called(format!("schedule {} {}", job.id, job.at), ())
    }

    fn schedule_cancel(&self, id: &str) -> Served<bool> {
        self.called(format!("cancel {id}"), true)
    }

    fn schedule_pending(&self) -> Served<Vec<Job>> {
        self.called("pending".to_owned(), Vec::new())
    }

    fn alert_raise(&self, alert: Alert) -> Served<()> {
        self.called(format!("raise {} {}", alert.id, alert.message), ())
    }

    fn alert_dismiss(&self, id: &str) -> Served<()> {
        self.called(format!("dismiss {id}"), ())
    }

    fn alerts_active(&self) -> Served<Vec<Alert>> {
        self.called("active".to_owned(), Vec::new())
    }

    fn say(&self, text: &str, _: Option<&str>) -> Served<()> {
        self.called(format!("say {text}"), ())
    }

    fn submit(&self, sentence: &str, _: Option<&str>) -> Served<()> {
        self.called(format!("submit {sentence}"), ())
    }

    fn devices(&self, ids: Option<Vec<String>>) -> Pending<'_, Vec<Device>> {
        self.later(format!("devices {}", ids.unwrap_or_default().concat()), Vec::new())
    }

    fn drive_devices(&self, ids: Vec<String>, action: Option<Action>) -> Pending<'_, Vec<Outcome>> {
        self.later(format!("{} {}", name_of(action), ids.concat()), Vec::new())
    }

    fn protocols_discover(&self, _: Option<String>) -> Pending<'_, Discoveries> {
        self.later("discover".to_owned(), Vec::new())
    }

    fn protocols_drive(
        &self,
        all: Vec<Device>,
        action: Option<Action>,
    ) -> Pending<'_, Vec<Outcome>> {
        self.later(format!("protocol {} {}", name_of(action), all[0].id), Vec::new())
    }

    fn llm_complete(&self, messages: Vec<ChatMessage>, _: Value) -> Pending<'_, String> {
        self.later(format!("complete {}", messages[0].content), "Indeed.".to_owned())
    }

    fn llm_converse(&self, _: String, text: String) -> Pending<'_, String> {
        self.later(format!("converse {text}"), "Indeed.".to_owned())
    }
}

fn name_of(action: Option<Action>) -> String {
    action.map_or("read".to_owned(), |action| action.name)
}
