//! SIGKILL at random moments of writing.
//!
//! A kill at a random time would nearly always find a process starting up or idle. So each change is
//! first made undisturbed, to count its writes, flushes, renames and deletions. The kill then comes
//! at a random one of those steps, or up to 0.3 ms after it.

use std::collections::BTreeMap;
use std::fs;
use std::sync::Arc;

use fastrand::Rng;
use jarvis_store::Store;
use serde_json::{Value, json};

use super::changes::Kind;
use super::family::{Family, assert_tidy, install_safe, leftovers, read_setting};
use super::{dice, number_from};
use jarvis_test_support::killer::Killer;
use jarvis_test_support::served::{Api, Served};
use jarvis_test_support::{self as support, Home, Output};

const KILLED: i32 = -1;
/// A few more than a restore takes after its commit.
const EXCHANGE_STEPS: usize = 24;

/// One part in `parts` of all the kills.
fn share(parts: u64) -> u64 {
    number_from("JARVIS_TEST_KILLS", 24).div_ceil(parts)
}

/// Aims the kills, and counts how they fell.
struct Campaign {
    killer: Killer,
    dice: Rng,
    rows: BTreeMap<String, Row>,
}

#[derive(Default)]
struct Row {
    /// How many steps it took when it was last left to finish.
    steps: u32,
    undone: u64,
    made: u64,
    acknowledged: u64,
}

impl Campaign {
    fn new() -> Self {
        Self { killer: Killer::counting_writes(), dice: dice(), rows: BTreeMap::new() }
    }

    fn kills(&self) -> u64 {
        self.rows.values().map(|row| row.undone + row.made + row.acknowledged).sum()
    }

    fn aim(&mut self, what: &str) {
        let steps = self.rows.entry(what.to_owned()).or_default().steps;
        let step = if steps == 0 { 0 } else { self.dice.u32(1..=steps) };
        let delay_ns = if self.dice.bool() { 0 } else { self.dice.u32(1..300_000) };
        eprintln!("{what}: step {step} of {steps}, and {delay_ns} ns");
        self.killer.aim(step, delay_ns);
    }

    fn run(&mut self, what: &str, home: &Home, args: &[&str], input: &str) -> Output {
        self.aim(what);
        let output = support::run(self.killer.watch(&mut home.command(args)), input);
        assert!([0, KILLED].contains(&output.status), "{args:?}: {output:#?}");
        output
    }

    fn note(&mut self, what: &str, was_killed: bool, was_acknowledged: bool, is_made: bool) {
        let row = self.rows.get_mut(what).unwrap();
        match (was_killed, was_acknowledged, is_made) {
            (false, ..) => row.steps = self.killer.steps(),
            (true, true, _) => row.acknowledged += 1,
            (true, false, true) => row.made += 1,
            (true, false, false) => row.undone += 1,
        }
        assert!(row.steps > 0, "the killer saw no writing by {what}");
    }

    fn report(&self) {
        let mut table =
            format!("{} kills: before the commit, after it, after the reply\n", self.kills());
        for (what, Row { undone, made, acknowledged, .. }) in &self.rows {
            table += &format!("{what:>18} {undone:4} {made:4} {acknowledged:4}\n");
        }
        println!("{table}");
    }
}

/// The next writer in each place clears what was left there.
fn assert_nothing_piles_up(family: &mut Family, dice: &mut Rng) {
    for kind in [Kind::Secret, Kind::Update] {
        family.make(kind, dice);
    }
    family.settle(family.facts.clone(), true);
    assert_tidy(&family.home);
}

#[test]
fn a_killed_verb_loses_nothing_that_was_acknowledged() {
    let (mut family, mut campaign) = (Family::new(Home::new()), Campaign::new());
    for kind in Kind::ALL.into_iter().cycle() {
        let (what, goal) = (format!("{kind:?}"), campaign.kills() + 1);
        while campaign.kills() < goal {
            let change = family.prepare(kind, &mut campaign.dice);
            let output = campaign.run(&what, &family.home, &change.args(), &change.input);
            let (was_killed, acknowledged) =
                (output.status == KILLED, change.is_acknowledged(&output));
            // What an undisturbed run did is read back after the next kill.
            let is_made = match was_killed {
                true => family.settle(change.intended, acknowledged),
                false => {
                    family.facts = change.intended;
                    true
                }
            };
            campaign.note(&what, was_killed, acknowledged, is_made);
            assert!(leftovers(&family.home).len() < 8, "{:#?}", leftovers(&family.home));
        }
        if goal == share(2) {
            break;
        }
    }
    assert_nothing_piles_up(&mut family, &mut campaign.dice);
    campaign.report();
}

