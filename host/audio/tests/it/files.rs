use std::fs;
use std::path::Path;
use std::time::Duration;

use jarvis_audio::{MAX_UTTERANCE, read_file};
use tempfile::tempdir;

use crate::{amplitude, tone};
use jarvis_test_support::sound::{converted, generated};

const SOURCE: &str = "aevalsrc=0.5*sin(2*PI*500*t):s=44100:d=2";
const COMPRESSED: [&str; 6] = [
    "-f flac",
    "-f mp3",
    "-f ogg -c:a libvorbis",
    "-f ipod -c:a aac",
    "-f ipod -c:a aac -movflags faststart",
    "-f ipod -c:a alac",
];

#[track_caller]
fn assert_is_the_tone(file: &Path, case: &str) {
    let clip = read_file(file, MAX_UTTERANCE).unwrap_or_else(|error| panic!("{case}: {error}"));
    assert_eq!(clip.rate, 16_000);
    assert!((1990..2200).contains(&clip.duration().as_millis()), "{case}: {:?}", clip.duration());
    let found = amplitude(500.0, &clip.samples[8000..24_000], clip.rate);
    assert!((0.3..0.55).contains(&found), "{case}: {found}");
}

#[track_caller]
fn assert_refused(file: &Path, limit: Duration, words: &str, case: &str) {
    let Err(error) = read_file(file, limit) else { panic!("{case} was read") };
    let (message, name) = (error.to_string(), file.file_name().unwrap().to_str().unwrap());
    assert!(message.contains(words) && message.contains(name), "{case}: {message}");
}

#[test]
fn wav_is_read_in_every_usual_form() {
    let folder = tempdir().unwrap();
    let source = generated(folder.path(), SOURCE);
    for options in [
        "-c:a pcm_u8 -ar 11025",
        "-c:a pcm_s16le -ac 2",
        "-c:a pcm_s24le -ar 96000",
        "-c:a pcm_s32le -af pan=5.1|c0=c0|c1=c0|c2=c0|c3=c0|c4=c0|c5=c0",
        "-c:a pcm_f32le",
        "-c:a pcm_f64le",
        "-c:a pcm_alaw -ar 8000",
        "-c:a pcm_mulaw -ar 8000",
        "-c:a adpcm_ms",
        "-rf64 always",
    ] {
        assert_is_the_tone(&converted(&source, options, "sound.wav"), options);
    }
}

#[test]
fn formats_are_told_by_content() {
    let folder = tempdir().unwrap();
    let source = generated(folder.path(), SOURCE);
    let bare = ["-f mp3 -id3v2_version 0 -write_xing 0 -q:a 5", "-f adts", "-f flac -seekable 0"];
    for options in COMPRESSED.iter().chain(&bare) {
        assert_is_the_tone(&converted(&source, options, "misnamed.wav"), options);
    }
}

#[test]
fn a_streamed_wav_has_wrong_sizes_and_is_read() {
    let folder = tempdir().unwrap();
    let file = folder.path().join("streamed.wav");
    tone(500.0, 2.0, 22_050).write_wav(&file).unwrap();
    assert_is_the_tone(&file, "as written");
    let mut bytes = fs::read(&file).unwrap();
    for size in [0, 0x7FFF_F000, 0x8000_0000, u32::MAX, bytes.len() as u32] {
        bytes[4..8].copy_from_slice(&size.to_le_bytes());
        bytes[40..44].copy_from_slice(&size.to_le_bytes());
        fs::write(&file, &bytes).unwrap();
        assert_is_the_tone(&file, &format!("size {size:#x}"));
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    let folder = tempdir().unwrap();
    let source = generated(folder.path(), "anoisesrc=d=4:seed=1");
    for options in COMPRESSED.iter().chain(&["-f wav"]) {
        let file = converted(&source, options, "cut");
        let bytes = fs::read(&file).unwrap();
        for length in [bytes.len() * 2 / 3, 30] {
            fs::write(&file, &bytes[..length]).unwrap();
            assert_refused(
                &file,
                MAX_UTTERANCE,
                "cut short",
                &format!("{options}, {length} bytes"),
            );
        }
    }
}

#[test]
fn a_file_past_the_limit_is_refused() {
    let folder = tempdir().unwrap();
    let source = generated(folder.path(), SOURCE);
    for options in COMPRESSED.iter().chain(&["-f wav", "-f mp3 -write_xing 0"]) {
        let file = converted(&source, options, "long");
        assert_refused(&file, Duration::from_secs(1), "longer than the limit", options);
    }
}

#[test]
fn what_cannot_be_played_is_named() {
    let folder = tempdir().unwrap();
    let file = folder.path().join("odd.wav");
    assert_refused(&file, MAX_UTTERANCE, "cannot be read", "missing");
    let contents: [(&[u8], _); 4] = [
        (b"", "is empty"),
        (b"turn on the light\n", "is not audio"),
        (b"\xFF\xFEt\0e\0x\0t\0", "is not audio"),
        (b"RIFF\x10\0\0\0WEBPVP8 ", "is not audio"),
    ];
    for (bytes, words) in contents {
        fs::write(&file, bytes).unwrap();
        assert_refused(&file, MAX_UTTERANCE, words, words);
    }
    tone(500.0, 0.0, 16_000).write_wav(&file).unwrap();
    assert_refused(&file, MAX_UTTERANCE, "is empty", "header alone");

    let source = generated(folder.path(), SOURCE);
    for name in ["note.ogg", "note.webm"] {
        assert_refused(&converted(&source, "-c:a libopus", name), MAX_UTTERANCE, "Opus", name);
    }
}

#[test]
fn damage_anywhere_in_a_header_gives_an_error_or_sound_but_no_panic() {
    let folder = tempdir().unwrap();
    let source = generated(folder.path(), "sine=500:d=0.1:r=16000");
    for options in COMPRESSED.iter().chain(&["-f wav"]) {
        let file = converted(&source, options, "damaged");
        let bytes = fs::read(&file).unwrap();
        for (at, value) in (0..100).flat_map(|at| [(at, 0), (at, 0xFF)]) {
            let mut damaged = bytes.clone();
            damaged[at] = value;
            fs::write(&file, damaged).unwrap();
            if let Ok(clip) = read_file(&file, MAX_UTTERANCE) {
                assert!(clip.samples.iter().all(|sample| sample.is_finite()), "{options} at {at}");
            }
        }
    }
}
