//! Files that were joined with `cat`.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use jarvis_audio::{MAX_UTTERANCE, Soundtrack, read_file};
use tempfile::tempdir;

use crate::{drained, has_tone};
use jarvis_test_support::sound::{converted, generated};

const OWN: [&str; 12] = [
    "-f mp3",
    "-f mp3 -id3v2_version 0 -q:a 5",
    "-f mp3 -id3v2_version 0 -write_xing 0",
    "-f mp3 -write_id3v1 1 -metadata title=Letter",
    "-f adts",
    "-f adts -write_id3v2 1",
    "-f wav",
    "-f wav -seekable 0",
    "-f flac",
    "-f ogg -c:a libvorbis -fflags bitexact",
    "-f ipod",
    "-f matroska -c:a flac",
];
const BY_FFMPEG: [&str; 7] = [
    "-f asf",
    "-f caf",
    "-f flv -c:a aac",
    "-f opus",
    "-f webm",
    "-f webm -live 1",
    "-f aiff -write_id3v2 1",
];

/// Two seconds of a tone.
fn recording(folder: &Path, hertz: u32, options: &str) -> Vec<u8> {
    let source = generated(folder, &format!("aevalsrc=0.5*sin(2*PI*{hertz}*t):s=48000:d=2"));
    fs::read(converted(&source, options, "part")).unwrap()
}

fn joined(folder: &Path, parts: &[&[u8]]) -> PathBuf {
    let file = folder.join("joined");
    fs::write(&file, parts.concat()).unwrap();
    file
}

#[track_caller]
fn assert_has_tones(samples: &[f32], tones: &[f32], case: &str) {
    let seconds = samples.len() as f32 / 16_000.0;
    assert!((seconds / tones.len() as f32 - 2.0).abs() < 0.15, "{case}: {seconds} s");
    for (index, hertz) in tones.iter().enumerate() {
        assert!(has_tone(samples, *hertz, 1.0 + 2.0 * index as f32), "{case}: part {index}");
    }
}

#[test]
fn every_part_is_read_whatever_its_rate_and_channels() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    for options in OWN.iter().chain(&BY_FFMPEG) {
        let first = recording(folder, 500, options);
        let other = recording(folder, 900, &format!("{options} -ar 24000 -ac 2"));
        let file = joined(folder, &[&first, &first, &other]);
        let (samples, end) = drained(Soundtrack::open(&file).unwrap().next_track(false).unwrap());
        end.unwrap_or_else(|error| panic!("{options}: {error}"));
        assert_has_tones(&samples, &[500.0, 500.0, 900.0], options);
        if OWN.contains(options) {
            let clip = read_file(&file, MAX_UTTERANCE).unwrap();
            assert_has_tones(&clip.samples, &[500.0, 500.0, 900.0], options);
        }
    }
}

#[test]
fn parts_may_differ_in_format() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    for (first, second) in [
        ("-f mp3", OWN[2]),
        ("-f mp3", "-f wav"),
        ("-f wav", "-f mp3"),
        ("-f flac", "-f ipod"),
        ("-f ipod", "-f adts"),
        ("-f ogg -c:a libvorbis", "-f opus"),
    ] {
        let file =
            joined(folder, &[&recording(folder, 500, first), &recording(folder, 900, second)]);
        let (samples, end) = drained(Soundtrack::open(&file).unwrap().next_track(false).unwrap());
        end.unwrap();
        assert_has_tones(&samples, &[500.0, 900.0], &format!("{first}, {second}"));
    }
}

#[test]
fn what_a_tag_holds_is_not_taken_for_sound() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let inside = &recording(folder, 900, "-f wav")[..0x7F << 7];
    let tag = [b"ID3\x04\0\0\0\0\x7F\0", inside].concat();
    for options in ["-f mp3", "-f flac"] {
        let part = recording(folder, 500, options);
        let clip = read_file(&joined(folder, &[&tag, &part, &tag, &part, &tag]), MAX_UTTERANCE);
        assert_has_tones(&clip.unwrap().samples, &[500.0, 500.0], options);
    }
}

#[test]
fn the_limit_is_on_all_parts_together() {
    let folder = tempdir().unwrap();
    for options in OWN {
        let part = recording(folder.path(), 500, options);
        let outcome = read_file(&joined(folder.path(), &[&part, &part]), Duration::from_secs(3));
        assert!(outcome.unwrap_err().to_string().contains("longer than the limit"), "{options}");
    }
}

#[test]
fn a_part_that_is_cut_short_is_reported_and_the_others_are_read() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    for options in ["-f mp3", "-f wav", "-f flac", "-f ogg -c:a libvorbis"] {
        let (cut, whole) = (recording(folder, 500, options), recording(folder, 900, options));
        let cut = &cut[..cut.len() * 4 / 5];
        for parts in [[cut, &whole], [&whole, cut]] {
            let file = joined(folder, &parts);
            let error = read_file(&file, MAX_UTTERANCE).unwrap_err();
            assert!(error.to_string().contains("cut short"), "{options}: {error}");
            let (samples, end) =
                drained(Soundtrack::open(&file).unwrap().next_track(false).unwrap());
            assert!(
                end.is_err() && (0..4).any(|at| has_tone(&samples, 900.0, at as f32)),
                "{options}"
            );
        }
    }
}
