use std::fs;

use jarvis_audio::{Clip, MAX_UTTERANCE, find_speech, read_file};
use jarvis_speech::{Transcriber, TranscriberOptions};
use tempfile::tempdir;

use crate::{heard, model, tiny, usual};
use jarvis_test_support::sound::{generated, spoken_by};

fn said_by(voice: &str, text: &str) -> Clip {
    read_file(&spoken_by(tempdir().unwrap().path(), voice, text), MAX_UTTERANCE).unwrap()
}

fn said(text: &str) -> Clip {
    said_by("en-us", text)
}

fn phrases(list: &str) -> Vec<String> {
    list.split(", ").map(str::to_owned).collect()
}

fn speaking(language: &str) -> TranscriberOptions {
    TranscriberOptions { language: Some(language.to_owned()), ..Default::default() }
}

#[test]
fn short_utterances_are_written_once() {
    let mut transcriber = usual();
    for vocabulary in [Vec::new(), phrases("Kitchen, Window, open, turn off, good morning")] {
        transcriber.set_vocabulary(&vocabulary);
        for text in ["yes", "good morning", "open the window", "see you tomorrow"] {
            assert_eq!(heard(&mut transcriber, &said(text)), text);
        }
    }
}

#[test]
fn faint_speech_in_a_long_silence_is_heard() {
    let mut samples = vec![0.0; 16_000 * 20];
    samples.extend(said("open the window").samples.iter().map(|sample| sample * 0.005));
    samples.extend(vec![0.0; 16_000 * 20]);
    assert_eq!(heard(&mut tiny(), &Clip::new(samples, 16_000)), "open the window");
}

#[test]
fn speech_longer_than_a_window_loses_nothing() {
    let sentences = ["open the window", "good morning", "what time is it"];
    let mut clip = Clip::default();
    for sentence in sentences {
        clip.append(&said(sentence));
        clip.samples.extend(vec![0.0; 16_000 * 13]);
    }
    assert_eq!(heard(&mut tiny(), &clip), sentences.join(" "));
}

#[test]
fn an_utterance_does_not_depend_on_the_one_before() {
    let (mut transcriber, clip) = (tiny(), said("what is the weather like"));
    let first = transcriber.transcribe(&clip).unwrap();
    let long = "this sentence goes on for long enough that it needs a wider window than a command";
    assert!(heard(&mut transcriber, &said(long)).contains("long enough"));
    assert_eq!(transcriber.transcribe(&clip).unwrap(), first);
}

#[test]
fn a_name_is_recognised_among_thousands_once_it_is_known() {
    let (mut transcriber, clip) = (usual(), said("Turn on the Hektar lamp"));
    assert!(!heard(&mut transcriber, &clip).contains("hektar"));
    let mut names: Vec<String> = (0..3000).map(|number| format!("Sensor {number}")).collect();
    names.push("Hektar lamp".to_owned());
    transcriber.set_vocabulary(&names);
    assert_eq!(heard(&mut transcriber, &clip), "turn on the hektar lamp");
}

#[test]
fn noise_gives_no_words_even_with_a_vocabulary() {
    let (mut transcriber, folder) = (usual(), tempdir().unwrap());
    transcriber.set_vocabulary(&phrases("unlock, Side Door, stop, yes"));
    assert_eq!(heard(&mut transcriber, &Clip::default()), "");
    // All but the first two change as speech does, so it is Whisper that has to turn them down.
    for source in [
        "anullsrc=d=2",
        "anoisesrc=d=3:seed=1",
        "anoisesrc=d=3:c=pink:seed=1,tremolo=3:0.95",
        "anoisesrc=d=3:c=brown:seed=1,afade=d=1.5",
        "aevalsrc='exp(-12*mod(t,0.6))*(random(0)-0.5)':d=3,lowpass=900",
        "aevalsrc='0.4*exp(-4*mod(t,1))*sin(2*PI*(660-130*floor(t))*t)':d=2",
    ] {
        let clip = read_file(&generated(folder.path(), source), MAX_UTTERANCE).unwrap();
        assert_eq!(heard(&mut transcriber, &clip), "", "{source}");
    }
}

#[test]
fn a_multilingual_model_hears_english_and_other_languages() {
    let base = |options| Transcriber::load(&model("ggml-base.bin"), &options).unwrap();
    let english = said("good morning");
    assert_eq!(heard(&mut base(Default::default()), &english), "good morning");
    let spanish = said_by("es", "Buenos días, por favor abre la ventana de la cocina");
    for language in ["es-MX", "auto"] {
        let text = heard(&mut base(speaking(language)), &spanish);
        assert!(text.contains("por favor"), "{language}: {text}");
    }
}

#[test]
fn a_model_that_cannot_be_used_is_explained() {
    let refusal = |path: &std::path::Path, language| {
        Transcriber::load(path, &speaking(language)).err().unwrap().to_string()
    };
    let tiny = model("ggml-tiny.bin");
    assert!(refusal(&tiny, "elvish").contains("no language \"elvish\""));
    assert!(refusal(&model("all-MiniLM-L6-v2.gguf"), "en").contains("not a Whisper model"));

    let folder = tempdir().unwrap();
    let english = folder.path().join("english.bin");
    jarvis_test_support::english_only::write(&tiny, &english);
    assert!(refusal(&english, "de").contains("only English"));
    let (copy, bytes) = (folder.path().join("model.bin"), fs::read(&tiny).unwrap());
    assert!(refusal(&copy, "en").contains("jarvis models pull"));
    for length in [100, bytes.len() / 2, bytes.len() * 99 / 100] {
        fs::write(&copy, &bytes[..length]).unwrap();
        assert!(refusal(&copy, "en").contains("cut short"), "{length}");
    }
}

#[test]
fn words_are_placed_where_they_are_said_and_wrong_ones_score_less() {
    let text = "Thank you for the letter. I will see you on Monday morning.";
    let (clip, mut transcriber) = (said(text), tiny());
    let mut align = |text: &str| {
        let words: Vec<&str> = text.split(' ').collect();
        transcriber.align(&clip, &find_speech(&clip.samples), &words).unwrap().words
    };
    let found = align(text);
    // Where espeak-ng says that it begins "letter", "I", "see" and "Monday".
    for (word, seconds) in [(4, 0.84), (5, 1.67), (7, 1.98), (10, 2.55)] {
        assert!((found[word].span.start as f32 / 16_000.0 - seconds).abs() < 0.3, "{found:?}");
    }
    assert!(align(&text.replace("Monday", "Friday"))[10].score < found[10].score - 1.0);
    // More than Whisper has room for.
    assert_eq!(align(&["again"; 500].join(" ")).len(), 500);
}
