//! The real cpal path, against ALSA's file plugin.

use std::sync::LazyLock;
use std::time::Duration;

use jarvis_audio::{Clip, Error, MAX_UTTERANCE, Player, Recorder};

use crate::{amplitude, tone};
use jarvis_test_support::sound::{
    CARD_RATE, Layout, VirtualDevice, alsa_config, generated, wait_until,
};

struct Card {
    speakers: [(&'static str, VirtualDevice); 2],
    interrupted: VirtualDevice,
}

/// ALSA's configuration is the whole process's, so all tests share one, with no default device.
static CARD: LazyLock<Card> = LazyLock::new(|| {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap().keep();
    let sound = generated(&folder, "aevalsrc=0.5*sin(2*PI*500*t):s=48000:d=2");
    let device = |name, layout, sound| VirtualDevice::new(&folder, name, layout, sound);
    let headset = device("headset", Layout::StereoFloat, Some(&sound));
    let array = device("array", Layout::FourChannelInteger, Some(&sound));
    let shelf = device("shelf", Layout::StereoFloat, None);
    let soundbar = device("soundbar", Layout::StereoInteger, None);
    let interrupted = device("interrupted", Layout::StereoFloat, None);
    let config = alsa_config(&folder, &[&headset, &array, &shelf, &soundbar, &interrupted]);
    let endless = "pcm.endless { type null hint.show on }";
    std::fs::write(&config, std::fs::read_to_string(&config).unwrap() + endless).unwrap();
    // SAFETY: the only C code that reads the environment is ALSA, and its callers wait for this.
    unsafe { std::env::set_var("ALSA_CONFIG_PATH", config) };
    Card { speakers: [("shelf", shelf), ("soundbar", soundbar)], interrupted }
});

#[test]
fn a_recording_is_the_sound_at_the_microphone() {
    LazyLock::force(&CARD);
    for name in ["headset", "VIRTUAL ARR"] {
        let recorder = Recorder::start(Some(name)).unwrap();
        let mut loudest = 0f32;
        wait_until("the tone has passed", || {
            loudest = loudest.max(recorder.level());
            recorder.elapsed() > Duration::from_millis(2500)
        });
        // A sine of amplitude 0.5 is at -9 dBFS.
        assert!((loudest - 0.85).abs() < 0.01, "{name}: {loudest}");
        assert_eq!(recorder.level(), 0.0);
        let clip = recorder.stop().unwrap();
        assert_eq!(clip.rate, 16_000);
        assert!((amplitude(500.0, &clip.samples[..32_000], 16_000) - 0.5).abs() < 0.01, "{name}");
    }
}

#[test]
fn a_recording_ends_at_the_limit() {
    LazyLock::force(&CARD);
    let recorder = Recorder::start(Some("endless")).unwrap();
    wait_until("the recording is full", || recorder.is_finished());
    assert_eq!(recorder.stop().unwrap().duration().as_millis(), MAX_UTTERANCE.as_millis());
}

#[test]
fn queued_clips_reach_the_speaker_in_order() {
    for (name, speaker) in &CARD.speakers {
        let player = Player::open(Some(name)).unwrap();
        player.play(&tone(500.0, 1.0, 22_050));
        player.play(&tone(900.0, 1.0, 16_000));
        player.wait().unwrap();
        assert!(!player.is_playing());
        let second = CARD_RATE as usize;
        let mut sound = Vec::new();
        wait_until("both clips have passed", || {
            sound = speaker.passed().into_iter().skip_while(|sample| *sample == 0.0).collect();
            sound.len() >= 2 * second
        });
        assert!(amplitude(500.0, &sound[..second], CARD_RATE) > 0.48, "{name}");
        assert!(amplitude(900.0, &sound[second..2 * second], CARD_RATE) > 0.48, "{name}");
    }
}

#[test]
fn stopping_drops_the_queue_and_the_speaker_still_works() {
    let speaker = &CARD.interrupted;
    let count = |level| speaker.passed().iter().filter(|sample| **sample == level).count();
    let minute = 60 * CARD_RATE as usize;
    let player = Player::open(Some("interrupted")).unwrap();
    player.play(&Clip::new(vec![0.25; minute], CARD_RATE));
    wait_until("it plays", || count(0.25) > 0);
    assert!(player.is_playing());
    player.stop();
    player.play(&Clip::new(vec![0.5; 100], CARD_RATE));
    wait_until("the next clip plays", || count(0.5) == 100);
    assert!(count(0.25) < minute / 2);
}

#[test]
fn a_missing_device_is_explained_with_those_that_there_are() {
    LazyLock::force(&CARD);
    assert!(matches!(Recorder::start(None), Err(Error::NoMicrophone)));
    assert!(matches!(Player::open(None), Err(Error::NoSpeaker)));
    let message = Recorder::start(Some("attic")).err().unwrap().to_string();
    assert!(message.contains("no microphone named \"attic\"") && message.contains("headset"));
}
