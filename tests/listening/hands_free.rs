use std::fs;

use serde_json::{Value, json};

use super::{Running, quiet, recording, speech, talk, text_of};
use jarvis_test_support::sound::{self, Layout, VirtualDevice};
use jarvis_test_support::{Home, assert_contains};

/// The events, and the most detailed log.
fn listen(home: &Home, samples: &[f32]) -> (Vec<Value>, String) {
    recording(home, "room.wav", samples);
    let output = home.jarvis(&["-vv", "listen", "--json", "--audio", "room.wav"]);
    let (log, events) = (output.stderr.clone(), output.ok());
    println!("{events}");
    (events.lines().map(|line| serde_json::from_str(line).unwrap()).collect(), log)
}

fn texts(events: &[Value], kind: &str) -> Vec<String> {
    events.iter().filter(|event| event["event"] == kind).map(text_of).collect()
}

fn count(events: &[Value], kind: &str) -> usize {
    events.iter().filter(|event| event["event"] == kind).count()
}

#[test]
fn a_command_in_the_same_breath_is_whole_and_other_talk_leaves_no_trace() {
    let home = Home::with_models();
    let script = [
        ("My password is purple elephant.", 1.0),
        ("Computer, open the garage door.", 1.0),
        ("Travis, turn on the kitchen light.", 60.0),
        ("Jarvis turn on the kitchen light", 1.0),
        ("The elephant is in the garden.", 0.0),
    ];
    let (events, log) = listen(&home, &talk(&home, &script));
    assert_eq!(events[0], json!({"event": "wake"}));
    assert_eq!(count(&events, "wake"), 1);
    assert_eq!(texts(&events, "heard"), ["turn on the kitchen light"]);
    assert!(texts(&events, "partial")[0].len() < "turn on the kitchen light".len());
    assert_eq!(home.state("light.kitchen_light"), "on");
    assert_eq!(home.state("cover.garage_door"), "closed");

    let history = home.jarvis(&["history"]).ok().to_lowercase();
    assert_contains(&history, "kitchen light");
    assert!(!format!("{events:?}{log}{history}").to_lowercase().contains("elephant"));
    let files = fs::read_dir(home.path()).unwrap().map(|file| file.unwrap().path());
    assert_eq!(files.filter(|file| file.extension() == Some("wav".as_ref())).count(), 0);
}

#[test]
fn a_question_is_answered_without_the_name_and_a_short_answer_does_not_wait() {
    let home = Home::with_models();
    let script = [
        ("Jarvis", 1.5),
        ("Set a timer", 1.5),
        ("Ten minutes", 0.7),
        ("Open the garage door", 1.0),
        ("Jarvis", 9.0),
        ("Open the garage door", 0.0),
    ];
    let (events, _) = listen(&home, &talk(&home, &script));
    let heard = texts(&events, "heard");
    assert!(heard.len() == 2 && heard[1].ends_with("minutes"), "{heard:?}");
    assert_contains(&texts(&events, "reply")[1], "10 minutes");
    assert_eq!([count(&events, "wake"), count(&events, "follow-up")], [2, 1]);
    assert_eq!(events.last(), Some(&json!({"event": "sleep", "reason": "nothing was said"})));
    assert_eq!(home.state("cover.garage_door"), "closed");
}

#[test]
fn a_pause_before_an_exception_does_not_end_the_command() {
    let home = Home::with_models();
    home.ask("turn on all the lights");
    let script = [("Jarvis, turn off all the lights", 0.7), ("except the kitchen", 0.0)];
    let (events, _) = listen(&home, &talk(&home, &script));
    assert_eq!(count(&events, "heard"), 1);
    assert_eq!([home.state("light.kitchen_light"), home.state("light.desk_lamp")], ["on", "off"]);
}

#[test]
fn a_whole_command_is_obeyed_before_the_pause_is_over_and_what_follows_is_not_lost() {
    let home = Home::with_models();
    home.write("home/config.toml", "[listening]\npause-ms = 1500");
    let script = [("Jarvis, open the garage door", 0.8), ("and turn on the kitchen light", 0.0)];
    let (events, _) = listen(&home, &talk(&home, &script));
    assert_eq!(texts(&events, "heard"), ["open the garage door", "and turn on the kitchen light"]);
    assert_eq!(
        [home.state("cover.garage_door"), home.state("light.kitchen_light")],
        ["open", "on"]
    );
}

/// The words, said four seconds into faint news.
fn over_television(home: &Home, words: &str) -> Vec<f32> {
    let news = "and in other news the river rose again last night as heavy rain fell across the \
                valley leaving many roads under water and several villages without power while \
                farmers moved their animals to higher ground and the army brought in sand";
    let mut room: Vec<f32> = speech(home, news).iter().map(|sample| sample * 0.06).collect();
    let order = [quiet(4.0), speech(home, words)].concat();
    room.iter_mut().zip(order).for_each(|(mixed, near)| *mixed += near * 0.9);
    room
}

#[test]
fn the_name_alone_is_heard_over_a_television_whose_words_are_no_command() {
    let home = Home::with_models();
    let (events, _) = listen(&home, &over_television(&home, "Jarvis"));
    assert_eq!([count(&events, "wake"), count(&events, "heard")], [1, 0]);
}

#[test]
fn a_television_neither_hides_the_name_nor_holds_the_microphone_open() {
    let home = Home::with_models();
    let (events, _) = listen(&home, &over_television(&home, "Jarvis, open the garage door"));
    assert_eq!(texts(&events, "heard"), ["open the garage door"]);
    assert!(!format!("{events:?}").contains("villages"));
}

