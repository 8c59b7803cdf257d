//! The `home-assistant` package against the real Home Assistant, read back from its side.

use jarvis_test_support::home_assistant::{connect, reaches, set, start};
use jarvis_test_support::hubs::{eventually, free_port, until_it_says};
use jarvis_test_support::served::Served;
use jarvis_test_support::simulator::Simulator;
use jarvis_test_support::{Home, OpenChat, assert_contains};
use serde_json::{Value, json};

/// A sentence, the entity that it changes, and an attribute with its value afterwards.
#[rustfmt::skip]
const ORDERS: &[(&str, &str, &str, &str)] = &[
    ("set the bed light to 40 percent", "light.bed_light", "brightness", "102"),
    ("brighten the bed light", "light.bed_light", "brightness", "153"),
    ("dim the bed light", "light.bed_light", "brightness", "102"),
    ("make the bed light blue", "light.bed_light", "rgb_color", "[0,0,255]"),
    ("set the bed light to 2500 kelvin", "light.bed_light", "color_temp_kelvin", "2500"),
    ("turn on curfew", "light.bed_light", "state", "off"),
    ("activate sunrise", "light.bed_light", "state", "on"),
    ("turn off the decorative lights", "switch.decorative_lights", "state", "off"),
    ("set the ceiling fan to 100 percent", "fan.ceiling_fan", "percentage", "100"),
    ("open the kitchen window", "cover.kitchen_window", "state", "open"),
    ("close the kitchen window", "cover.kitchen_window", "state", "closed"),
    ("set the hall window to 20 percent", "cover.hall_window", "current_position", "20"),
    ("open the sprinkler", "valve.sprinkler", "state", "open"),
    ("set the sprinkler to 30 percent", "valve.sprinkler", "current_position", "30"),
    ("close the sprinkler", "valve.sprinkler", "state", "closed"),
    ("unlock the front door", "lock.front_door", "state", "unlocked"),
    ("set the hvac to 19 degrees", "climate.hvac", "temperature", "19.0"),
    ("set the ecobee to 20 degrees", "climate.ecobee", "target_temp_high", "21.5"),
    ("turn off the hvac", "climate.hvac", "state", "off"),
    ("set the walkman volume to 50 percent", "media_player.walkman", "volume_level", "0.5"),
    ("turn up the volume on the walkman", "media_player.walkman", "volume_level", "0.6"),
    ("turn down the volume on the walkman", "media_player.walkman", "volume_level", "0.5"),
    ("mute the walkman", "media_player.walkman", "is_volume_muted", "true"),
    ("unmute the walkman", "media_player.walkman", "is_volume_muted", "false"),
    ("next track on the walkman", "media_player.walkman", "media_track", "2"),
    ("previous track on the walkman", "media_player.walkman", "media_track", "1"),
    ("pause the walkman", "media_player.walkman", "state", "paused"),
    ("resume the walkman", "media_player.walkman", "state", "playing"),
    ("start the vacuum", "vacuum.0_ground_floor", "state", "cleaning"),
    ("stop the vacuum", "vacuum.0_ground_floor", "state", "idle"),
    ("dock the vacuum", "vacuum.0_ground_floor", "state", "returning"),
    ("start the mower", "lawn_mower.mower", "state", "mowing"),
    ("turn off the mower", "lawn_mower.mower", "state", "paused"),
    ("dock the mower", "lawn_mower.mower", "state", "docked"),
    ("put the heat pump on 21", "climate.heatpump", "temperature", "21.0"),
    ("set the hvac to cooling", "climate.hvac", "state", "cool"),
    ("put the hvac in fan mode", "climate.hvac", "state", "fan_only"),
    ("undo that", "climate.hvac", "state", "cool"),
    ("put the ecobee in eco mode", "climate.ecobee", "preset_mode", "eco"),
    ("tilt the living room window to 30 percent", "cover.living_room_window", "current_tilt_position", "30"),
    ("turn the ceiling fan down", "fan.ceiling_fan", "percentage", "66"),
    ("make the percentage full fan oscillate", "fan.percentage_full_fan", "oscillating", "true"),
    ("set the preset only limited fan to sleep", "fan.preset_only_limited_fan", "preset_mode", "sleep"),
    ("switch the tv to YouTube", "media_player.lounge_room", "source", "youtube"),
    ("skip ahead 30 seconds on the projector", "media_player.projector", "media_position", "130"),
    ("rewind the projector one minute", "media_player.projector", "media_position", "70"),
    ("jump to five minutes on the projector", "media_player.projector", "media_position", "300"),
    ("undo that", "media_player.projector", "media_position", "70"),
    ("set the water heater to 55 degrees", "water_heater.demo_water_heater_celsius", "temperature", "55.0"),
    ("set the hot water to high demand", "water_heater.demo_water_heater_celsius", "state", "high_demand"),
    ("turn off the water heater", "water_heater.demo_water_heater_celsius", "state", "off"),
    ("set the warp drive to ludicrous", "select.speed", "state", "ludicrous_speed"),
    ("set the small range to 200", "number.small_range", "state", "200.0"),
    ("turn on remote one", "remote.remote_one", "state", "on"),
    ("turn off dawn chorus", "automation.dawn_chorus", "state", "off"),
];

