use jarvis_sdk::prelude::*;
use jarvis_sdk::testing::FakeHost;

use crate::Bell;
use crate::commands::*;
use crate::start::*;

/// Lets time pass, and gives the alerts that stand afterwards.
fn wait(host: &FakeHost, seconds: u64) -> Vec<Alert> {
    host.advance(Duration::from_secs(seconds));
    host.run_due::<Bell>().unwrap();
    alerts::active().unwrap()
}

#[test]
fn commands_json_is_current() {
    jarvis_sdk::assert_commands_json!();
}

#[test]
fn a_timer_rings_in_its_room_and_can_be_silenced() {
    let host = FakeHost::new();
    host.set_room("Kitchen");
    let set = host.reply::<SetTimer>(json!({"seconds": 90, "label": "the eggs"}));
    assert_eq!(set, "Eggs timer set for 1 minute and 30 seconds.");
    host.reply::<SetTimer>(json!({"seconds": 900}));
    assert!(wait(&host, 89).is_empty());
    let rung = &wait(&host, 1)[0];
    assert_eq!((&*rung.message, rung.priority), ("Your eggs timer is done.", Priority::Ring));
    assert_eq!(rung.room.as_deref(), Some("Kitchen"));
    assert_eq!(host.reply::<CancelTimer>(json!({})), "Stopped the eggs timer.");
    assert!(alerts::active().unwrap().is_empty());
    assert_eq!(schedule::pending().unwrap().len(), 2, "the other timer and the clock's job");
}

#[test]
fn a_name_means_its_timer_before_one_that_rings_in_a_room_of_that_name() {
    let host = FakeHost::new();
    host.set_room("Studio");
    host.reply::<SetTimer>(json!({"seconds": 1, "label": "glue"}));
    host.set_room("Porch");
    host.reply::<SetTimer>(json!({"seconds": 900, "label": "studio"}));
    assert_eq!(wait(&host, 1).len(), 1);
    let cancel = || host.reply::<CancelTimer>(json!({"label": "studio"}));
    assert_eq!([cancel(), cancel()], ["Cancelled the studio timer.", "Stopped the glue timer."]);
}

#[test]
fn pausing_and_adjusting_move_the_end() {
    let host = FakeHost::new();
    host.reply::<SetTimer>(json!({"seconds": 300}));
    wait(&host, 60);
    let paused = host.reply::<PauseTimer>(json!({}));
    assert_eq!(paused, "Paused the 5 minute timer with 4 minutes left.");
    assert!(wait(&host, 3600).is_empty());
    assert_eq!(
        host.reply::<AdjustTimer>(json!({"seconds": -120})),
        "Took 2 minutes off the 5 minute timer. It has 2 minutes left."
    );
    assert!(host.reply::<AdjustTimer>(json!({"seconds": -120})).contains("didn't change"));
    assert!(host.reply::<AdjustTimer>(json!({"seconds": 700_000})).contains("week"));
    host.reply::<ResumeTimer>(json!({}));
    assert!(wait(&host, 119).is_empty());
    assert_eq!(wait(&host, 1).len(), 1);
}

#[test]
fn it_asks_which_and_uses_the_answer() {
    let host = FakeHost::new();
    for label in [Some("rice"), None, None] {
        host.reply::<SetTimer>(json!({"seconds": 60, "label": label}));
    }
    assert_eq!(
        host.reply::<CancelTimer>(json!({})),
        "Which one: the rice timer, the 1st 1 minute timer or the 2nd 1 minute timer?"
    );
    assert_eq!(
        host.reply::<CancelTimer>(json!({"label": "the first"})),
        "Cancelled the rice timer."
    );
    host.reply::<CancelTimer>(json!({}));
    host.reply::<CancelTimer>(json!({"label": "both"}));
    assert_eq!(host.reply::<CheckTimers>(json!({})), "You have no timers.");
    assert!(schedule::pending().unwrap().is_empty());
}

