//! The time, and the time zone database. The host provides the home's [`TimeZone`].

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use jarvis_types::PluginError;
use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;

use crate::Served;
use crate::bindings::{Answer, clock};
use crate::context::one_line;
use crate::convert::instant;
use crate::instance::HostState;

capability!(clock "clock" |_| None);

static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);

impl HostState {
    fn own_zone(&self) -> TimeZone {
        self.context.services.get::<TimeZone>().cloned().unwrap_or(TimeZone::UTC)
    }

    fn zone(&self, name: Option<String>) -> Served<TimeZone> {
        let Some(name) = name else { return Ok(self.own_zone()) };
        TimeZone::get(&name).map_err(|_| {
            let message = format!("There is no time zone called {}.", one_line(&name));
            PluginError::new("not-found", message)
        })
    }
}

impl clock::Host for HostState {
    fn now(&mut self) -> i64 {
        Timestamp::now().as_millisecond()
    }

    fn monotonic_ms(&mut self) -> u64 {
        ORIGIN.elapsed().as_millis() as u64
    }

    async fn sleep(&mut self, ms: u32) {
        tokio::time::sleep(Duration::from_millis(ms.into())).await;
    }

    fn home_zone(&mut self) -> String {
        self.own_zone().iana_name().unwrap_or("UTC").to_owned()
    }

    fn zones(&mut self) -> Vec<String> {
        jiff::tz::db().available().map(|name| name.to_string()).collect()
    }

    fn utc_offset(&mut self, zone: Option<String>, at: i64) -> Answer<i32> {
        Ok(self.zone(zone)?.to_offset(instant(at)?).seconds())
    }

    fn resolve(&mut self, zone: Option<String>, local: String) -> Answer<i64> {
        let zone = self.zone(zone)?;
        let at = local.parse::<DateTime>().and_then(|local| zone.to_timestamp(local));
        let at = at.map_err(|_| {
            let local = one_line(&local);
            PluginError::invalid(format!("{local} is not a time such as 2027-03-28T07:30:00."))
        })?;
        Ok(at.as_millisecond())
    }
}
