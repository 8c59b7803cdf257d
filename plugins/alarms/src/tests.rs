use jarvis_sdk::prelude::*;
use jarvis_sdk::testing::FakeHost;

use crate::Bell;
use crate::change::*;
use crate::commands::*;

const WEEKDAYS: [&str; 5] = ["mon", "tue", "wed", "thu", "fri"];
const TUESDAY_AT_7: &str = "2027-03-02T07:00:00+00:00";

fn next_ring() -> String {
    clock::local(schedule::pending().unwrap()[0].at).unwrap().to_string()
}

fn wait_until(host: &FakeHost, time: &str) -> Vec<Alert> {
    host.set_time(time);
    host.run_due::<Bell>().unwrap();
    alerts::active().unwrap()
}

#[test]
fn commands_json_is_current() {
    jarvis_sdk::assert_commands_json!();
}

#[test]
fn repeats_keep_their_wall_clock_time_across_daylight_saving() {
    let host = FakeHost::new();
    host.set_zone("Europe/Paris");
    host.set_time("2027-03-27T01:00:00");
    let alarm = json!({"time": "2027-03-27T02:30:00+01:00", "repeat": ["sat", "sun", "mon"]});
    let set = host.reply::<SetAlarm>(alarm);
    assert_eq!(set, "Alarm set for 2:30 AM every Monday, Saturday and Sunday.");
    assert_eq!(wait_until(&host, "2027-03-27T02:30:00")[0].priority, Priority::Ring);
    assert_eq!(next_ring(), "2027-03-28T03:30:00+02:00");
    wait_until(&host, "2027-03-28T03:30:00");
    assert_eq!(next_ring(), "2027-03-29T02:30:00+02:00");
}

#[test]
fn a_day_alone_asks_for_the_time_and_keeps_the_day() {
    let host = FakeHost::new();
    let reminder = |time| json!({"text": "to call my bank", "time": time});
    assert_eq!(host.reply::<SetReminder>(reminder("2027-03-05")), "At what time on Friday?");
    assert_eq!(
        host.reply::<SetReminder>(reminder(TUESDAY_AT_7)),
        "I'll remind you at 7 AM on Friday: call your bank."
    );
    assert_eq!(wait_until(&host, "2027-03-05T07:00:00")[0].message, "Reminder: call your bank.");
    assert_eq!(host.reply::<CheckReminders>(json!({})), "You have no reminders.");
}

#[test]
fn the_past_and_duplicates_are_not_set() {
    let host = FakeHost::new();
    let past = host.run::<SetAlarm>(json!({"time": "2027-03-01T07:00:00+00:00"})).unwrap();
    assert_eq!(past.kind, ResponseKind::Question);
    host.reply::<SetAlarm>(json!({"time": TUESDAY_AT_7}));
    let again = host.reply::<SetAlarm>(json!({"time": TUESDAY_AT_7}));
    assert_eq!(again, "You already have the 7 AM alarm tomorrow.");
    assert_eq!(schedule::pending().unwrap().len(), 2, "the alarm and the clock's job");
}

#[test]
fn stopping_an_alarm_keeps_its_repeats() {
    let host = FakeHost::new();
    host.reply::<SetAlarm>(json!({"time": TUESDAY_AT_7, "repeat": WEEKDAYS}));
    wait_until(&host, "2027-03-02T07:00:05");
    let stopped = host.reply::<CancelAlarm>(json!({}));
    assert_eq!(stopped, "Stopped. Your next alarm is at 7 AM tomorrow.");
    assert!(alerts::active().unwrap().is_empty());
    let _ = host.run_with::<CancelAlarm>(json!({}), Request::new("stop that alarm")).unwrap();
    assert_eq!(next_ring(), "2027-03-03T07:00:00+00:00");
}

#[test]
fn cancelling_by_day_skips_a_repeating_alarm() {
    let host = FakeHost::new();
    host.reply::<SetAlarm>(json!({"time": TUESDAY_AT_7, "repeat": WEEKDAYS, "label": "work"}));
    assert_eq!(
        host.reply::<CancelAlarm>(json!({"time": "2027-03-02"})),
        "I'll skip the 7 AM work alarm tomorrow. It still repeats every weekday."
    );
    assert_eq!(next_ring(), "2027-03-03T07:00:00+00:00");
    let tomorrow = host.reply::<CheckAlarms>(json!({"time": "2027-03-02"}));
    assert_eq!(tomorrow, "You have no alarms tomorrow.");
    host.reply::<CancelAlarm>(json!({"label": "my work alarm"}));
    assert!(schedule::pending().unwrap().is_empty());
}

#[test]
fn the_day_survives_a_question() {
    let host = FakeHost::new();
    host.reply::<SetAlarm>(json!({"time": TUESDAY_AT_7, "repeat": WEEKDAYS}));
    let cancel = |said| {
        let morning = json!({"time": "2027-03-02T09:00:00+00:00"});
        host.run_with::<CancelAlarm>(morning, Request::new(said)).unwrap()
    };
    assert_eq!(cancel("no alarm tomorrow morning").kind, ResponseKind::Confirm);
    assert!(cancel("yes").message.starts_with("I'll skip"));
}