#[test]
fn the_name_can_be_changed_and_sound_is_kept_on_request() {
    let home = Home::with_models();
    let short = home.jarvis(&["config", "set", "listening.wake-word", "Al"]).fails(2);
    assert_contains(short, "4 to 40 letters");
    home.write("home/config.toml", "[listening]\nwake-word = \"computer\"\nkeep-audio = \"kept\"");
    let script =
        [("Jarvis, what time is it", 1.0), ("Computer, open the", 0.9), ("garage door", 0.0)];
    let (events, _) = listen(&home, &talk(&home, &script));
    assert_eq!(count(&events, "heard"), 1);
    assert_eq!(home.state("cover.garage_door"), "open", "a pause for thought ended the command");
    assert_eq!(fs::read_dir(home.path().join("kept")).unwrap().count(), 1);
}

#[test]
fn noise_wakes_nothing_and_what_is_missing_is_named() {
    let home = Home::with_models();
    sound::generated(home.scratch(), "anoisesrc=d=6:a=0.2:seed=1,tremolo=f=1.5:d=0.9");
    assert_eq!(home.jarvis(&["listen", "--json", "--audio", "generated.wav"]).ok(), "");
    assert_contains(home.jarvis(&["listen"]).fails(3), "No microphone");
    let file = home.scratch().join("generated.wav");
    assert_contains(
        Home::new().jarvis(&["listen", "--audio", file.to_str().unwrap()]).fails(3),
        "jarvis models",
    );
}

#[test]
fn the_microphone_is_picked_up_again_after_it_is_unplugged() {
    let home = Home::with_models();
    let call = recording(&home, "call.wav", &talk(&home, &[("Jarvis", 2.0)]));
    let microphone =
        VirtualDevice::new(home.scratch(), "default", Layout::StereoFloat, Some(&call));
    let speaker = VirtualDevice::new(home.scratch(), "shelf", Layout::StereoFloat, None);
    let alsa = sound::alsa_config(home.scratch(), &[&microphone, &speaker]);
    home.write("home/config.toml", "[audio]\nspeaker = \"shelf\"\n");

    let jarvis = Running::start(home.command(&["listen", "--json"]).env("ALSA_CONFIG_PATH", alsa));
    jarvis.event("wake");
    sound::wait_until("it chimes", || speaker.passed().iter().any(|sample| *sample > 0.1));
    microphone.set_unplugged(true);
    jarvis.next(|event| event["connected"] == false);
    microphone.set_unplugged(false);
    jarvis.next(|event| event["connected"] == true);
    jarvis.event("wake");
}

#[test]
fn beside_a_running_host_a_command_is_carried_out_once_and_by_the_host() {
    let home = Home::with_models();
    let call = recording(&home, "call.wav", &talk(&home, &[("Jarvis open the garage door", 2.0)]));
    let with_microphone = |name: &str, args: &[&str]| {
        let folder = home.write(&format!("{name}/alsa.conf"), "").with_file_name("");
        let device = VirtualDevice::new(&folder, "default", Layout::StereoFloat, Some(&call));
        let alsa = sound::alsa_config(&folder, &[&device]);
        (Running::start(home.command(args).env("ALSA_CONFIG_PATH", alsa)), device)
    };
    let turns = || home.json(&["history"]).as_array().unwrap().len();
    let serve = ["serve", "--bind", "127.0.0.1:0", "--json", "--silent"];
    let (host, host_microphone) = with_microphone("host", &serve);
    host.next(|line| line["urls"].is_array());
    sound::wait_until("the host obeys", || turns() == 1);

    let (jarvis, microphone) = with_microphone("verb", &["listen", "--json", "--silent"]);
    jarvis.next(|line| line.as_str().is_some_and(|note| note.contains("has the microphone")));
    let seconds_heard = || microphone.passed().len() / sound::CARD_RATE as usize;
    sound::wait_until("the command has passed", || seconds_heard() > 4);
    assert_eq!(turns(), 1);

    host_microphone.set_unplugged(true);
    jarvis.next(|event| event["connected"] == true);
    microphone.set_unplugged(true);
    jarvis.next(|event| event["connected"] == false);
    microphone.set_unplugged(false);
    assert_contains(text_of(&jarvis.event("reply")), "garage door");
    // Stages are not passed on.
    assert_eq!(jarvis.event("answered")["stages"], json!({}));
}

#[test]
fn an_alarm_sounds_on_a_speaker_that_comes_late_and_after_it_is_plugged_in_again() {
    let home = Home::new();
    home.write("home/config.toml", "[listening]\nin-serve = false");
    let socket = home.scratch().join("socket");
    let plug_in = || {
        fs::create_dir(&socket).unwrap();
        VirtualDevice::new(&socket, "default", Layout::StereoFloat, None)
    };
    let pull_out = |speaker: VirtualDevice| {
        fs::remove_dir_all(&socket).unwrap();
        speaker.destroy();
    };
    let absent = plug_in();
    let alsa = sound::alsa_config(home.scratch(), &[&absent]);
    pull_out(absent);
    let serve = ["serve", "--bind", "127.0.0.1:0", "--json"];
    let host = Running::start(home.command(&serve).env("ALSA_CONFIG_PATH", alsa));
    host.next(|line| line["urls"].is_array());
    home.ask("set a timer for 1 second");
    for _ in 0..2 {
        let speaker = plug_in();
        sound::wait_until("it rings", || speaker.passed().iter().any(|sample| *sample > 0.1));
        pull_out(speaker);
    }
}
