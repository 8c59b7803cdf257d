//! Messages, whatever a device sends.

use std::io::Read;
use std::iter;

use jarvis_fuzz::{check, trickled};

use super::api;
use super::controls::Controls;
use super::message::Message;

fn messages(mut stream: impl Read, is_encrypted: bool) -> Vec<Message> {
    iter::from_fn(|| Message::read(&mut stream, is_encrypted).ok()).collect()
}

#[test]
fn fuzz_esphome() {
    let format = Message::default().with_bytes(1, "flac").with_number(2, 48_000_u32);
    let wake_word = Message::default().with_bytes(1, "hey").with_bytes(2, "Hey");
    let examples = [
        Message::new(api::LISTED_PLAYER).with_fixed(2, 7).with_part(9, format),
        Message::new(api::PLAYER_STATE).with_fixed(1, 7).with_fixed(3, 0.5_f32.to_bits()),
        Message::new(api::WAKE_WORDS).with_part(1, wake_word).with_bytes(2, "hey"),
    ];
    let seeds = [false, true].map(|it| examples.each_ref().map(|one| one.to_bytes(it)).concat());
    check(seeds, |input| {
        let mut is_read = false;
        for is_encrypted in [false, true] {
            let (read, mut controls) = (messages(input, is_encrypted), Controls::default());
            assert_eq!(messages(trickled(input), is_encrypted), read);
            for message in &read {
                let bytes = message.to_bytes(is_encrypted);
                assert_eq!(messages(&bytes[..], is_encrypted), std::slice::from_ref(message));
                assert_eq!(messages(&bytes[..bytes.len() - 1], is_encrypted), []);
                controls.follow(message);
                assert!((8_000..=48_000).contains(&controls.format.rate));
                let volume = controls.state().attributes.remove("volume");
                assert!(volume.is_none_or(|volume| volume.as_u64().unwrap() <= 100));
                is_read = true;
            }
        }
        is_read
    });
}
