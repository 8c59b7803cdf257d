//! Wording, with only the shared messages to draw on.

use jarvis_sdk::prelude::*;
use jarvis_sdk::{message, messages, wording};

#[test]
fn values_are_named_or_taken_from_variables() {
    let first = "{ tea }".to_owned();
    assert_eq!(message!("jarvis-list-or", first, second = 1 + 1), "{ tea } or 2");
    assert_eq!(message!("jarvis-list-or", first = None::<u8>, second = true,), " or true");
}

#[test]
#[should_panic(expected = "There is no message \"unheard-of\"")]
fn an_unknown_id_fails_the_test() {
    message!("unheard-of");
}

#[test]
#[should_panic(expected = "needs the value \"second\"")]
fn a_missing_value_fails_the_test() {
    message!("jarvis-list-or", first = "tea");
}

#[test]
fn failures_can_be_handled_by_their_codes() {
    let code = |id| messages::format(id, &Map::new()).unwrap_err().code;
    assert_eq!([code("unheard-of"), code("jarvis-list-or")], ["not-found", "invalid"]);
}

#[test]
fn a_list_may_be_longer_than_a_message() {
    assert_eq!(wording::list(vec!["tea"; 100_000]), "tea, ".repeat(99_998) + "tea and tea");
}

#[test]
fn the_shared_calendar_has_the_names_that_are_read() {
    for weekday in Weekday::ALL {
        assert_eq!(wording::weekday(weekday), weekday.name());
    }
    for date in (1..=12).filter_map(|month| Date::new(2027, month, 23)) {
        assert_eq!(wording::date(date, date), format!("{} 23rd", date.month_name()));
    }
}
