use std::{fs, thread};

use jarvis_store::{DATABASE_FILE, Error, Store, TurnQuery, TurnRecord, now_ms};
use jarvis_types::{Alert, Job};

fn store() -> (tempfile::TempDir, Store) {
    let home = tempfile::tempdir().unwrap();
    let store = Store::open(home.path()).unwrap();
    (home, store)
}

fn job(id: &str, at: i64) -> Job {
    Job { id: id.to_owned(), at, room: None, payload: 1.into() }
}

#[test]
fn storage_is_private_to_a_package_and_expires() {
    let (_home, store) = store();
    store.storage_set("a", "100%", Some(b"kept"), None).unwrap();
    store.storage_set("a", "100x", Some(b"stale"), Some(now_ms() - 1)).unwrap();
    store.storage_set("a", "1000", Some(b"fresh"), Some(now_ms() + 600_000)).unwrap();
    assert_eq!(store.storage_get("b", "100%").unwrap(), None);
    assert_eq!(store.storage_get("a", "100x").unwrap(), None);
    assert_eq!(store.storage_keys("a", "100").unwrap(), ["100%", "1000"]);
    assert_eq!(store.storage_keys("a", "100%").unwrap(), ["100%"]);
}

#[test]
fn a_write_over_the_quota_keeps_the_old_value() {
    let (_home, store) = store();
    store.storage_set("a", "big", Some(&vec![0; 15 << 20]), None).unwrap();
    store.storage_set("a", "note", Some(b"old"), None).unwrap();
    let error = store.storage_set("a", "note", Some(&vec![0; 1 << 20]), None).unwrap_err();
    assert!(matches!(error, Error::Limit(_)), "{error}");
    assert_eq!(store.storage_get("a", "note").unwrap().unwrap(), b"old");
}

#[test]
fn connections_that_open_and_swap_at_once_lose_nothing() {
    let home = tempfile::tempdir().unwrap();
    thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                let store = Store::open(home.path()).unwrap();
                for _ in 0..10 {
                    while {
                        let old = store.storage_get("a", "count").unwrap();
                        let new = [old.as_ref().map_or(0, |old| old[0]) + 1];
                        !store.storage_swap("a", "count", old.as_deref(), Some(&new)).unwrap()
                    } {}
                }
            });
        }
    });
    assert_eq!(Store::open(home.path()).unwrap().storage_get("a", "count").unwrap().unwrap(), [40]);
}

#[test]
fn a_claimed_job_comes_back_if_it_is_never_finished() {
    let (_home, store) = store();
    store.schedule("a", &job("soon", 1_000), false).unwrap();
    store.schedule("a", &job("later", 900_000), false).unwrap();
    assert_eq!(store.claim_due_jobs(2_000, 60_000).unwrap().len(), 1);
    assert_eq!(store.claim_due_jobs(3_000, 60_000).unwrap(), []);
    let again = store.claim_due_jobs(70_000, 60_000).unwrap();
    store.finish_job(&again[0]).unwrap();
    assert_eq!(store.jobs("a").unwrap(), [job("later", 900_000)]);
}

#[test]
fn finishing_keeps_a_job_that_rescheduled_itself() {
    let (_home, store) = store();
    store.schedule("a", &job("daily", 1_000), false).unwrap();
    let due = store.claim_due_jobs(2_000, 60_000).unwrap();
    store.schedule("a", &job("daily", 86_401_000), false).unwrap();
    store.finish_job(&due[0]).unwrap();
    assert_eq!(store.jobs("a").unwrap(), [job("daily", 86_401_000)]);
}

#[test]
fn a_value_and_its_jobs_change_together_or_not_at_all() {
    let (_home, store) = store();
    let swap =
        |old: &[u8], jobs: &[Job]| store.swap_with_jobs("a", "k", Some(old), b"new", (jobs, false));
    let stored = || (store.storage_get("a", "k").unwrap().unwrap(), store.jobs("a").unwrap());
    store.storage_set("a", "k", Some(b"old"), None).unwrap();
    store.schedule("a", &job("old", 1), false).unwrap();
    let too_many: Vec<Job> = (0..=1_000).map(|at| job(&at.to_string(), at)).collect();
    assert!(!swap(b"stale", &[]).unwrap() && swap(b"old", &too_many).is_err());
    assert_eq!(stored(), (b"old".into(), vec![job("old", 1)]));
    assert!(swap(b"old", &[job("new", 2)]).unwrap());
    assert_eq!(stored(), (b"new".into(), vec![job("new", 2)]));
}

