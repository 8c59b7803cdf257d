//! `jarvis transcribe`, and the route that does the same.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use serde_json::Value;

use super::words;
use jarvis_test_support::served::Served;
use jarvis_test_support::sound::{converted, generated, spoken, spoken_by};
use jarvis_test_support::{Home, assert_contains, project, run};

const SAID: &str = "Thank you for the letter. I will see you on Monday morning.";
const REPLY: &str = "The children are playing in the garden.";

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
    assert_contains(run(home.command(&["doctor"]).env("PATH", ""), "").stdout, "Install ffmpeg");
    assert!(!home.jarvis(&["doctor"]).stdout.contains("Install ffmpeg"));
    home.jarvis(&["transcribe", "film.mp4", "-o", "film.mp4", "--replace"]).fails(2);
}

/// The tiny models mishear too much of this synthetic voice.
fn keen_home() -> Home {
    let home = Home::with_models();
    home.write("home/config.toml", "[dictation]\nmodel = \"base\"\nlanguage = \"en\"\n");
    home
}

/// The start, the end and the words of each cue.
fn cues(found: &Value) -> Vec<(f64, f64, String)> {
    let cue = |cue: &Value| {
        let time = |edge: &str| cue[edge].as_f64().unwrap();
        (time("start"), time("end"), words(cue["text"].as_str().unwrap()))
    };
    found["segments"].as_array().unwrap().iter().map(cue).collect()
}

/// A file with [`SAID`] as its first input, and [`REPLY`] as its second.
fn with_reply(home: &Home, options: &str, name: &str) -> PathBuf {
    let reply = converted(&spoken(home.scratch(), REPLY), "", "reply.wav");
    converted(&spoken(home.scratch(), SAID), &format!("-i {} {options}", reply.display()), name)
}

#[test]
fn speakers_on_their_own_tracks_are_all_heard_once_even_when_they_talk_together() {
    let home = keen_home();
    let tracks = "-filter_complex [1]adelay=1000[reply];[0]volume=0[silence] \
        -map [silence] -map 0 -map [reply] -map 0";
    with_reply(&home, tracks, "call.m4a");
    for path in [env::var("PATH").unwrap(), String::new()] {
        let printed = run(home.command(&["transcribe", "call.m4a"]).env("PATH", path), "").ok();
        for phrase in ["for the letter", "monday morning", "in the garden"] {
            assert_eq!(words(&printed).matches(phrase).count(), 1, "{phrase}: {printed}");
        }
    }
}

#[test]
fn a_film_is_read_in_one_language_and_the_other_is_named() {
    let home = keen_home();
    let tracks = "-map 0 -map 1 -metadata:s:0 language=eng -metadata:s:1 language=sco";
    with_reply(&home, tracks, "film.mkv");
    let usual = home.jarvis(&["transcribe", "film.mkv"]);
    assert_contains(&usual.stderr, "(language sco) of film.mkv. To read it, add --track 2.");
    assert_eq!(words(&usual.ok()), words(SAID));
    assert_eq!(words(&home.jarvis(&["transcribe", "film.mkv", "--track", "2"]).ok()), words(REPLY));
    assert_contains(home.jarvis(&["transcribe", "film.mkv", "--track", "3"]).fails(1), "it has 2");
}

#[test]
fn a_cue_lasts_for_its_words_and_not_for_the_music_around_them() {
    let home = keen_home();
    let tune = "aevalsrc=0.3*sin(2*PI*330*pow(1.26\\,mod(floor(t*4)\\,5))*t)*exp(-8*mod(t\\,0.25))";
    // The reply takes a little over two seconds.
    for (before, after) in [(0.2, 9.0), (5.0, 5.0)] {
        let options = format!(
            "-f lavfi -i {tune}:s=22050:d={before} -f lavfi -i {tune}:s=22050:d={after} \
             -filter_complex [1][0][2]concat=3:0:1"
        );
        converted(&spoken(home.scratch(), REPLY), &options, "show.wav");
        let found = cues(&home.json(&["transcribe", "show.wav"]));
        let [(start, end, text)] = &found[..] else { panic!("{found:?}") };
        assert_contains(text, "in the garden");
        assert!((start - before).abs() < 1.0 && (end - before - 2.2).abs() < 1.0, "{found:?}");
    }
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
    let (tiny, english) =
        (jarvis_test_support::models().join("ggml-tiny.bin"), home.write("en.bin", ""));
    jarvis_test_support::english_only::write(&tiny, &english);
    let english_only =
        ["transcribe", "spoken.wav", "--model", english.to_str().unwrap(), "--language", "de"];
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
    let timed = found["words"].as_array().unwrap().iter();
    let mondays = timed.filter(|word| words(word["word"].as_str().unwrap()) == "monday");
    let mondays: Vec<f64> = mondays.map(|word| word["start"].as_f64().unwrap()).collect();
    assert_eq!(mondays.len(), 2, "{found}");
    assert!((mondays[0] - 22.55).abs() < 0.3 && (mondays[1] - 62.55).abs() < 0.3, "{found}");
    assert_eq!(found["models"], serde_json::json!(["whisper-1", "whisper-1"]));
    assert_contains(found["bad"].to_string(), "has no sound");
    assert_eq!(found["stranger"], 401);
}
