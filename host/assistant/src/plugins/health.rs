//! Setting aside a plugin that keeps crashing.

use jarvis_store::{Health, now_ms};

use crate::wording::say;

const FAULTS_TO_SET_ASIDE: u32 = 5;
/// After this long a plugin that was set aside gets one more try.
const SET_ASIDE_MS: i64 = 15 * 60_000;

/// What to tell the user, if the package is set aside.
pub(super) fn notice(package: &str, health: &Health, language: &str) -> Option<String> {
    let is_recent = health.last_fault_at.is_some_and(|at| (now_ms() - at).abs() < SET_ASIDE_MS);
    (health.faults >= FAULTS_TO_SET_ASIDE && is_recent)
        .then(|| say!(language, "set-aside", package = package, faults = health.faults))
}