/// Nearly all of a restore's steps are spent unpacking, so its last few get a test of their own.
#[test]
fn a_restore_that_is_killed_as_it_exchanges_the_files_is_finished_later() {
    let (mut family, mut dice, killer) = (Family::new(Home::new()), dice(), Killer::new());
    let restore = |family: &mut Family, dice: &mut Rng, step| {
        [Kind::Config, Kind::Secret].into_iter().for_each(|kind| family.make(kind, dice));
        let change = family.prepare(Kind::Restore, dice);
        killer.aim(step, 0);
        let output =
            support::run(killer.watch(&mut family.home.command(&change.args())), &change.input);
        let is_made = family.settle(change.intended, output.status == 0);
        assert_tidy(&family.home);
        output.status == KILLED && is_made
    };
    restore(&mut family, &mut dice, 0);
    let (steps, stride) = (killer.steps(), EXCHANGE_STEPS.div_ceil(share(8) as usize));
    let last_steps = (1..=steps).rev().take(EXCHANGE_STEPS).skip(stride / 2).step_by(stride);
    let finished = last_steps.filter(|&step| restore(&mut family, &mut dice, step)).count();
    println!("{finished} killed restores were finished by the next opening");
    assert!(finished > 0);
}

/// Says whether the host acknowledged the change. It may die at any moment.
fn request(api: &Api, (method, path, body): &(&str, String, Value)) -> bool {
    let send = |body: &Value| -> Option<Value> {
        let request =
            ureq::http::Request::builder().method(*method).uri(format!("{}{path}", api.url));
        let request = request.header("Authorization", format!("Bearer {}", api.token.as_ref()?));
        let agent = ureq::Agent::config_builder()
            .proxy(None)
            .http_status_as_error(false)
            .build()
            .new_agent();
        let mut response = match body {
            Value::Null => agent.run(request.body(()).unwrap()),
            body => agent.run(request.body(body.to_string()).unwrap()),
        }
        .ok()?;
        let answer = response.body_mut().read_json().ok()?;
        assert_eq!(response.status(), 200, "{answer}");
        Some(answer)
    };
    match send(body) {
        Some(plan) if plan["done"] == false => send(&json!({"accept": plan["plan"]})).is_some(),
        answer => answer.is_some(),
    }
}

#[test]
fn a_killed_host_loses_nothing_that_was_acknowledged() {
    let (mut family, mut campaign) = (Family::new(Home::new()), Campaign::new());
    let key = family.home.json(&["pair", "key", "tester", "--role", "owner"]);
    let kinds = [Kind::Timer, Kind::Update, Kind::ListItem, Kind::DeviceEdit, Kind::Remove];
    // `Served` borrows a home, and this one is changed meanwhile.
    let unused = Home::new();
    for kind in kinds.into_iter().cycle().take(share(4) as usize) {
        campaign.killer.aim(0, 0);
        let mut serve =
            family.home.command(&["serve", "--bind", "127.0.0.1:0", "--json", "--silent"]);
        let served = Served::run(&unused, campaign.killer.watch(&mut serve));
        let api = Api { token: key["token"].as_str().map(str::to_owned), ..served.stranger() };
        // Another process's change is then in the log that the host leaves behind.
        family.make(Kind::Secret, &mut campaign.dice);

        let what = format!("serve: {kind:?}");
        loop {
            let change = family.prepare(kind, &mut campaign.dice);
            campaign.aim(&what);
            let acknowledged = request(&api, change.request.as_ref().unwrap());
            if !acknowledged || campaign.killer.has_struck() {
                drop(served);
                let is_made = family.settle(change.intended, acknowledged);
                campaign.note(&what, true, acknowledged, is_made);
                break;
            }
            campaign.note(&what, false, true, true);
            campaign.killer.aim(0, 0);
            family.facts = change.intended;
        }
    }
    assert!(Served::with(&family.home, &["--silent"]).stop("TERM"));
    assert_nothing_piles_up(&mut family, &mut campaign.dice);
    campaign.report();
}

#[test]
fn a_home_that_is_killed_as_it_is_made_opens_the_next_time() {
    let (home, mut campaign) = (Home::new(), Campaign::new());
    let packages = home.json(&["pantry", "list"]);
    let first_writes = [
        ("first opening", ["secret", "set", "weather", "LOCATION"]),
        ("first secret", ["secret", "set", "safe", "CODE"]),
    ];
    while campaign.kills() < share(4) {
        fs::remove_dir_all(home.path()).unwrap();
        for (what, args @ [.., package, key]) in first_writes {
            let output = campaign.run(what, &home, &args, "Oslo");
            let acknowledged = output.stderr.contains("Saved");
            if package == "weather" {
                assert_eq!(home.json(&["pantry", "list"]), packages);
                install_safe(&home);
            }
            let read = || read_setting(&Arc::new(Store::open(&home.path()).unwrap()), package, key);
            let is_made = read().inspect(|value| assert_eq!(value, "Oslo")).is_some();
            assert!(is_made || !acknowledged);
            campaign.note(what, output.status == KILLED, acknowledged, is_made);

            home.pipe(&args, "Bergen").ok();
            assert_eq!(read().unwrap(), "Bergen");
            assert_tidy(&home);
        }
    }
    campaign.report();
}

#[test]
fn changes_to_the_configuration_at_once_are_all_kept() {
    let home = Home::new();
    let keys = ["threads", "history.keep-days", "alerts.ring-seconds", "llm.timeout-seconds"];
    let verbs = keys.map(|key| home.command(&["config", "set", key, "7"]).spawn().unwrap());
    assert!(verbs.map(|mut verb| verb.wait().unwrap().success()) == [true; 4]);
    let text = fs::read_to_string(home.path().join("config.toml")).unwrap();
    assert_eq!(text.matches("= 7").count(), keys.len(), "{text}");
}
