use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use sha2::{Digest, Sha256};

use super::*;
use crate::ModelError;
use crate::catalogue::{ModelFile, Source};
use crate::hub::{self, Failure};
use jarvis_test_support::hub_server::{Answer, Hub};

const SIZE: usize = 300_000;

fn weights() -> Vec<u8> {
    (0..SIZE).map(|index| (index % 251) as u8).collect()
}

/// What came of a download that found `earlier` on disk, and what it left there.
fn download(url: &str, earlier: &[u8]) -> (Result<(), Failure>, Option<Vec<u8>>) {
    let file = ModelFile {
        name: "model.bin".to_owned(),
        size: SIZE as u64,
        sha256: hex::encode(Sha256::digest(weights())),
    };
    let source: Source = toml::from_str("repository = 'owner/name'\nrevision = 'v1'").unwrap();
    let folder = tempfile::tempdir().unwrap();
    let partial = folder.path().join("partial");
    fs::write(&partial, earlier).unwrap();
    let mut last = None;
    let models = Models::new("models").with_hub(url);
    let outcome = hub::download(&models, &source, &file, &partial, &mut |progress| {
        if let Progress::Bytes { done, total, .. } = progress {
            last = Some((done, total));
        }
    });
    assert!(outcome.is_err() || last == Some((file.size, Some(file.size))));
    (outcome, fs::read(partial).ok())
}

fn assert_downloads(hub: &Hub, earlier: &[u8], offsets: &[usize]) {
    let (outcome, left) = download(&hub.url, earlier);
    outcome.unwrap();
    assert!(left == Some(weights()));
    assert_eq!(hub.offsets(), offsets);
}

fn sound_hub() -> Hub {
    Hub::start(|_, _| Answer::File(weights()))
}

#[test]
fn only_what_is_lacking_is_asked_for_across_a_redirect() {
    assert_downloads(&sound_hub(), &[], &[0]);
    assert_downloads(&sound_hub(), &weights()[..1234], &[1234]);
    assert_downloads(&sound_hub(), &weights(), &[]);
}

#[test]
fn a_connection_that_keeps_breaking_gets_there() {
    let hub = Hub::start(|_, _| Answer::Broken(weights(), 120_000));
    assert_downloads(&hub, &[], &[0, 120_000, 240_000]);
}

#[test]
fn a_server_that_ignores_ranges_works() {
    assert_downloads(&Hub::start(|_, _| Answer::Whole(weights())), &weights()[..1234], &[1234]);
}

#[test]
fn a_damaged_earlier_part_is_downloaded_again() {
    assert_downloads(&sound_hub(), b"junk", &[4, 0]);
    assert_downloads(&sound_hub(), &vec![0; SIZE + 1], &[0]);
}

#[test]
fn other_bytes_are_refused_and_not_kept() {
    let (outcome, left) = download(&Hub::start(|_, _| Answer::File(vec![7; 2 * SIZE])).url, &[]);
    assert!(matches!(outcome, Err(Failure::Other(ModelError::BadDownload { .. }))));
    assert!(left.is_none());
}

#[test]
fn what_arrived_is_kept_when_the_hub_fails() {
    for status in [200, 404, 503] {
        let hub = Hub::start(move |_, offset| match offset {
            0 => Answer::Broken(weights(), 5000),
            _ => Answer::Page(status),
        });
        let (outcome, left) = download(&hub.url, &[]);
        assert!(matches!(outcome, Err(Failure::Silent(_) | Failure::Refused(_))), "{status}");
        assert!(left.as_deref() == Some(&weights()[..5000]));
    }
}

#[test]
fn main_is_asked_for_only_where_the_revision_is_not_kept() {
    let hub = sound_hub();
    assert_downloads(&hub, &[], &[0]);
    assert_eq!(hub.paths(), ["/owner/name/resolve/v1/model.bin"]);

    let is_first = AtomicBool::new(true);
    let hub = Hub::start(move |_, _| match is_first.swap(false, Ordering::SeqCst) {
        true => Answer::Page(404),
        false => Answer::File(weights()),
    });
    assert_downloads(&hub, &[], &[0, 0]);
    assert_eq!(hub.paths()[1], "/owner/name/resolve/main/model.bin");
}

#[test]
fn a_hub_that_hangs_up_is_tried_once_and_each_model_names_the_way_round_it() {
    static VISITS: AtomicUsize = AtomicUsize::new(0);
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for _connection in listener.incoming() {
            VISITS.fetch_add(1, Ordering::SeqCst);
        }
    });
    let (_folder, models) = folder_with(&[]);
    let outcomes = models.with_hub(&url).pull(&["tiny", "base.en"], &mut quiet);
    let messages: Vec<_> = outcomes.into_iter().map(|it| it.unwrap_err().to_string()).collect();
    assert_eq!(VISITS.load(Ordering::SeqCst), 1);
    for (message, files) in [
        (&messages[0], format!("model.safetensors from {url}/openai/whisper-tiny/")),
        (&messages[1], format!("ggml-base.en.bin from {url}/ggerganov/whisper.cpp/")),
    ] {
        let parts = ["cannot be reached", &files, "jarvis models import FOLDER"];
        assert!(parts.iter().all(|part| message.contains(part)), "{message}");
    }
}

#[test]
fn offline_the_hub_is_never_asked() {
    let (hub, (_folder, models)) = (sound_hub(), folder_with(&[]));
    let outcome = only(models.with_hub(&hub.url).offline(true).pull(&["tiny"], &mut quiet));
    assert!(matches!(outcome, Err(ModelError::Offline { .. })));
    assert!(hub.offsets().is_empty());
}
