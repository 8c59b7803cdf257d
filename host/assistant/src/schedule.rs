//! When things are due. All times are Unix milliseconds.

use croner::Cron;
use jarvis_store::AgentRun;
use jarvis_types::AgentSpec;
use jiff::Timestamp;
use jiff::tz::TimeZone;

pub(crate) const FIRST_RETRY_MS: i64 = 30_000;
const LONGEST_RETRY_MS: i64 = 3_600_000;
/// After this many failures in a row, an agent is tried only at its usual times.
const EXTRA_TRIES: u32 = 3;
/// A run that ended further ahead than this did so before the clock was set back.
const CLOCK_SLACK_MS: i64 = 60_000;

/// A cron schedule, read on the home's wall clock.
#[derive(Debug, Clone)]
pub(crate) struct Schedule {
    cron: Cron,
    pub text: String,
}

impl Schedule {
    pub fn parse(text: &str) -> Result<Self, String> {
        let wrong = |cause: &dyn std::fmt::Display| {
            format!(
                "this is not a schedule ({cause}); give minute, hour, day, month and weekday, \
                 as in \"30 7 * * mon-fri\""
            )
        };
        let cron = text.parse().map_err(|error| wrong(&error))?;
        let schedule = Self { cron, text: text.trim().to_owned() };
        match schedule.next_after(jarvis_store::now_ms(), &TimeZone::UTC) {
            Some(_) => Ok(schedule),
            None => Err(wrong(&"that day never comes")),
        }
    }

    pub fn next_after(&self, instant: i64, zone: &TimeZone) -> Option<i64> {
        let whole_second = Timestamp::from_second(instant.div_euclid(1000)).ok()?;
        let start = whole_second.to_zoned_datetime(zone.clone());
        Some(self.cron.find_next_occurrence(&start, false).ok()?.timestamp().as_millisecond())
    }
}

pub(crate) struct Clock<'a> {
    pub now: i64,
    /// When the host began to run agents. A cron time before that is not made up for.
    pub started: i64,
    pub zone: &'a TimeZone,
}

/// When an agent is next due, start-up apart.
pub(crate) fn next_run(spec: &AgentSpec, last: Option<&AgentRun>, clock: &Clock) -> Option<i64> {
    let last = last.filter(|last| last.ended <= clock.now + CLOCK_SLACK_MS);
    let (ended, failures) = last.map_or((None, 0), |last| (Some(last.ended), last.failures));
    let pause = match failures {
        0 => 0,
        _ => (FIRST_RETRY_MS << (failures - 1).min(16)).min(LONGEST_RETRY_MS),
    };
    let earliest = ended.map(|ended| ended + pause);
    match (spec.every_seconds, &spec.cron) {
        _ if (1..=EXTRA_TRIES).contains(&failures) => earliest,
        (Some(seconds), _) => {
            Some(ended.map_or(clock.now, |ended| ended + pause.max(i64::from(seconds) * 1000)))
        }
        (None, Some(cron)) => {
            let after = earliest.unwrap_or(clock.started).max(clock.started);
            Schedule { cron: cron.parse().ok()?, text: String::new() }.next_after(after, clock.zone)
        }
        (None, None) => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(time: &str) -> i64 {
        time.parse::<Timestamp>().unwrap().as_millisecond()
    }

    fn next(spec: &str, ended: Option<i64>, failures: u32, now: i64) -> Option<i64> {
        let spec = toml::from_str(&format!("name = 'a'\n{spec}")).unwrap();
        let last = ended.map(|ended| AgentRun { ended, failures, error: None });
        let zone = TimeZone::get("Europe/Berlin").unwrap();
        next_run(&spec, last.as_ref(), &Clock { now, started: now, zone: &zone })
    }

    #[test]
    fn an_interval_counts_from_the_last_run_and_failures_back_off() {
        let every = "every-seconds = 300";
        assert_eq!(next(every, None, 0, 7), Some(7));
        let pauses = [0, 1, 2, 3, 4, 5, 6, 99].map(|n| next(every, Some(0), n, 0).unwrap() / 1000);
        assert_eq!(pauses, [300, 30, 60, 120, 300, 480, 960, 3600]);
        assert_eq!(next(every, Some(86_400_000), 0, 7), Some(7), "the clock was set back");
        assert_eq!(next("at-startup = true", Some(0), 4, 0), None);
    }

    #[test]
    fn cron_follows_the_home_clock_through_daylight_saving() {
        let after = |time| next("cron = '30 2 * * *'", Some(at(time)), 0, at(time));
        assert_eq!(after("2027-01-05T12:00Z"), Some(at("2027-01-06T01:30Z")));
        // In spring there is no 2:30, and in autumn there are two.
        assert_eq!(after("2027-03-27T12:00Z"), Some(at("2027-03-28T01:00Z")));
        assert_eq!(after("2027-10-30T12:00Z"), Some(at("2027-10-31T00:30Z")));
        assert_eq!(after("2027-10-31T00:30:00.4Z"), Some(at("2027-11-01T01:30Z")));
    }
}
