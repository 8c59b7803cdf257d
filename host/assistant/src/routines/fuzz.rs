//! A routine's file and its schedule, whatever is in them.

use jarvis_fuzz::{check, check_text, project_files, read_file};
use jarvis_store::now_ms;
use jiff::tz::TimeZone;

use super::file::{Routine, spelled};
use super::saying::Saying;
use crate::config::Config;
use crate::devices::Household;
use crate::schedule::Schedule;

#[test]
fn fuzz_routines() {
    check(project_files("examples/routines/*"), |input| {
        let parse = |bytes: &[u8]| Routine::parse("tried", None, bytes);
        let Some(routine) = read_file(input, parse, |routine| format!("{routine:?}")) else {
            return false;
        };
        assert!(
            routine.steps.len() <= 50 && (!routine.steps.is_empty() || !routine.reply.is_empty())
        );
        let saying = Saying { household: &Household::default(), language: "en" };
        assert_eq!(saying.occasion(&routine).is_some(), !routine.when.is_empty());
        let location = Some("69.65, 18.96".to_owned().try_into().unwrap());
        let (config, now) = (Config { location, ..Config::default() }, now_ms());
        assert!(routine.next_after(now, &config).is_none_or(|next| next > now));
        assert!(routine.steps.is_sorted_by_key(|step| step.line));
        for phrase in &routine.phrases {
            let said = spelled(&format!("Jarvis, {phrase}, please!"));
            assert_eq!(routine.answers_to(&said), routine.enabled, "{phrase}");
        }
        assert!(!routine.answers_to(""), "courtesies alone run nothing");
        true
    });
}

#[test]
fn fuzz_schedules() {
    let zone = TimeZone::get("Europe/Berlin").unwrap();
    check_text(["30 7 * * mon-fri", "*/15 2,3 28-31 mar *", "0 12 L * 5#2"], move |text| {
        let Ok(schedule) = Schedule::parse(text) else { return false };
        let now = now_ms();
        let next = schedule.next_after(now, &zone);
        let after = next.and_then(|next| schedule.next_after(next, &zone));
        assert!(next.is_none_or(|next| next > now) && (after.is_none() || after > next));
        true
    });
}
