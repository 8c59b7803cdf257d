use jarvis_sdk::prelude::*;
use jarvis_sdk::{message, wording};

struct Bins;

impl Agent for Bins {
    const NAME: &str = "bins";

    fn run() -> Result<Report> {
        let day: Weekday = settings::require("BIN_DAY")?.parse()?;
        let today = clock::today()?;
        if today.weekday() == day {
            let midnight = clock::resolve(today.add_days(1), Time::default())?;
            alerts::raise(&Alert::new("bins", message!("tonight")).expiring(midnight))?;
        }
        Ok(Report::context(message!("bin-day", day = wording::weekday(day))))
    }
}

export!(agents: [Bins]);

#[cfg(test)]
mod tests {
    use jarvis_sdk::testing::FakeHost;

    use super::*;

    #[test]
    fn the_alert_lasts_for_bin_day() -> Result<()> {
        let host = FakeHost::new();
        host.set_setting("BIN_DAY", "tue");
        host.set_time("2027-03-02T18:00:00");
        Bins::run()?;
        assert_eq!(alerts::active()?[0].message, "The bins go out tonight.");

        host.set_time("2027-03-03T18:00:00");
        Bins::run()?;
        assert_eq!(alerts::active()?, []);
        Ok(())
    }
}