#[test]
fn the_speakers_room_comes_first_and_a_wrong_name_never_widens() {
    let host = FakeHost::new();
    for room in ["Kitchen", "Office"] {
        host.set_room(room);
        host.reply::<SetTimer>(json!({"seconds": 600}));
    }
    let wrong = host.reply::<CancelTimer>(json!({"label": "tea", "all": true}));
    assert!(wrong.starts_with("There's no tea timer."), "{wrong}");
    assert_eq!(
        host.reply::<CancelTimer>(json!({})),
        "Cancelled the 10 minute timer in the Office."
    );
    let left = host.reply::<CheckTimers>(json!({"area": "Kitchen"}));
    assert_eq!(left, "The 10 minute timer has 10 minutes left.");
}

#[test]
fn a_delayed_command_is_confirmed_if_doubtful_and_runs_once() {
    let host = FakeHost::new();
    let later = json!({"seconds": 60, "then": "turn off the fan"});
    let doubtful = host.run_with::<SetTimer>(later.clone(), Request::new("").uncertain()).unwrap();
    assert_eq!(doubtful.kind, ResponseKind::Confirm);
    assert!(schedule::pending().unwrap().is_empty());
    host.reply::<SetTimer>(later);
    let job = schedule::pending().unwrap().remove(0);
    assert!(wait(&host, 60).is_empty());
    Bell::due(job, Duration::ZERO).unwrap();
    assert_eq!(host.submitted(), [("turn off the fan".to_owned(), None)]);
}

#[test]
fn a_command_runs_at_its_time_of_day() {
    let host = FakeHost::new();
    let at = |seconds| {
        let time = clock::local(clock::now().add_seconds(seconds)).unwrap().to_string();
        json!({"then": "turn off the fan", "time": time})
    };
    let day_alone = json!({"then": "turn off the fan", "time": "2030-01-01"});
    for impossible in [at(-60), at(8 * 86_400), day_alone] {
        assert_eq!(host.run::<RunAt>(impossible).unwrap().kind, ResponseKind::Question);
    }
    let doubtful = host.run_with::<RunAt>(at(86_400), Request::new("").uncertain()).unwrap();
    assert_eq!(doubtful.kind, ResponseKind::Confirm);
    assert!(host.reply::<RunAt>(at(86_400)).ends_with("tomorrow, I'll run \"turn off the fan\"."));
    wait(&host, 86_390);
    assert!(host.submitted().is_empty());
    assert!(wait(&host, 10).is_empty());
    assert_eq!(host.submitted(), [("turn off the fan".to_owned(), None)]);
}

#[test]
fn what_ended_long_ago_is_reported_as_missed_and_not_run() {
    let host = FakeHost::new();
    host.reply::<SetTimer>(json!({"seconds": 60, "label": "tea"}));
    host.reply::<SetTimer>(json!({"seconds": 60, "then": "open the gate"}));
    let missed: Vec<String> = wait(&host, 3660).into_iter().map(|alert| alert.message).collect();
    assert!(missed.contains(&"You missed your tea timer. It ended 1 hour ago.".to_owned()));
    assert_eq!(missed.len(), 2);
    assert!(host.submitted().is_empty());
}

#[test]
fn a_job_that_another_call_has_overtaken_does_not_ring() {
    let host = FakeHost::new();
    host.reply::<SetTimer>(json!({"seconds": 60}));
    let stale = schedule::pending().unwrap().remove(0);
    host.reply::<AdjustTimer>(json!({"seconds": 60}));
    schedule::set(&stale).unwrap();
    assert!(wait(&host, 60).is_empty());
    assert_eq!(wait(&host, 60).len(), 1);
}

#[test]
fn a_timer_that_could_not_ring_is_not_kept() {
    let host = FakeHost::new();
    for seconds in [0, -5, 700_000] {
        let response = host.run::<SetTimer>(json!({"seconds": seconds})).unwrap();
        assert_eq!(response.kind, ResponseKind::Question);
    }
    host.deny("schedule");
    assert!(host.run::<SetTimer>(json!({"seconds": 5})).unwrap_err().is("denied"));
    assert_eq!(host.reply::<CheckTimers>(json!({})), "You have no timers.");
}
