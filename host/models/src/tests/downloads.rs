use sha2::{Digest, Sha256};

use super::hub_server::{Answer, Hub};
use super::*;
use crate::catalogue::HubFile;
use crate::{ModelError, hub};

const SIZE: usize = 300_000;

fn weights() -> Vec<u8> {
    (0..SIZE).map(|index| (index % 251) as u8).collect()
}

/// What came of a download that found `earlier` on disk, and what it left there.
fn download(url: &str, earlier: &[u8]) -> (Result<(), ModelError>, Option<Vec<u8>>) {
    let file = HubFile {
        name: "model.bin".to_owned(),
        hub: "owner/name/resolve/v1/model.bin".to_owned(),
        size: SIZE as u64,
        sha256: hex::encode(Sha256::digest(weights())),
    };
    let folder = tempfile::tempdir().unwrap();
    let partial = folder.path().join("partial");
    fs::write(&partial, earlier).unwrap();
    let mut last = None;
    let outcome = hub::download(url, &file, &partial, &mut |progress| {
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
    assert!(matches!(outcome, Err(ModelError::BadDownload { .. })));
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
        assert!(matches!(outcome, Err(ModelError::Unreachable { .. })), "{status}");
        assert!(left.as_deref() == Some(&weights()[..5000]));
    }
}

#[test]
fn a_hub_that_hangs_up_names_the_way_round_it() {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || listener.incoming().for_each(drop));
    let (_folder, models) = folder_with(&[]);
    let message = models.with_hub(&url).pull("base.en", &mut quiet).unwrap_err().to_string();
    assert!(message.contains(&url) && message.contains("jarvis models import"), "{message}");
}

#[test]
fn offline_the_hub_is_never_asked() {
    let (hub, (_folder, models)) = (sound_hub(), folder_with(&[]));
    let outcome = models.with_hub(&hub.url).offline(true).pull("qwen3-4b", &mut quiet);
    assert!(matches!(outcome, Err(ModelError::Offline { .. })));
    assert!(hub.offsets().is_empty());
}
