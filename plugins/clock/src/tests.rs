use jarvis_sdk::prelude::*;
use jarvis_sdk::testing::FakeHost;

use crate::GetCurrentTime;

fn in_london() -> FakeHost {
    let host = FakeHost::new();
    host.set_zone("Europe/London");
    host.set_time("2027-03-01T16:05:00");
    host
}

#[test]
fn commands_json_is_current() {
    jarvis_sdk::assert_commands_json!();
}

#[test]
fn places_are_found_by_any_kind_of_name() {
    let host = in_london();
    for (place, answer) in [
        ("here", "It's 4:05 PM."),
        ("são paulo", "It's 1:05 PM in Sao Paulo."),
        ("Japan", "It's 1:05 AM on Tuesday in Japan."),
        ("nepal", "It's 9:50 PM in Nepal."),
        ("the pacific time zone", "It's 8:05 AM in Pacific Time."),
        ("Europe/Oslo", "It's 5:05 PM in Oslo."),
        ("gmt minus 3", "It's 1:05 PM in UTC minus 3."),
        ("Perth, Australia", "It's 12:05 AM on Tuesday in Perth."),
        ("portland maine", "It's 11:05 AM in Maine."),
        ("paris texas", "It's 10:05 AM in Chicago. Texas has more than one time zone."),
    ] {
        assert_eq!(host.reply::<GetCurrentTime>(json!({"place": place})), answer);
    }
    let unknown = host.run::<GetCurrentTime>(json!({"place": "Narnia"})).unwrap();
    assert_eq!(unknown.kind, ResponseKind::Question);
}

#[test]
fn every_listed_zone_exists() {
    let _host = FakeHost::new();
    for line in include_str!("places.txt").lines().filter(|line| !line.starts_with('#')) {
        let (zone, _) = line.split_once(": ").unwrap();
        assert!(clock::local_in(zone, clock::now()).is_ok(), "{zone}");
    }
}

#[test]
fn dates_and_countdowns() {
    let host = in_london();
    for (want, date, answer) in [
        ("date", None, "It's Monday, March 1st, 2027."),
        ("year", None, "It's 2027."),
        ("day", Some("2027-03-02"), "Tomorrow is Tuesday, March 2nd."),
        ("day", Some("2028-02-29"), "That's Tuesday, February 29th, 2028."),
        ("until", Some("2027-04-01"), "It's 31 days until April 1st."),
        ("until", Some("2027-03-01T18:00:00+00:00"), "That's in 1 hour and 55 minutes."),
        ("until", None, "Until when?"),
    ] {
        assert_eq!(host.reply::<GetCurrentTime>(json!({"want": want, "date": date})), answer);
    }
}

#[test]
fn differences_follow_daylight_saving() {
    let host = in_london();
    let new_york = json!({"want": "difference", "place": "new york"});
    assert_eq!(host.reply::<GetCurrentTime>(new_york.clone()), "New York is 5 hours behind you.");
    host.set_time("2027-03-20T12:00:00");
    assert_eq!(host.reply::<GetCurrentTime>(new_york), "New York is 4 hours behind you.");
    let call = json!({"date": "2027-03-20T21:00:00+00:00", "from_place": "boston"});
    assert_eq!(host.reply::<GetCurrentTime>(call), "9 PM in Boston is 1 AM the next day here.");
}
