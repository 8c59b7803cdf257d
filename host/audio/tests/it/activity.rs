use jarvis_audio::{MAX_UTTERANCE, find_speech, read_file};
use tempfile::tempdir;

use jarvis_test_support::sound::{generated, spoken};

const HUM: &str = "aevalsrc=0.1*sin(2*PI*50*t)+0.03*sin(2*PI*150*t)+0.01*sin(2*PI*350*t):d=4";

fn samples(file: &std::path::Path) -> Vec<f32> {
    read_file(file, MAX_UTTERANCE).unwrap().samples
}

#[test]
fn silence_hiss_hum_clicks_and_beeps_are_not_speech() {
    let folder = tempdir().unwrap();
    assert_eq!(find_speech(&[]), []);
    for source in [
        "anullsrc=d=3",
        "aevalsrc=0.2:d=3",
        "anoisesrc=d=20:a=0.3:seed=1",
        "anoisesrc=d=20:a=0.01:c=pink:seed=1",
        "anoisesrc=d=20:c=brown:seed=1",
        "anoisesrc=d=2:a=0.1:seed=1,adelay=1000",
        HUM,
        "aevalsrc='0.2*gt(sin(2*PI*60*t),0)':d=4",
        "aevalsrc='0.001*(random(0)-0.5)+lt(mod(t,0.2),0.005)*(random(1)-0.5)':d=4",
        "aevalsrc='0.001*(random(0)-0.5)+0.3*gt(mod(t,1),0.6)*sin(2*PI*900*t)':d=4",
    ] {
        assert_eq!(find_speech(&samples(&generated(folder.path(), source))), [], "{source}");
    }
}

#[test]
fn a_short_word_is_found_however_quiet_and_under_noise() {
    let folder = tempdir().unwrap();
    let hiss = "anoisesrc=d=4:a=0.05:seed=1";
    for (gain, noise) in [(1.0, "anullsrc=d=4"), (0.005, "anullsrc=d=4"), (0.3, hiss), (0.1, HUM)] {
        for word in ["stop", "yes", "up"] {
            let mut sound = samples(&generated(folder.path(), noise));
            let voice = samples(&spoken(folder.path(), word));
            sound[32_000..].iter_mut().zip(voice).for_each(|(sum, sample)| *sum += gain * sample);
            let found = find_speech(&sound);
            let is_in_place = found.iter().all(|part| part.start > 31_000 && part.end < 46_000);
            assert!(!found.is_empty() && is_in_place, "{word} at {gain} in {noise}: {found:?}");
        }
    }
}

/// A tone that swells like syllables, at each loudness for its seconds.
fn murmur(parts: &[(f32, f32)]) -> Vec<f32> {
    let loudness =
        parts.iter().flat_map(|(level, seconds)| vec![*level; (seconds * 16_000.0) as usize]);
    let sample = |(at, level): (usize, f32)| {
        (level * (at as f32 / 900.0).sin().abs() + 1e-4) * (at as f32 * 0.3).sin()
    };
    loudness.enumerate().map(sample).collect()
}

#[test]
fn the_foreground_drops_other_talk_but_no_pause_or_soft_afterthought() {
    let seconds = |parts: &[(f32, f32)]| {
        let kept = jarvis_audio::foreground(&murmur(parts));
        [kept.start, kept.end].map(|at| (at as f32 / 16_000.0).round())
    };
    assert_eq!(seconds(&[(0.1, 3.0), (0.5, 1.8), (0.1, 4.0)]), [3.0, 5.0]);
    assert_eq!(seconds(&[(0.0, 1.0), (0.5, 1.0), (0.0, 3.0), (0.5, 0.8), (0.0, 2.0)]), [1.0, 6.0]);
    assert_eq!(seconds(&[(0.0, 1.0), (0.5, 2.0), (0.0, 0.8), (0.1, 1.0), (0.0, 0.3)]), [1.0, 5.0]);
    assert_eq!(seconds(&[(0.5, 2.0), (0.0, 0.8), (0.1, 1.0), (0.0, 0.3)]), [0.0, 4.0]);
}
