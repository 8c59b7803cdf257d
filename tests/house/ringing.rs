//! Timers, reminders and announcements reach their rooms, whatever befalls the host.

use super::host::{Host, eventually};
use jarvis_test_support::{Home, assert_contains};

#[test]
fn a_timer_rings_in_its_room_through_a_kill_until_it_is_stopped() {
    let home = Home::new();
    assert_contains(home.ask("set a timer for 9 hours"), "needs `jarvis serve`");
    let mut host = Host::start(&home);
    let reply = home.jarvis(&["ask", "--room", "Den", "set a toast timer for 1 second"]).ok();
    assert_eq!(reply, "Toast timer set for 1 second.\n");
    assert_eq!(host.alert(), "Your toast timer is done.");
    assert_eq!(host.event("ring")["room"], "Den");
    assert_eq!(host.event("ring")["room"], "Den");

    drop(host);
    let mut host = Host::start(&home);
    assert_eq!(host.event("ring")["text"], "Your toast timer is done.");
    host.say("set a rice timer for 1 second");
    while host.event("ring")["room"] != "Kitchen" {}
    assert_eq!(host.say("stop"), "Okay.");
    assert_eq!(host.event("ring-ended")["room"], "Kitchen");
    assert_eq!(home.json(&["alerts"])[0]["room"], "Den");
    home.jarvis(&["alerts", "dismiss", "timers"]).ok();
    assert_eq!(host.event("ring-ended")["room"], "Den");
    assert_contains(host.say("cancel the timer"), "Cancelled the 9 hour timer");

    assert_eq!(home.ask("Announce that dinner is ready"), "Announced.");
    let announcement = host.event("announcement");
    assert_eq!(announcement["text"], "Dinner is ready.");
    assert!(announcement["room"].is_null());
}

#[test]
fn ringing_has_an_end_and_what_no_host_rang_is_announced_as_missed() {
    let home = Home::new();
    home.write("home/config.toml", "[alerts]\nring-seconds = 1");
    home.ask("set a tea timer for 1 second");
    // With no host, the next `ask` finds the timer due, but cannot go on ringing.
    eventually(|| {
        home.ask("never mind");
        home.json(&["alerts"])[0]["priority"] == "ring"
    });
    std::thread::sleep(std::time::Duration::from_secs(1));
    let mut host = Host::start(&home);
    assert_eq!(host.alert(), "You missed this while I was not running: Your tea timer is done.");

    host.say("set an egg timer for 1 second");
    host.event("ring-ended");
    let left = &home.json(&["alerts"])[0];
    assert_eq!(left["message"], "Your egg timer is done.");
    assert_eq!(left["priority"], "high");
}

#[cfg(target_os = "linux")]
#[test]
fn a_changed_clock_moves_reminders_but_not_countdowns() {
    let home = Home::new();
    let offset = home.scratch().join("offset");
    let set_clock = |to: &str| std::fs::rename(home.write("next-offset", to), &offset).unwrap();
    set_clock("+0");
    let mut command = home.command(&["chat", "--json"]);
    command.env("LD_PRELOAD", &*jarvis_test_support::faketime::LIBRARY);
    command.env("FAKETIME_TIMESTAMP_FILE", &offset).env("FAKETIME_NO_CACHE", "1");
    let mut host = Host::of(command.env("FAKETIME_DONT_FAKE_MONOTONIC", "1"));

    host.say("set a stew timer for 100 minutes");
    host.say("remind me in 2 hours to stir it");
    host.say("remind me tomorrow at noon to feed the cat");
    set_clock("+3d");
    let missed = host.alert();
    assert!(missed.contains("missed") && missed.contains("feed the cat"), "{missed}");
    assert_contains(host.say("how long is left on the stew timer"), "has 1 hour");
    assert_contains(host.say("what reminders do I have"), "stir it");

    host.say("set a toast timer for 3 seconds");
    set_clock("-2h");
    assert_eq!(host.alert(), "Your toast timer is done.");
}

#[cfg(target_os = "linux")]
#[test]
fn the_hosts_own_speaker_rings_for_a_room_that_has_no_satellite() {
    use jarvis_test_support::served::Served;
    use jarvis_test_support::sound::{CARD_RATE, Layout, VirtualDevice, alsa_config};

    /// Whether a tenth of a second is nearly all this one pitch, as no speech is.
    fn is_note(sound: &[f32], hz: f32) -> bool {
        let angle = |sample| std::f32::consts::TAU * hz * sample as f32 / CARD_RATE as f32;
        let along = |wave: fn(f32) -> f32| -> f32 {
            sound.iter().enumerate().map(|(at, sample)| sample * wave(angle(at))).sum()
        };
        let energy: f32 = sound.iter().map(|sample| sample * sample).sum();
        let in_note = 2.0 * (along(f32::sin).powi(2) + along(f32::cos).powi(2));
        energy > 1.0 && in_note / sound.len() as f32 > 0.8 * energy
    }

    let home = Home::new();
    home.write("home/config.toml", "room = 'Hall'\n[audio]\nspeaker = 'card'");
    let card = VirtualDevice::new(home.scratch(), "card", Layout::StereoFloat, None);
    let mut serve = home.command(&["serve", "--bind", "127.0.0.1:0", "--json"]);
    serve.env("ALSA_CONFIG_PATH", alsa_config(home.scratch(), &[&card]));
    let _served = Served::run(&home, &mut serve);
    let reply = home.jarvis(&["ask", "--room", "Den", "set a timer for 1 second"]).ok();
    assert_eq!(reply, "Timer set for 1 second.\n");
    eventually(|| card.passed().chunks(CARD_RATE as usize / 10).any(|part| is_note(part, 988.0)));
    assert_eq!(home.ask("stop"), "Okay.");
    assert_eq!(home.json(&["alerts"]), serde_json::json!([]));
}
