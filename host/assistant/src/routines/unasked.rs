//! Whether and when a routine may run with nobody asking for it.

use jarvis_store::now_ms;
use jarvis_types::{DeviceAccess, Permissions};
use jiff::civil::Time;

use super::check::Check;
use super::file::{Owner, Routine};
use super::library::Routines;
use super::when::{Condition, When};
use crate::config::Config;
use crate::devices::Household;
use crate::error::Result;
use crate::events::Event;
use crate::wording::{HOME_LANGUAGE, say};

impl Routine {
    /// What its package would need.
    pub fn lacking_grant(&self) -> Option<String> {
        let starts_itself = self.schedule.is_some() || !self.when.is_empty();
        let Owner { name, granted } = self.package.as_ref().filter(|_| starts_itself)?;
        let lacks = match granted {
            Permissions { schedule: false, .. } => "schedule",
            Permissions { speak: false, .. } if self.speak => "speak",
            Permissions { notify: false, .. } if self.notify => "notify",
            Permissions { devices: DeviceAccess::None, .. } if self.checks().count() > 0 => {
                "devices"
            }
            _ => return None,
        };
        let what = if self.when.is_empty() { "schedule" } else { "trigger" };
        Some(format!("The {name} package lacks the `{lacks}` permission that its {what} needs."))
    }

    pub fn may_start_itself(&self) -> bool {
        self.enabled && self.lacking_grant().is_none()
    }

    /// When the clock next starts it, in Unix milliseconds.
    pub fn next_after(&self, instant: i64, config: &Config) -> Option<i64> {
        let scheduled =
            self.schedule.as_ref().and_then(|it| it.next_after(instant, &config.zone()));
        let times = self.when.iter().filter_map(|when| when.next_after(instant, config));
        times.chain(scheduled).min().filter(|_| self.may_start_itself())
    }

    /// What its triggers and conditions need that the home lacks.
    pub fn wants(&self, household: &Household, config: &Config) -> Vec<String> {
        let named = self.checks().flat_map(|it| it.devices.iter().map(move |name| (it, name)));
        let unknown = named.filter_map(|(check, name)| match household.shown(name) {
            Ok(device) => check.impossible_for(device),
            Err(error) => Some(error.to_string()),
        });
        let needs_sun = self.when.iter().any(|when| matches!(when, When::Sun(..)))
            || self.conditions.iter().any(|condition| matches!(condition, Condition::Dark(_)));
        let is_lost = needs_sun && config.location.is_none();
        unknown.chain(is_lost.then(|| say!(HOME_LANGUAGE, "needs-location"))).collect()
    }

    fn checks(&self) -> impl Iterator<Item = &Check> {
        let conditions = self.conditions.iter().filter_map(|condition| match condition {
            Condition::Device(check) => Some(check),
            _ => None,
        });
        self.watches().map(|(check, _)| check).chain(conditions)
    }

    /// Its triggers that devices set off, each with how long it must last.
    pub fn watches(&self) -> impl Iterator<Item = (&Check, std::time::Duration)> {
        self.when.iter().filter_map(|when| match when {
            When::Device(check, lasting) => Some((check, *lasting)),
            _ => None,
        })
    }
}

impl Routines {
    /// One that cannot be told, as of a device that is silent, does not hold.
    pub(crate) fn conditions_hold(&self, routine: &Routine) -> Result<bool> {
        let now = self.home.now();
        for condition in &routine.conditions {
            let holds = match condition {
                Condition::Device(check) => self.holds_now(check)?,
                Condition::Hours(after, before) => is_between(now.time(), *after, *before),
                Condition::Days(days) => days.contains(&now.weekday()),
                Condition::Dark(wanted) => {
                    self.home.current().location.is_some_and(|it| it.is_dark(now_ms()) == *wanted)
                }
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn holds_now(&self, check: &Check) -> Result<bool> {
        let household = self.devices.household()?;
        let devices = check.devices.iter().map(|name| household.shown(name));
        let devices = devices.collect::<Result<Vec<_>>>()?;
        let outcomes = self.devices.states(devices.iter().map(|it| it.id.clone()).collect())?;
        Ok(devices.iter().zip(outcomes).all(|(device, outcome)| {
            outcome.state.ok().flatten().and_then(|state| check.holds(device, &state)) == Some(true)
        }))
    }

    /// It starts itself no more, until its file is saved again.
    pub(crate) fn stop(&self, routine: &Routine, reason: &str) -> Result<()> {
        self.home.store.stop_routine(&routine.name, &routine.stamp, reason)?;
        self.home.events.send(&Event::RoutinesChanged);
        Ok(())
    }

    pub(crate) fn why_stopped(&self, routine: &Routine) -> Result<Option<String>> {
        Ok(self.home.store.routine_stop(&routine.name, &routine.stamp)?)
    }
}

fn is_between(now: Time, after: Option<Time>, before: Option<Time>) -> bool {
    let (has_begun, is_not_over) =
        (after.is_none_or(|it| now >= it), before.is_none_or(|it| now < it));
    let spans_midnight = after.zip(before).is_some_and(|(after, before)| after > before);
    if spans_midnight { has_begun || is_not_over } else { has_begun && is_not_over }
}

#[test]
fn hours_may_span_midnight() {
    let at = |hour| jiff::civil::time(hour, 0, 0, 0);
    let holds = |after: Option<i8>, before: Option<i8>| {
        [3, 12, 23].map(|hour| is_between(at(hour), after.map(at), before.map(at)))
    };
    assert_eq!(holds(Some(22), Some(6)), [true, false, true]);
    assert_eq!(holds(Some(6), Some(22)), [false, true, false]);
    assert_eq!(holds(Some(22), None), [false, false, true]);
}
