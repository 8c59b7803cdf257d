//! Publishers' repositories, converted after a download or an import.

use std::sync::atomic::{AtomicBool, Ordering};

use super::*;
use crate::{ModelError, Verdict};
use jarvis_test_support::hub_server::{Answer, Hub};

const WHISPER_TINY: &str = "openai/whisper-tiny";
const ALL_MINILM: &str = "sentence-transformers/all-MiniLM-L6-v2";
const WEIGHTS: &str = "model.safetensors";

fn repository(name: &str) -> PathBuf {
    real(&format!("repositories/{name}/{WEIGHTS}")).parent().unwrap().to_owned()
}

fn published(file: &str) -> Vec<u8> {
    fs::read(repository(ALL_MINILM).join(file)).unwrap()
}

/// A copy of the repository that can be spoiled.
fn link_repository(name: &str, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for file in fs::read_dir(repository(name)).unwrap().flatten() {
        symlink(file.path(), to.join(file.file_name())).unwrap();
    }
}

fn bytes_in_work_folder(models: &Models) -> u64 {
    let inside = fs::read_dir(models.folder().join(".jarvis")).unwrap();
    inside.map(|entry| length_of(&entry.unwrap().path())).sum()
}

#[test]
fn a_folder_of_repositories_gives_the_pinned_file_of_each_architecture() {
    let ((downloads, _), (folder, models)) = (folder_with(&[]), folder_with(&[]));
    for name in [WHISPER_TINY, ALL_MINILM, "HuggingFaceTB/SmolLM2-135M-Instruct"] {
        link_repository(name, &downloads.path().join(name));
    }
    let voices = downloads.path().join("rhasspy/piper-voices/en/en_US/voice/medium");
    fs::create_dir_all(&voices).unwrap();
    for name in [VOICE, VOICE_SETTINGS] {
        symlink(real(name), voices.join(name)).unwrap();
    }
    symlink(downloads.path(), voices.join("loop")).unwrap();

    let imported = models.import(downloads.path(), &mut quiet);
    let imported: Vec<_> = imported.into_iter().map(Result::unwrap).collect();
    assert_eq!(imported, [SMOLLM, TINY, VOICE, MINILM].map(|name| folder.path().join(name)));
    for (name, _) in ONE_OF_EACH {
        assert_eq!(models.verify(name, &mut quiet).unwrap(), Verdict::Pinned);
    }
    assert!(downloads.path().join(WHISPER_TINY).join(WEIGHTS).exists());
}

#[test]
fn a_spoiled_repository_names_the_file_at_fault() {
    let mut changed = published(WEIGHTS);
    changed[50_000_000] ^= 1;
    for (file, contents, fault) in [
        (WEIGHTS, Some(&b"version https://git-lfs.github.com/spec/v1\n"[..]), "Git LFS pointer"),
        (WEIGHTS, Some(&changed), "pinned SHA-256"),
        ("tokenizer.json", None, "is missing"),
        ("config.json", None, "is missing"),
    ] {
        let ((downloads, _), (folder, models)) = (folder_with(&[]), folder_with(&[]));
        link_repository(ALL_MINILM, downloads.path());
        let path = downloads.path().join(file);
        fs::remove_file(&path).unwrap();
        contents.inspect(|contents| fs::write(&path, contents).unwrap());
        let message = only(models.import(downloads.path(), &mut quiet)).unwrap_err().to_string();
        assert!([file, fault, ALL_MINILM].iter().all(|it| message.contains(it)), "{message}");
        assert!(!folder.path().join(MINILM).exists());
    }
}

#[test]
fn a_folder_with_no_known_model_is_refused() {
    let ((downloads, _), (_folder, models)) = (folder_with(&[]), folder_with(&[]));
    fs::write(downloads.path().join("config.json"), "{}").unwrap();
    fs::write(downloads.path().join(WEIGHTS), "other weights").unwrap();
    let outcome = only(models.import(downloads.path(), &mut quiet));
    assert!(matches!(outcome, Err(ModelError::NothingToImport { .. })));
}

#[test]
fn a_pull_keeps_its_sources_until_they_are_converted_and_no_longer() {
    static IS_MENDED: AtomicBool = AtomicBool::new(false);
    let hub = Hub::start(|name, offset| match offset {
        0 => Answer::Broken(published(name), 1_000_000),
        _ if IS_MENDED.load(Ordering::SeqCst) => Answer::File(published(name)),
        _ => Answer::Page(503),
    });
    let (folder, models) = folder_with(&[]);
    let models = models.with_hub(&hub.url);
    let outcome = only(models.pull(&["minilm"], &mut quiet));
    assert!(matches!(outcome, Err(ModelError::Unreachable { .. })));

    // As a process that was killed while converting would leave it.
    fs::write(models.partial_path(MINILM), vec![1; 50_000_000]).unwrap();
    IS_MENDED.store(true, Ordering::SeqCst);
    let mut converted = Vec::new();
    let outcome = only(models.pull(&["minilm"], &mut |progress| match progress {
        Progress::Bytes { file, done, total } if file.starts_with("Converting") => {
            converted.push(done as f64 / total.unwrap() as f64);
        }
        _ => {}
    }));
    assert_eq!(outcome.unwrap(), folder.path().join(MINILM));
    assert_eq!(hub.offsets(), [0, 0, 0, 1_000_000, 1_000_000]);
    assert!(converted.len() > 20 && converted.is_sorted() && converted.ends_with(&[1.0]));
    assert_eq!(models.verify("minilm", &mut quiet).unwrap(), Verdict::Pinned);
    assert!(bytes_in_work_folder(&models) < 1000);
}

#[test]
fn removing_a_model_that_never_arrived_frees_its_sources() {
    let hub = Hub::start(|name, _| match name {
        WEIGHTS => Answer::Page(503),
        _ => Answer::File(published(name)),
    });
    let (_folder, models) = folder_with(&[]);
    only(models.clone().with_hub(&hub.url).pull(&["minilm"], &mut quiet)).unwrap_err();
    assert!(models.sources_path(MINILM).join("tokenizer.json").exists());
    models.remove("minilm", &mut quiet).unwrap();
    assert!(!models.sources_path(MINILM).exists());
}
