//! Frames, whatever a peer sends.

use std::io::BufRead;
use std::iter;

use jarvis_fuzz::{check, trickled};
use serde_json::json;

use super::frame::Frame;

fn frames(mut stream: impl BufRead) -> Vec<Frame> {
    iter::from_fn(|| Frame::read(&mut stream).ok()).collect()
}

#[test]
fn fuzz_wyoming() {
    let sound = Frame::new("audio-chunk", json!({"rate": 16_000, "width": 2, "channels": 1}));
    let sound = Frame { payload: b"\0\n{\xFF".to_vec(), ..sound };
    let inline = b"{\"type\":\"x\",\"data\":{\"a\":1},\"data_length\":7}\n{\"b\":2}".to_vec();
    let text = Frame::with_text("transcript", "café\n").to_bytes();
    check([[sound.to_bytes(), text].concat(), inline], |input| {
        let read = frames(input);
        assert_eq!(frames(trickled(input)), read);
        for frame in &read {
            assert!(frame.data.is_object());
            let bytes = frame.to_bytes();
            let [again] = &frames(&bytes[..])[..] else { panic!("{frame:?} did not come back") };
            // Not the data itself, since a fraction's last digit may change on the way.
            let keys = |frame: &Frame| frame.data.as_object().map(|data| data.len());
            assert_eq!((&again.kind, &again.payload), (&frame.kind, &frame.payload));
            assert_eq!((again.text(), keys(again)), (frame.text(), keys(frame)));
            assert_eq!(frames(&bytes[..bytes.len() - 1]), []);
        }
        !read.is_empty()
    });
}