/// Starting Home Assistant is slow, so one run goes through everything.
#[test]
fn sentences_drive_the_real_home_assistant() {
    let (home, port) = (Home::new(), free_port());
    let mut hass = start(&home, &port);
    set_up(&home, &mut hass, &port);
    only_what_is_exposed_is_listed(&home, &mut hass);
    single_turns_work_and_are_truthful(&home, &mut hass);

    let mut chat = home.open_chat();
    every_action_reaches_its_service(&mut chat, &mut hass);
    questions_are_answered(&mut chat, &mut hass);
    a_group_is_not_driven_beside_its_members(&mut chat, &mut hass);
    a_panel_gets_its_code_and_nobody_else_does(&home, &mut chat, &mut hass);
    a_replaced_token_is_used_at_once(&home, &mut chat, &mut hass);
    hass.set(json!({"states": {"light.ceiling_lights": "off"}}));
    until_it_says("No,", || chat.say("are the ceiling lights on"));
    hass.set(json!({"aliases": {"light.bed_light": "Glow Worm"}}));
    until_it_says("Glow Worm", || home.jarvis(&["devices", "state", "light.bed_light"]).ok());

    drop(hass);
    assert_contains(chat.say("turn on the bed light"), "Home Assistant did not answer");
    let mut hass = start(&home, &port);
    // Only a rescan after reconnecting, with nobody asking, can bring this one in.
    until_it_says("vacuum.1_first_floor", || home.jarvis(&["devices", "list"]).ok());
    until_it_says("Turned on", || chat.say("turn on the bed light"));
    assert_eq!(hass.report()["light.bed_light"]["state"], "on");
}

#[test]
fn a_running_host_hears_of_changes_and_of_a_slow_call_that_ends_well() {
    let home = Home::new();
    let mut hass = connect(&home);
    let served = Served::start(&home);
    let mut events = served.key("owner").stream("GET", "/api/v1/events", Value::Null);
    until_it_says("hasn't answered yet", || home.ask("turn on the beacon"));
    hass.set(json!({"verdict": ""}));
    let mut changes = std::iter::repeat_with(|| events.next("device-state"));
    changes.find(|change| change["device"] == "light.beacon" && change["state"] == "on");
    assert_eq!(hass.report()["light.beacon"]["state"], "on");
}

#[test]
fn a_spoken_trigger_follows_one_device_of_the_hub_and_drives_another() {
    let home = Home::new();
    let mut hass = connect(&home);
    hass.set(json!({"states": {"cover.garage_door": "closed", "light.bed_light": "off"}}));
    let mut chat = home.open_chat();
    assert_contains(chat.say("when the garage door opens, turn on the bed light"), "Whenever");
    assert_contains(chat.say("yes"), "kept");
    // Nothing tells from outside when the trigger has learned that the door is closed.
    let mut states = ["open", "closed"].into_iter().cycle();
    until_it_says("on", || {
        hass.set(json!({"states": {"cover.garage_door": states.next()}}));
        hass.report()["light.bed_light"]["state"].to_string()
    });
    until_it_says("opened", || chat.say("when was the garage door last opened"));
}

