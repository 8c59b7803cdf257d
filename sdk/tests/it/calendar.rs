use jarvis_sdk::prelude::*;
use jarvis_sdk::testing::FakeHost;

#[test]
fn every_day_of_eight_centuries_agrees_with_jiff() {
    let mut date = Date::new(1600, 1, 1).unwrap();
    let mut expected = jiff::civil::date(1600, 1, 1);
    while expected.year() < 2401 {
        assert_eq!(date.to_string(), expected.to_string());
        assert_eq!(date.weekday() as i8, expected.weekday().to_monday_zero_offset());
        (date, expected) = (date.add_days(1), expected.tomorrow().unwrap());
    }
}

#[test]
fn impossible_dates_and_times_are_refused() {
    for text in
        ["2027-02-29", "2027-13-01", "2027-00-10", "2027-04-00", "2027-4-1", "+027-04-01", ""]
    {
        assert!(text.parse::<Date>().is_err(), "{text}");
    }
    for time in ["24:00:00Z", "07:60Z", "07:30:00", "07:30:00Zé", "07:30:00+2", "07:30:00.xZ"] {
        assert!(format!("2027-03-28T{time}").parse::<DateTime>().is_err(), "{time}");
    }
}

#[test]
fn an_instant_survives_its_written_form() -> Result<()> {
    for text in ["2027-03-28T07:30:00+02:00", "1969-12-31T23:59:59-03:30"] {
        let time: DateTime = text.parse()?;
        assert_eq!(time.timestamp().0, text.parse::<jiff::Timestamp>()?.as_millisecond());
        assert_eq!(json!(time.timestamp().at_offset(time.offset_seconds)), text);
    }
    Ok(())
}

#[test]
fn far_instants_do_not_overflow() {
    assert_eq!(Timestamp(1).add_seconds(i64::MAX), Timestamp(1) + Duration::MAX);
    assert!(Timestamp(i64::MAX).at_offset(3600).date.add_days(i64::MAX).year > 9999);
}

#[test]
fn skipped_times_move_forward_and_repeated_ones_are_the_earlier() -> Result<()> {
    FakeHost::new().set_zone("Europe/Paris");
    let shown = |date: &str| -> Result<String> {
        Ok(clock::local(clock::resolve(date.parse()?, "02:30".parse()?)?)?.to_string())
    };
    assert_eq!(shown("2027-03-28")?, "2027-03-28T03:30:00+02:00");
    assert_eq!(shown("2027-10-31")?, "2027-10-31T02:30:00+02:00");
    assert_eq!(clock::local(clock::now())?.to_string(), "2027-03-01T13:00:00+01:00");
    assert!(clock::local_in("Europe/Atlantis", clock::now()).is_err());
    Ok(())
}

#[test]
fn an_offset_keeps_its_seconds() -> Result<()> {
    let text = "1900-01-01T12:00:00+00:19:32";
    assert_eq!(text.parse::<DateTime>()?.to_string(), text);
    Ok(())
}
