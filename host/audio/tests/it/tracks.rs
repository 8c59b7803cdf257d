//! Files with several tracks or channels.

use std::fs;
use std::path::{Path, PathBuf};

use jarvis_audio::{MAX_UTTERANCE, Soundtrack, read_file};
use tempfile::tempdir;

use crate::{amplitude, drained, has_tone};
use jarvis_test_support::sound::{converted, generated};

const TONE: &str = "aevalsrc=0.5*sin(2*PI*500*t):s=48000:d=2";
const PICTURE: &str = "-f lavfi -i color=s=64x64:r=5:d=6";

/// Tones of 500 and 900 Hz, on a track each.
fn two_tracks(folder: &Path, options: &str, name: &str) -> PathBuf {
    let second = "-f lavfi -i aevalsrc=0.5*sin(2*PI*900*t):s=48000:d=3 -map 0 -map 1";
    converted(&generated(folder, TONE), &format!("{second} {options}"), name)
}

/// The tone of each track that is read.
fn tones(sound: &mut Soundtrack, has_words: bool) -> Vec<u32> {
    let tone = |track| {
        let (samples, end) = drained(track);
        end.unwrap();
        [500, 900].into_iter().find(|hertz| has_tone(&samples, *hertz as f32, 1.0)).unwrap()
    };
    std::iter::from_fn(|| sound.next_track(has_words)).map(tone).collect()
}

#[test]
fn each_track_of_a_call_is_read() {
    let folder = tempdir().unwrap();
    for name in ["call.m4a", "call.mkv", "call.webm", "call.ts", "call.ogg"] {
        let file = two_tracks(folder.path(), "-fflags bitexact", name);
        assert_eq!(tones(&mut Soundtrack::open(&file).unwrap(), true), [500, 900], "{name}");
    }
    for name in ["call.m4a", "call.mkv", "call.ogg"] {
        let mix = read_file(&folder.path().join(name), MAX_UTTERANCE).unwrap().samples;
        assert!(has_tone(&mix, 500.0, 1.0) && has_tone(&mix, 900.0, 1.0), "{name}");
        assert!(has_tone(&mix, 900.0, 2.8), "{name}");
    }
}

#[test]
fn translations_and_commentaries_wait_until_they_are_chosen_or_needed() {
    let folder = tempdir().unwrap();
    let languages = "-metadata:s:0 language=ger -metadata:s:1 language=eng";
    let dubbed = format!("{languages} -disposition:0 0 -disposition:1 default");
    for (options, name) in
        [(&*dubbed, "film.mp4"), (&dubbed, "film.mkv"), ("-disposition:0 comment", "talk.mkv")]
    {
        let file = two_tracks(folder.path(), options, name);
        let mut sound = Soundtrack::open(&file).unwrap();
        assert_eq!(tones(&mut sound, true), [900], "{name}");
        assert_eq!(sound.left_out().map(|(number, _)| number).collect::<Vec<_>>(), [1]);
        assert_eq!(tones(&mut sound, false), [500], "{name}");

        let mut sound = Soundtrack::open(&file).unwrap();
        assert!(sound.choose(&[3]).unwrap_err().to_string().contains("it has 2"));
        sound.choose(&[1]).unwrap();
        assert_eq!(tones(&mut sound, false), [500], "{name}");
    }
}

#[test]
fn an_inverted_channel_does_not_cancel_the_other() {
    let folder = tempdir().unwrap();
    // The fault in the cable comes and goes, and the sound card has an offset.
    let wave = "0.4*sin(2*PI*500*t)";
    let source = format!("aevalsrc=0.4+{wave}|0.4+{wave}*sgn(abs(t-3)-1):s=48000:d=6");
    let source = generated(folder.path(), &source);
    for name in ["sound.wav", "sound.mp3", "sound.opus"] {
        let file = converted(&source, "", name);
        let (samples, _) = drained(Soundtrack::open(&file).unwrap().next_track(false).unwrap());
        for second in [1, 3, 5] {
            let found = amplitude(500.0, &samples[second * 16_000..][..8000], 16_000);
            assert!((found - 0.4).abs() < 0.05, "{name} at {second} s: {found}");
        }
    }
}

#[test]
fn sound_keeps_time_with_the_picture() {
    let folder = tempdir().unwrap();
    let source = generated(folder.path(), TONE);
    // It starts two seconds late, and has a gap of two more after its first second.
    let late = format!("{PICTURE} -af asetpts=PTS+(2+2*gte(T\\,1))/TB");
    for (options, name) in [
        ("-c:v mpeg4", "film.mp4"),
        ("-c:v mpeg4", "film.mkv"),
        ("-c:v mpeg4 -output_ts_offset 100", "offset.mkv"),
        ("", "film.webm"),
        ("", "film.ts"),
    ] {
        let file = converted(&source, &format!("{late} {options}"), name);
        let (samples, end) = drained(Soundtrack::open(&file).unwrap().next_track(false).unwrap());
        end.unwrap();
        let heard = [1.7, 2.2, 4.0, 5.3].map(|seconds| has_tone(&samples, 500.0, seconds));
        assert_eq!(heard, [false, true, false, true], "{name}");
    }
}

#[test]
fn a_wild_jump_in_time_is_shortened_and_loses_no_sound() {
    let folder = tempdir().unwrap();
    let jump = "-af asetpts=PTS+gte(T\\,1)*90000/TB";
    let file = converted(&generated(folder.path(), TONE), jump, "jump.webm");
    let (samples, end) = drained(Soundtrack::open(&file).unwrap().next_track(false).unwrap());
    end.unwrap();
    assert!(has_tone(&samples, 500.0, 0.5) && has_tone(&samples, 500.0, 1801.5));
}

#[test]
fn a_video_that_is_cut_short_gives_its_sound_and_says_so() {
    let folder = tempdir().unwrap();
    let source = generated(folder.path(), "anoisesrc=d=6:seed=1");
    for (options, name) in [("-movflags faststart", "film.mp4"), ("", "film.webm")] {
        let file = converted(&source, &format!("{PICTURE} {options}"), name);
        let bytes = fs::read(&file).unwrap();
        fs::write(&file, &bytes[..bytes.len() * 2 / 3]).unwrap();
        let (samples, end) = drained(Soundtrack::open(&file).unwrap().next_track(false).unwrap());
        assert!(samples.len() > 32_000, "{name}");
        assert!(end.unwrap_err().to_string().contains("cut short"), "{name}");
    }
}