fn set_up(home: &Home, hass: &mut Simulator, port: &str) {
    home.jarvis(&["pantry", "install", "home-assistant", "--yes"]).ok();
    assert_contains(home.jarvis(&["devices", "list"]).ok(), "HA_REST_URL");
    let set = |key, value: &str| set(home, key, value);
    set("HA_REST_URL", &format!("http://127.0.0.1:{port}/"));
    set("HA_API_KEY", "not-the-token");
    let refusal = until_it_says("refused the access token", || scan(home, port));
    assert_contains(refusal, "`jarvis secret set home-assistant HA_API_KEY`");
    until_it_says("refused the access token", || home.jarvis(&["devices", "list"]).stderr);
    set("HA_API_KEY", hass.report()["token"].as_str().unwrap());
}

fn scan(home: &Home, port: &str) -> String {
    home.jarvis(&["devices", "scan", "--at", &format!("127.0.0.1:{port}")]).stdout
}

fn only_what_is_exposed_is_listed(home: &Home, hass: &mut Simulator) {
    let mut exposed = json!({
        "media_player.walkman": true, "valve.sprinkler": true, "lawn_mower.mower": true,
        "media_player.lounge_room": true, "media_player.projector": true, "select.speed": true,
        "number.small_range": true, "remote.remote_one": true, "automation.dawn_chorus": true,
        "alarm_control_panel.security": true, "switch.ac": true, "script.lights_out": true, "light.night_lights": true,
        "scene.sunrise": true,
        "water_heater.demo_water_heater": false, "media_player.bedroom": false,
        "media_player.living_room": false, "media_player.kitchen": false,
    });
    for door in ["front_door", "poorly_installed_door"] {
        exposed[format!("lock.{door}")] = json!(true);
    }
    for spare in ["1_first_floor", "2_second_floor", "3_third_floor", "4_fourth_floor"] {
        exposed[format!("vacuum.{spare}")] = json!(false);
    }
    let aliases = json!({"light.kitchen_lights": "Worktop", "select.speed": "Warp Drive"});
    hass.set(json!({"exposed": exposed, "aliases": aliases}));
    let listed = eventually(|| {
        let listed = home.json(&["devices", "list"])["devices"].take();
        let is_ready = find(&listed, "light.kitchen_lights")["state"] == "on";
        if is_ready { Ok(listed) } else { Err(listed.to_string()) }
    });
    let kitchen = find(&listed, "light.kitchen_lights");
    assert_eq!((&kitchen["area"], &kitchen["aliases"]), (&json!("Kitchen"), &json!(["Worktop"])));
    assert_eq!(find(&listed, "cover.garage_door")["actions"], json!(["open", "close"]));
    assert_eq!(find(&listed, "sensor.outside_temperature")["attributes"]["unit"], "°C");
    // Hidden by choice, hidden by default, and of the demo home.
    for absent in ["media_player.bedroom", "number.large_range", "light.desk_lamp"] {
        assert_eq!(find(&listed, absent), &Value::Null);
    }
}

fn find<'a>(listed: &'a Value, id: &str) -> &'a Value {
    listed.as_array().unwrap().iter().find(|device| device["id"] == id).unwrap_or(&Value::Null)
}

fn single_turns_work_and_are_truthful(home: &Home, hass: &mut Simulator) {
    let says = |sentence, words| {
        until_it_says(words, || {
            let output = home.jarvis(&["ask", sentence]);
            output.stdout + &output.stderr
        })
    };
    says("turn off the worktop", "Turned off");
    assert_eq!(hass.report()["light.kitchen_lights"]["state"], "off");
    let reply = says("turn on all the lights", "sent that to the Beacon, but it hasn't answered");
    assert_contains(reply, "Turned on");
    assert_eq!(hass.report()["light.kitchen_lights"]["state"], "on");
    says("make the beacon red", "Beacon can't");
    says("lock the poorly installed door", "is still locking");

    hass.set(json!({
        "states": {"light.office_rgbw_lights": "unavailable"},
        "exposed": {"fan.living_room_fan": false},
    }));
    says("turn off the lights in the office", "has no contact with it");
    says("turn on the living room fan", "no longer exposes it");
    assert_eq!(hass.report()["fan.living_room_fan"]["state"], "off");
}

