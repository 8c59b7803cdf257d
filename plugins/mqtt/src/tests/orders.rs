use super::zigbee::CEILING;
use super::*;

#[test]
fn only_a_report_of_the_wanted_state_is_success() {
    let mut rig = Rig::new(network());
    rig.wait(1);
    rig.answer(CEILING, json!({"state": "ON"}));
    assert_eq!(rig.act("Kitchen Ceiling", "turn_on", ()), "on");
    assert_eq!(rig.act("Kitchen Ceiling", "turn_on", ()), "underway");
    rig.publish(CEILING, json!({"state": "ON"}));
    rig.answer(CEILING, json!({"state": "ON", "linkquality": 80}));
    assert_eq!(rig.act("Kitchen Ceiling", "turn_off", ()), "underway");
    assert_eq!(failures(&rig.wait(30)), ["It did not answer."]);

    rig.publish("zigbee2mqtt/study blind", json!({"state": "OPEN", "position": 30}));
    assert_eq!(rig.act("Study Blind", "open", ()), "underway");
    rig.publish("zigbee2mqtt/study blind", json!({"state": "OPEN", "position": 45}));
    assert_eq!(rig.act("Front Door", "lock", ()), "underway");
    let jammed = json!({"state": "LOCK", "lock_state": "not_fully_locked"});
    assert_eq!(failures(&rig.publish("zigbee2mqtt/front door", jammed)), ["It has jammed."]);
    assert_eq!(failures(&rig.wait(100)), [""; 0]);
}

#[test]
fn a_logged_failure_is_told_for_its_own_device() {
    let mut rig = Rig::new(network());
    rig.wait(1);
    let failed = |name: &str, cause: &str| json!({"level": "error", "message": format!("z2m: Publish 'set' 'state' to '{name}' failed: '{cause}'")});
    rig.answer(
        "zigbee2mqtt/bridge/logging",
        failed("hall switch", "Error: ZCL command failed (Status 'FAILURE')"),
    );
    assert_eq!(rig.act("Hall Switch Left", "turn_on", ()), "Zigbee2MQTT says: Status FAILURE.");
    assert_eq!(rig.act("Kitchen Ceiling", "turn_on", ()), "underway");
    assert_eq!(
        rig.publish("zigbee2mqtt/bridge/logging", failed("kitchen", "timed out")).failures,
        []
    );
    let news = rig.publish("zigbee2mqtt/bridge/logging", failed("kitchen/ceiling", "timed out"));
    assert_eq!(news.failures, [("light.0x01".to_owned(), "It did not answer.".to_owned())]);
}

#[test]
fn a_trigger_waits_for_nothing_and_a_person_not_for_long_in_a_busy_home() {
    let mut rig = Rig::new(network());
    rig.wait(1);
    rig.answer("zigbee2mqtt/study window", json!({"contact": false}));
    let start = clock::monotonic();
    assert_eq!(rig.act("Kitchen Ceiling", "turn_on", ()), "underway");
    rig.host.set_door("routine");
    assert_eq!(rig.act("Hall Switch Left", "turn_on", ()), "underway");
    assert!(clock::monotonic() - start < Duration::from_millis(20));
}
