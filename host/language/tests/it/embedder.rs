use jarvis_language::{Embedded, EmbeddedSettings, Embedder};

use crate::{CHAT_MODEL, EMBEDDING_MODEL, model};

fn embedder() -> Embedder {
    Embedder::load(&model(EMBEDDING_MODEL), Some(1)).unwrap()
}

fn similarity(a: &[f32], b: &[f32]) -> f32 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[test]
fn sentences_that_mean_the_same_lie_close() {
    let texts = ["put the kettle on", "boil some water for tea", "who won the chess final"];
    let vectors = embedder().embed(&texts).unwrap();
    assert!(similarity(&vectors[0], &vectors[1]) > similarity(&vectors[0], &vectors[2]) + 0.2);
}

#[test]
fn a_text_has_the_same_unit_vector_in_any_company() {
    let embedder = embedder();
    let mut texts: Vec<_> =
        (0..40).map(|n| format!("shelf {n} {}", "jam ".repeat(n % 5))).collect();
    texts.extend(["", "\0", "[SEP] [CLS]", "雨 🌧"].map(str::to_owned));
    let together = embedder.embed(&texts).unwrap();
    assert_eq!(together.len(), texts.len());
    for (text, vector) in texts.iter().zip(&together) {
        let alone = &embedder.embed(&[text]).unwrap()[0];
        assert_eq!(alone.len(), embedder.dimensions());
        assert!((similarity(alone, vector) - 1.0).abs() < 1e-3, "{text:?}");
    }
    assert!(embedder.embed(&[""; 0]).unwrap().is_empty());
}

#[test]
fn only_the_start_of_a_long_text_counts() {
    let start = "The café opens at dawn. ".repeat(40);
    let vectors = embedder().embed(&[start.clone() + &"é ".repeat(500_000), start]).unwrap();
    assert!(similarity(&vectors[0], &vectors[1]) > 0.999);
}

#[test]
fn the_fingerprint_follows_the_contents_and_not_the_name() {
    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join("copy.gguf");
    let mut bytes = std::fs::read(model(EMBEDDING_MODEL)).unwrap();
    let fingerprint = |bytes: &[u8]| {
        std::fs::write(&copy, bytes).unwrap();
        Embedder::load(&copy, Some(1)).unwrap().fingerprint().to_owned()
    };
    let original = fingerprint(&bytes);
    assert_eq!(original, embedder().fingerprint());
    let half = bytes.len() / 2;
    bytes[half..].fill(0);
    assert_ne!(original, fingerprint(&bytes));
}

#[test]
fn a_wrong_file_is_refused_with_the_cause_and_the_cure() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, bytes: &[u8]| {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        folder.path().join(name)
    };
    let whole = std::fs::read(model(EMBEDDING_MODEL)).unwrap();
    for (path, cause) in [
        (folder.path().join("absent"), "cannot be read"),
        (file("empty", b""), "not a GGUF file"),
        (file("page", b"<html>Not found</html>"), "not a GGUF file"),
        (file("header", &whole[..100]), "cut short"),
        (file("half", &whole[..whole.len() / 2]), "cut short"),
        (model(CHAT_MODEL), "not a sentence-embedding model"),
    ] {
        let message = Embedder::load(&path, Some(1)).err().unwrap().to_string();
        assert!(message.contains(cause) && message.contains("jarvis models pull"), "{message}");
    }
    let error =
        Embedded::load(&model(EMBEDDING_MODEL), &EmbeddedSettings::default()).err().unwrap();
    assert!(error.to_string().contains("not a model that writes text"), "{error}");
}