fn questions_are_answered(chat: &mut OpenChat, hass: &mut Simulator) {
    let mut answers = vec![
        ("is anyone in the backyard", "Yes, the Movement Backyard is detecting motion."),
        ("what's playing on the walkman", "is playing I Wanna Be A Hippy"),
        ("what mode is the ecobee in", "eco"),
        ("set the ecobee to turbo", "home, eco or away?"),
        ("is the light on in the bolthole", "Office RGBW Lights"),
    ];
    // The package's own tests cover these where only the old release can run.
    if hass.report()["is_current"] == true {
        answers.extend([
            ("is the light on in the eyrie", "Office RGBW Lights"),
            ("is the plug in the office on", "the Desk Strip Left Outlet is off"),
        ]);
        assert_eq!(chat.say("what's the temperature in the kitchen"), "The Wall is 22 degrees.");
    }
    hass.set(json!({"states": {"light.office_rgbw_lights": "on"}}));
    for (question, answer) in answers {
        until_it_says(answer, || chat.say(question));
    }
}

fn a_group_is_not_driven_beside_its_members(chat: &mut OpenChat, hass: &mut Simulator) {
    until_it_says("Night Lights", || chat.say("turn on the night lights"));
    until_it_says("Turned off", || chat.say("turn off all the lights except the bed light"));
    reaches(hass, "light.ceiling_lights", "state", "off");
    assert_eq!(hass.report()["light.bed_light"]["state"], "on");
    until_it_says("1 light is on", || chat.say("how many lights are on"));
    chat.say("turn on the ceiling lights");
}

fn a_panel_gets_its_code_and_nobody_else_does(
    home: &Home,
    chat: &mut OpenChat,
    hass: &mut Simulator,
) {
    const PANEL: &str = "alarm_control_panel.security";
    set(home, "HA_ALARM_CODE", "1234");
    until_it_says("arming", || chat.say("arm the alarm for the night"));
    reaches(hass, PANEL, "state", "armed_night");
    // The code is in this message by chance, as part of a number.
    hass.set(json!({"attributes": {PANEL: {"uptime": 91234.5}}}));
    until_it_says("Yes", || chat.say("is the alarm armed"));

    assert_contains(chat.say("turn off the burglar alarm"), "disarm the Security?");
    chat.say("no");
    set(home, "HA_ALARM_CODE", "9876");
    chat.say("turn off the burglar alarm");
    let refused = chat.say("yes");
    assert!(!refused.contains("Disarmed") && !refused.contains("9876"), "{refused}");
    assert_eq!(hass.report()[PANEL]["state"], "armed_night");
    set(home, "HA_ALARM_CODE", "1234");
    chat.say("disarm the security system");
    reaches(hass, PANEL, "state", "disarmed");
}

fn a_replaced_token_is_used_at_once(home: &Home, chat: &mut OpenChat, hass: &mut Simulator) {
    set(home, "HA_API_KEY", "not-the-token");
    until_it_says("refused the access token", || chat.say("turn on the bed light"));
    set(home, "HA_API_KEY", hass.report()["token"].as_str().unwrap());
    until_it_says("Turned on", || chat.say("turn on the bed light"));
}

fn every_action_reaches_its_service(chat: &mut OpenChat, hass: &mut Simulator) {
    for &(sentence, entity, attribute, expected) in ORDERS {
        // With this reply nothing was sent, so even a step may be asked for again.
        let reply = eventually(|| match chat.say(sentence) {
            reply if reply.contains("Home Assistant did not answer") => Err(reply),
            reply => Ok(reply),
        });
        println!("{sentence}: {reply}");
        reaches(hass, entity, attribute, expected);
    }
}