#[test]
fn doubt_about_which_alarm_asks() {
    let host = FakeHost::new();
    for hour in ["07", "08", "09"] {
        host.reply::<SetAlarm>(json!({"time": format!("2027-03-02T{hour}:00:00+00:00")}));
    }
    let evening = json!({"time": "2027-03-01T19:00:00+00:00"});
    assert_eq!(host.reply::<CancelAlarm>(evening.clone()), "Do you mean the 7 AM alarm tomorrow?");
    assert_eq!(host.reply::<CancelAlarm>(evening), "Cancelled the 7 AM alarm tomorrow.");
    let all = host.run_with::<CancelAlarm>(json!({"all": true}), Request::new("").uncertain());
    assert_eq!(all.unwrap().message, "Cancel 2 alarms?");
    assert_eq!(
        host.reply::<CancelAlarm>(json!({})),
        "Which one: the 8 AM alarm or the 9 AM alarm?"
    );
    host.reply::<CancelAlarm>(json!({"label": "the 9 am one"}));
    assert!(host.reply::<CancelAlarm>(json!({"label": "gym"})).starts_with("I can't find"));
    assert_eq!(host.reply::<CheckAlarms>(json!({})), "You have 1 alarm: 8 AM tomorrow.");
}

#[test]
fn after_days_off_only_the_latest_repeat_counts() {
    let host = FakeHost::new();
    host.reply::<SetAlarm>(json!({"time": TUESDAY_AT_7, "repeat": WEEKDAYS}));
    let missed = &wait_until(&host, "2027-03-06T09:00:00")[0];
    assert_eq!(missed.message, "You missed your 7 AM alarm yesterday.");
    assert_eq!(missed.priority, Priority::High);
    assert_eq!(wait_until(&host, "2027-03-10T07:01:00")[0].priority, Priority::Ring);
}

#[test]
fn many_reminders_are_read_in_parts() {
    let host = FakeHost::new();
    for day in 2..=7 {
        let time = format!("2027-03-0{day}T07:00:00+00:00");
        host.reply::<SetReminder>(json!({"text": "stretch", "time": time}));
    }
    assert_eq!(host.run::<CheckReminders>(json!({})).unwrap().kind, ResponseKind::Chunked);
    let rest = host.act::<CheckReminders>("more").unwrap();
    assert_eq!(rest.message, "There's also \"stretch\" at 7 AM on Sunday.");
}

#[test]
fn rules_ring_on_their_days() {
    for (rule, days) in [
        ("FREQ=WEEKLY;INTERVAL=2;BYDAY=TU", ["03-02", "03-16", "03-30"]),
        ("FREQ=DAILY;INTERVAL=3", ["03-02", "03-05", "03-08"]),
        ("FREQ=MONTHLY;BYMONTHDAY=-1", ["03-31", "04-30", "05-31"]),
        ("FREQ=MONTHLY;BYMONTHDAY=31", ["03-31", "04-30", "05-31"]),
        ("FREQ=MONTHLY;BYDAY=-1FR", ["03-26", "04-30", "05-28"]),
    ] {
        let host = FakeHost::new();
        host.reply::<SetReminder>(json!({"text": "bins", "time": TUESDAY_AT_7, "rule": rule}));
        for day in days {
            let at = format!("2027-{day}T07:00:00");
            assert!(next_ring().starts_with(&at), "{rule}: {}", next_ring());
            assert_eq!(wait_until(&host, &at)[0].priority, Priority::Ring);
        }
    }
}

#[test]
fn a_snooze_rings_again_and_leaves_the_repeats_alone() {
    let host = FakeHost::new();
    host.reply::<SetAlarm>(json!({"time": TUESDAY_AT_7, "repeat": WEEKDAYS}));
    assert_eq!(host.reply::<SnoozeAlarm>(json!({})), "No alarm is ringing.");
    wait_until(&host, "2027-03-02T07:00:00");
    host.reply::<SnoozeAlarm>(json!({}));
    assert!(wait_until(&host, "2027-03-02T07:08:59").is_empty());
    assert_eq!(wait_until(&host, "2027-03-02T07:09:00")[0].priority, Priority::Ring);
    assert_eq!(next_ring(), "2027-03-03T07:00:00+00:00");
}

#[test]
fn a_move_can_be_undone() {
    let host = FakeHost::new();
    host.reply::<SetAlarm>(json!({"time": TUESDAY_AT_7}));
    let moved = host.run::<ChangeAlarm>(json!({"by": -900})).unwrap();
    assert_eq!(next_ring(), "2027-03-02T06:45:00+00:00");
    host.undo::<ChangeAlarm>(&moved).unwrap();
    assert_eq!(next_ring(), TUESDAY_AT_7);
}

#[test]
fn start_up_gives_a_job_to_an_entry_that_lost_it() {
    let host = FakeHost::new();
    host.reply::<SetAlarm>(json!({"time": TUESDAY_AT_7}));
    for job in schedule::pending().unwrap() {
        schedule::cancel(&job.id).unwrap();
    }
    host.boot::<Bell>().unwrap();
    assert_eq!(next_ring(), TUESDAY_AT_7);
}
