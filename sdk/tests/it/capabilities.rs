use jarvis_sdk::prelude::*;
use jarvis_sdk::testing::FakeHost;

#[test]
fn an_update_keeps_a_write_that_came_between() -> Result<()> {
    FakeHost::new();
    let mut interrupted = false;
    storage::update("list", |list: &mut Vec<String>| {
        if !std::mem::replace(&mut interrupted, true) {
            storage::set("list", &["milk"])?;
        }
        list.push("eggs".into());
        Ok(())
    })?;
    assert_eq!(storage::get("list")?, Some(json!(["milk", "eggs"])));
    Ok(())
}

#[test]
fn an_update_never_overwrites_what_it_cannot_read() -> Result<()> {
    FakeHost::new();
    storage::set("count", "many")?;
    let error = storage::update("count", |_: &mut u32| Ok(())).unwrap_err();
    assert!(error.message.contains("\"count\""), "{error}");
    assert_eq!(storage::get("count")?, Some(json!("many")));
    Ok(())
}

#[test]
fn stored_values_expire_and_permissions_can_be_revoked() -> Result<()> {
    let host = FakeHost::new();
    storage::set_expiring("cache/rain", &true, Duration::from_secs(60))?;
    host.advance(Duration::from_secs(59));
    assert_eq!(storage::keys("cache/")?, ["cache/rain"]);
    host.advance(Duration::from_secs(1));
    assert_eq!(storage::get::<bool>("cache/rain")?, None);
    host.deny("storage");
    assert!(storage::delete("x").context("No.").unwrap_err().is("denied"));
    Ok(())
}

#[test]
fn a_missing_setting_needs_setup() {
    FakeHost::new().set_setting("PORT", "eighty");
    assert!(settings::require("HOST").unwrap_err().is("needs-setup"));
    assert!(settings::sealed("KEY").unwrap_err().is("needs-setup"));
    assert!(settings::parse::<u16>("PORT").unwrap_err().is("needs-setup"));
}

#[test]
fn jobs_come_due_in_order_and_know_how_late_they_are() -> Result<()> {
    struct Announcer;
    impl Lifecycle for Announcer {
        fn due(job: Job, late: Duration) -> Result<()> {
            speech::say(&format!("{} {}", job.id, late.as_secs()), None)
        }
    }
    let host = FakeHost::new();
    for (id, seconds) in [("b", 5), ("a", 10), ("b", 20), ("c", 99)] {
        schedule::set(&Job::new(id, clock::now().add_seconds(seconds)))?;
    }
    host.advance(Duration::from_secs(30));
    assert_eq!(host.run_due::<Announcer>()?, 2);
    assert_eq!(host.spoken(), [("a 20".into(), None), ("b 10".into(), None)]);
    assert_eq!(schedule::pending()?.len(), 1);
    Ok(())
}

#[test]
fn each_device_has_its_own_outcome() -> Result<()> {
    let host = FakeHost::new();
    let ids = ["light.a", "light.b", "lock.c", "light.gone"].map(String::from);
    for id in &ids[..3] {
        host.add_device(
            Device::new(id, id, id.split('.').next().unwrap()),
            DeviceState::new("off"),
        );
    }
    host.fail_device("light.b", Error::timeout("Slow."));
    let outcomes = devices::control(&ids, &Action::new("dim"))?;
    let codes: Vec<_> =
        outcomes.into_iter().filter_map(|outcome| Some(outcome.state.err()?.code)).collect();
    assert_eq!(codes, ["timeout", "unsupported", "not-found"]);
    assert_eq!(host.actions(), [("light.a".into(), Action::new("dim"))]);
    Ok(())
}

#[test]
fn domains_have_the_actions_that_the_host_gives_them() {
    let domains = "light switch input_boolean scene script fan cover valve lock climate \
                   media_player vacuum lawn_mower sensor";
    let actions = domains.split(' ').flat_map(jarvis_types::Device::domain_actions);
    for action in actions {
        for domain in domains.split(' ') {
            let expected = jarvis_types::Device::domain_actions(domain).contains(action);
            assert_eq!(
                Device::new("id", "name", domain).can(action),
                expected,
                "{domain} {action}"
            );
        }
    }
}

#[test]
fn every_item_can_be_picked() {
    FakeHost::new();
    let picked: std::collections::BTreeSet<_> =
        (0..100).map(|_| random::pick(&[1, 2, 3]).copied()).collect();
    assert_eq!(Vec::from_iter(picked), [Some(1), Some(2), Some(3)]);
    assert_eq!(random::pick::<u8>(&[]), None);
}

#[test]
fn a_list_of_values_is_replaced_whole_or_not_at_all() -> Result<()> {
    use jarvis_sdk::values::{self, Entry};
    let host = FakeHost::new();
    let quay = Entry::new("17").named(["Quay", "the harbour"]);
    values::replace("stop", [quay.clone()])?;
    values::replace("route", &["7", "12"][..])?;
    let error = values::replace("stop", (0..49_999).map(|n| n.to_string())).unwrap_err();
    assert!(error.is("limit") && error.message.contains("50000 values in a package, not 50001"));
    assert_eq!(host.values("stop"), [quay]);
    values::remove("route")?;
    assert_eq!(host.values("route"), []);
    Ok(())
}

#[test]
fn a_standard_error_is_for_the_log_and_a_worded_one_for_people() {
    let host = FakeHost::new();
    let parse = || -> Result<u8> { Ok("many".parse()?) };
    let (error, line) = (parse().unwrap_err(), line!() - 1);
    assert_eq!(error.message, "Sorry, something went wrong.");
    assert!(error.to_string().contains(&format!("capabilities.rs:{line}:")), "{error}");

    let (error, line) = ("many".parse::<u8>().context("No count.").unwrap_err(), line!());
    assert_eq!(error.message, "No count.");
    assert!(error.to_string().contains(&format!("capabilities.rs:{line}:")), "{error}");
    assert_eq!(parse().context("No count.").unwrap_err().message, "No count.");

    host.deny("storage");
    assert!(storage::delete("x").context("No.").unwrap_err().message.contains("not granted"));
}

#[test]
fn an_agent_sees_each_change_once() {
    struct Counter;

    impl Agent for Counter {
        const NAME: &str = "counter";

        fn run() -> Result<Report> {
            Ok(Report::context(jarvis_sdk::device_history::unseen()?.len().to_string()))
        }
    }

    let host = FakeHost::new();
    host.add_device(Device::new("door", "Door", "binary_sensor"), DeviceState::new("off"));
    host.change_device("door", DeviceState::new("on"));
    host.change_device("door", DeviceState::new("off"));
    let seen = [(); 2].map(|()| host.run_agent::<Counter>().unwrap());
    assert_eq!(seen, ["2", "0"].map(Report::context));
    host.deny("devices");
    assert!(host.run_agent::<Counter>().unwrap_err().is("denied"));
}
