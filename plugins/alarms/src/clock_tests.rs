//! Whatever happens to the clock, what is listed rings, and at the time that was said.

use jarvis_sdk::prelude::*;
use jarvis_sdk::testing::FakeHost;

use crate::Bell;
use crate::book::Book;
use crate::commands::*;

const DAY: i64 = 86_400;
const ZONES: [&str; 4] = ["Europe/Berlin", "America/New_York", "Australia/Sydney", "Asia/Kolkata"];

/// The messages of the alerts that rang, which are then dismissed.
fn ring(host: &FakeHost) -> Vec<String> {
    host.run_due::<Bell>().unwrap();
    let raised = alerts::active().unwrap();
    raised.iter().for_each(|alert| alerts::dismiss(&alert.id).unwrap());
    let rung = raised.into_iter().filter(|alert| alert.priority == Priority::Ring);
    rung.map(|alert| alert.message).collect()
}

fn step(host: &FakeHost, seconds: i64) {
    host.step_clock::<Bell>(seconds).unwrap();
    ring(host);
}

fn disturb(host: &FakeHost, random: &mut fastrand::Rng) {
    let error = random.i64(1..400 * DAY) >> random.u32(0..16);
    match random.u8(0..5) {
        0 => [error, -error].into_iter().for_each(|seconds| step(host, seconds)),
        1 => [-error, error].into_iter().for_each(|seconds| step(host, seconds)),
        2 => {
            let behind = if random.bool() { error } else { clock::now().0 / 1000 - DAY };
            host.set_time(&clock::local(clock::now().add_seconds(-behind)).unwrap().to_string());
            host.boot::<Bell>().unwrap();
            ring(host);
            step(host, behind);
        }
        3 => {
            host.set_zone(random.choice(ZONES).unwrap());
            step(host, 0);
        }
        _ => {
            host.advance(Duration::from_secs(random.u64(..DAY as u64)));
            ring(host);
        }
    }
}

#[test]
fn a_daily_alarm_rings_next_morning_and_a_reminder_on_its_day() {
    for seed in 0..200 {
        let (host, mut random) = (FakeHost::new(), fastrand::Rng::with_seed(seed));
        host.set_zone(ZONES[0]);
        host.set_time("2027-03-22T12:00:00");
        let every_day = Weekday::ALL.map(Weekday::code);
        host.reply::<SetAlarm>(json!({"time": "2027-03-23T07:00:00+01:00", "repeat": every_day}));
        host.reply::<SetReminder>(json!({"text": "tax", "time": "2027-04-20T09:30:00+02:00"}));
        for _ in 0..12 {
            disturb(&host, &mut random);
            let (entries, jobs) = (Book::load().unwrap().entries, schedule::pending().unwrap());
            assert_eq!(entries.len(), 2, "seed {seed}");
            for entry in entries {
                assert!(jobs.contains(&entry.job()), "seed {seed}: {entry:?} has no job");
                let (at, wait) = (clock::local(entry.next).unwrap(), entry.next.0 - clock::now().0);
                if entry.repeats() {
                    assert_eq!((at.time.hour, at.time.minute), (7, 0), "seed {seed}");
                    assert!((1..=25 * 3_600_000).contains(&wait), "seed {seed}: {at}");
                } else {
                    assert!(at.to_string().starts_with("2027-04-20T09:30"), "seed {seed}: {at}");
                }
            }
        }
        host.set_time("2027-04-20T09:30:00");
        assert_eq!(ring(&host), ["Reminder: tax."], "seed {seed}");
    }
}
