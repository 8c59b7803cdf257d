//! Routines, their schedules, and the vocabulary for dictation.
#![allow(dead_code, reason = "only the parsers of the included files are called")]

#[path = "../../../../host/assistant/src/routines/file.rs"]
mod file;
#[path = "../../../../host/assistant/src/agents/schedule.rs"]
pub mod schedule;
#[path = "../../../../host/assistant/src/scribe/vocabulary.rs"]
mod vocabulary;

use jarvis_fuzz::{check, check_text};
use jiff::tz::TimeZone;

use self::file::{Routine, spelled};
use self::schedule::Schedule;
use self::vocabulary::{Vocabulary, words};
use crate::{files, now_ms, project_files, read_file};

#[test]
fn fuzz_routines() {
    check(project_files("examples/routines/*"), |input| {
        let parse = |bytes: &[u8]| Routine::parse("tried", None, bytes);
        let Some(routine) = read_file(input, parse, |routine| format!("{routine:?}")) else {
            return false;
        };
        assert!((1..=50).contains(&routine.steps.len()));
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
        let next = schedule.next_after(now_ms(), &zone);
        let after = next.and_then(|next| schedule.next_after(next, &zone));
        assert!(next.is_none_or(|next| next > now_ms()) && (after.is_none() || after > next));
        true
    });
}

#[test]
fn fuzz_vocabularies() {
    let seed =
        "# ours\nPostgreSQL\nC++\n- “cube control” –> kubectl # the tool\ncube\tKube\n\"A, B\",\n";
    check([seed], |input| {
        let load = |bytes: &[u8]| files::load(bytes, Vocabulary::load);
        let Some(vocabulary) = read_file(input, load, |read| format!("{read:?}")) else {
            return false;
        };
        let all = vocabulary.terms().collect::<Vec<_>>().join(" ");
        assert!(!vocabulary.apply(&all).contains(char::is_control));
        let other = "Nothing here, really.";
        let is_mentioned =
            words(other).any(|(_, word)| all.to_lowercase().contains(&word.to_lowercase()));
        assert!(is_mentioned || vocabulary.apply(other) == other);
        !all.is_empty()
    });
}
