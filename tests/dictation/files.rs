//! `jarvis transcribe`, and the route that does the same.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use serde_json::Value;

use crate::served::Served;
use crate::sound::{converted, generated, spoken, spoken_by};
use crate::support::{Home, assert_contains, project, run};
use crate::words;

const SAID: &str = "Thank you for the letter. I will see you on Monday morning.";

/// The sentences at 20 seconds and again at 60, with silence around them.
fn twice(home: &Home, options: &str, name: &str) -> PathBuf {
    let timing = "-af aresample=16000,apad=whole_dur=40,aloop=1:640000,adelay=20000";
    converted(&converted(&spoken(home.scratch(), SAID), timing, "twice.wav"), options, name)
}

#[test]
fn a_long_recording_is_timed_and_its_silence_gives_no_words() {
    let home = Home::with_models();
    twice(&home, "-f mp3", "talk.mp3");
    let found = home.json(&["transcribe", "talk.mp3"]);
    assert_eq!(words(found["text"].as_str().unwrap()), words(&[SAID; 2].join(" ")));
    let starts = found["segments"]
        .as_array()
        .unwrap()
        .iter()
        .map(|cue| cue["start"].as_f64().unwrap().round());
    let starts: Vec<f64> = starts.collect();
    assert!(starts[0] == 20.0 && starts.contains(&60.0), "{found}");
    assert_eq!(found["duration"].as_f64().unwrap().round(), 100.0);
    assert_contains(
        home.jarvis(&["transcribe", "talk.mp3", "-f", "markdown"]).ok(),
        "**[00:01:00]** Thank you",
    );

    generated(home.scratch(), "anoisesrc=d=30:a=0.05:seed=1");
    assert_eq!(home.jarvis(&["transcribe", "generated.wav"]).ok(), "");
}

#[test]
fn videos_become_subtitles_that_ffmpeg_reads_and_a_bad_file_stops_no_other() {
    let home = Home::with_models();
    let speech = spoken(home.scratch(), SAID);
    let picture = "-f lavfi -i color=s=64x64:r=2 -shortest";
    converted(&speech, &format!("{picture} -c:a libopus"), "clip.webm");
    converted(&speech, &format!("{picture} -c:v mpeg4 -c:a aac"), "film.mp4");
    converted(&speech, "-c:a libopus", "note.opus");
    home.write(
        "list.m3u8",
        "#EXTM3U\n#EXT-X-TARGETDURATION:9\n#EXTINF:9,\nfilm.mp4\n#EXT-X-ENDLIST\n",
    );

    for format in ["srt", "vtt"] {
        let args = [
            "transcribe",
            "list.m3u8",
            "clip.webm",
            "film.mp4",
            "note.opus",
            "-o",
            "out",
            "-f",
            format,
        ];
        assert_contains(home.jarvis(&args).fails(1), "list.m3u8\" has no sound");
        for name in ["clip", "film", "note"] {
            let read =
                converted(&home.scratch().join(format!("out/{name}.{format}")), "", "read.ass");
            assert_contains(fs::read_to_string(read).unwrap(), "Monday morning");
        }
        assert_contains(home.jarvis(&args).fails(2), "--replace");
    }
    let without_ffmpeg = run(home.command(&["transcribe", "note.opus"]).env("PATH", ""), "");
    assert_contains(without_ffmpeg.fails(1), "Install ffmpeg");
    home.jarvis(&["transcribe", "film.mp4", "-o", "film.mp4", "--replace"]).fails(2);
}

#[test]
fn another_language_is_detected_by_a_model_that_knows_it() {
    let home = Home::with_models();
    spoken_by(
        home.scratch(),
        "de",
        "Guten Morgen. Heute ist das Wetter sehr schön, und wir gehen mit den Kindern in den Garten.",
    );
    assert_eq!(home.json(&["transcribe", "spoken.wav", "--model", "base"])["language"], "de");
    let english_only = ["transcribe", "spoken.wav", "--model", "tiny.en", "--language", "de"];
    assert_contains(home.jarvis(&english_only).fails(2), "only English");
}

#[test]
fn the_official_openai_client_gets_a_transcript() {
    let home = Home::with_models();
    let (recording, not_sound) =
        (twice(&home, "-c:a libopus", "talk.webm"), home.write("notes.txt", "no sound"));
    let served = Served::start(&home);
    let mut client = Command::new(env::var_os("JARVIS_TEST_PYTHON").expect("run scripts/test"));
    client.arg(project().join("tests/dictation/openai_client.py")).env("NO_PROXY", "*");
    client.args([&served.url, &served.key("member").token.unwrap()]).args([recording, not_sound]);
    let found: Value = serde_json::from_str(&run(&mut client, "").ok()).unwrap();
    assert_contains(words(found["text"].as_str().unwrap()), "see you on monday morning");
    assert!(found["srt"].as_str().unwrap().starts_with("1\n00:00:"), "{found}");
    assert_eq!(found["starts"][0].as_f64().unwrap().round(), 20.0);
    assert_contains(found["bad"].to_string(), "has no sound");
    assert_eq!(found["stranger"], 401);
}