#[test]
fn a_job_that_a_guest_has_set_or_moved_stays_restricted_whoever_stores_it_next() {
    let (_home, store) = store();
    store.storage_set("a", "k", Some(b"v"), None).unwrap();
    let keep =
        |jobs: &[Job], is_guest| store.swap_with_jobs("a", "k", Some(b"v"), b"v", (jobs, is_guest));
    keep(&[job("kept", 1), job("moved", 9)], false).unwrap();
    keep(&[job("kept", 1), job("moved", 2), job("set", 3)], true).unwrap();
    keep(&[job("kept", 1), job("moved", 2), job("set", 4)], false).unwrap();
    let due = store.claim_due_jobs(10, 60_000).unwrap();
    assert_eq!(Vec::from_iter(due.iter().map(|due| due.is_restricted)), [false, true, true]);
}

#[test]
fn alerts_come_most_urgent_first_and_replace_their_namesakes() {
    let (_home, store) = store();
    for (id, priority, expires) in [
        ("bins", "low", None),
        ("tea", "high", None),
        ("tea", "ring", None),
        ("old", "ring", Some(1)),
    ] {
        store.raise_alert("a", &Alert { expires, ..Alert::new(id, id, priority) }).unwrap();
    }
    let alerts: Vec<_> =
        store.alerts().unwrap().into_iter().map(|one| one.alert.priority).collect();
    assert_eq!(alerts, ["ring", "low"]);
}

#[test]
fn history_is_searched_by_words_in_any_case_and_trimmed_by_age() {
    let (_home, store) = store();
    for (at, heard) in [(1, "Éclairs on the list"), (2, "dim to 50%"), (3, "it's late")] {
        store
            .save_turn(&TurnRecord { at, heard: heard.to_owned(), ..TurnRecord::default() })
            .unwrap();
    }
    let found = |search| {
        store
            .history(TurnQuery { search, limit: 10, ..TurnQuery::default() })
            .unwrap()
            .iter()
            .map(|turn| turn.at)
            .collect::<Vec<_>>()
    };
    assert_eq!(found("LIST éclairs"), [1]);
    assert_eq!(found("%"), [2]);
    assert_eq!(found("'"), [3]);
    store.forget_turns_before(3).unwrap();
    assert_eq!(found(""), [3]);
}

#[test]
fn the_limit_on_history_counts_only_the_kind_that_is_asked_for() {
    let (_home, store) = store();
    for at in 1..=9 {
        let tier = if at % 3 == 2 { TurnRecord::DICTATION } else { "template" }.to_owned();
        store.save_turn(&TurnRecord { at, tier, ..TurnRecord::default() }).unwrap();
    }
    let found = |tier: Option<&str>, id: Option<i64>| -> Vec<i64> {
        store
            .history(TurnQuery { tier, id, limit: 2, ..TurnQuery::default() })
            .unwrap()
            .iter()
            .map(|turn| turn.at)
            .collect()
    };
    assert_eq!(found(Some(TurnRecord::DICTATION), None), [5, 8]);
    assert_eq!(found(None, Some(1)), [1]);
    assert!(found(Some(TurnRecord::DICTATION), Some(1)).is_empty());
}

#[test]
fn a_damaged_database_is_reported_and_left_alone() {
    let home = tempfile::tempdir().unwrap();
    let path = home.path().join(DATABASE_FILE);
    let garbage = "not a database ".repeat(500);
    fs::write(&path, &garbage).unwrap();
    assert!(matches!(Store::open(home.path()), Err(Error::Damaged(_))));
    assert_eq!(fs::read_to_string(&path).unwrap(), garbage);
}
