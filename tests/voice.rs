//! Talking to Jarvis and hearing it answer.

use jarvis_test_support::sound;
use std::path::Path;

use jarvis_test_support::sound::{converted, generated, spoken};
use jarvis_test_support::{Home, assert_contains};
use serde_json::Value;

fn ask_with(home: &Home, recording: &Path) -> Value {
    home.json(&["ask", "--audio", recording.to_str().unwrap()])
}

#[test]
fn a_recording_in_any_format_changes_the_home() {
    let home = Home::with_models();
    let formats =
        ["-f wav -c:a pcm_s24le -ac 2", "-f flac", "-f mp3", "-f ogg -c:a libvorbis", "-f ipod"];
    let orders = [("open the garage door", "open"), ("shut the garage door", "closed")];
    for (format, (sentence, state)) in formats.iter().zip(orders.iter().cycle()) {
        let recording = converted(&spoken(home.scratch(), sentence), format, "recording");
        let turn = ask_with(&home, &recording);
        assert_eq!(home.state("cover.garage_door"), *state, "{format}: {turn}");
    }
}

#[test]
fn silence_and_hiss_give_no_words_and_no_call() {
    let home = Home::with_models();
    for source in ["anullsrc=d=2", "anoisesrc=d=2:a=0.1:seed=1"] {
        let turn = ask_with(&home, &generated(home.scratch(), source));
        assert_eq!((&turn["heard"], &turn["calls"]), (&"".into(), &Value::Array(Vec::new())));
    }
}

#[test]
fn a_file_that_cannot_be_heard_is_explained() {
    let home = Home::with_models();
    let opus = converted(&spoken(home.scratch(), "hello"), "-c:a libopus", "note.ogg");
    let long = generated(home.scratch(), "anullsrc=d=61:r=8000");
    let text = home.write("text.wav", "hello");
    for (file, cause) in [(opus, "Opus"), (long, "limit of 60 seconds"), (text, "not audio")] {
        let output = home.jarvis(&["ask", "--audio", file.to_str().unwrap()]);
        assert!(output.status != 0 && output.stdout.is_empty(), "{output:?}");
        assert_contains(output.stderr, cause);
    }
}

#[test]
fn the_reply_is_spoken_into_a_file_with_piper_or_without() {
    let listener = Home::with_models();
    for home in [Home::with_models(), Home::new()] {
        let output = home.jarvis(&["ask", "is my garage door open", "--speak-to", "reply.wav"]);
        assert_eq!(output.stderr, "", "a warning means that the voice fell back");
        assert_contains(output.ok().to_lowercase(), "closed");
        let turn = ask_with(&listener, &home.scratch().join("reply.wav"));
        assert_contains(turn["heard"].as_str().unwrap().to_lowercase(), "garage door");
    }
}

/// ONNX Runtime's telemetry, if it were on, would leave a session file too.
#[test]
fn speaking_leaves_no_temporary_files() {
    let (home, temporary) = (Home::with_models(), tempfile::tempdir().unwrap());
    let mut ask = home.command(&["ask", "what time is it", "--speak-to", "reply.wav"]);
    jarvis_test_support::run(ask.env("TMPDIR", temporary.path()), "").ok();
    sound::wait_until("they are gone", || temporary.path().read_dir().unwrap().next().is_none());
}

#[cfg(target_os = "linux")]
mod on_a_terminal {
    use std::io::{Read, Write};
    use std::process::{Child, Command, Stdio};
    use std::sync::{Arc, Mutex};

    use jarvis_audio::Clip;

    use super::*;
    use jarvis_test_support::sound::{CARD_RATE, Layout, VirtualDevice, alsa_config, wait_until};

    /// `jarvis chat` on a pseudo-terminal.
    struct Terminal {
        relay: Child,
        unread: Arc<Mutex<Vec<u8>>>,
    }

    impl Terminal {
        fn open(home: &Home, devices: &[&VirtualDevice]) -> Self {
            let chat = home.command(&[]);
            let mut relay = Command::new("python3");
            relay.args(["-c", "import pty, sys; pty.spawn(sys.argv[1:])"]);
            relay.arg(chat.get_program()).arg("chat").current_dir(home.scratch());
            for (name, value) in chat.get_envs() {
                match value {
                    Some(value) => relay.env(name, value),
                    None => relay.env_remove(name),
                };
            }
            relay
                .env("ALSA_CONFIG_PATH", alsa_config(home.scratch(), devices))
                .env("TERM", "xterm");
            let relay = relay.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
            let mut relay = relay.expect("no python3: run scripts/test");

            let unread = Arc::new(Mutex::new(Vec::new()));
            let (mut screen, shown) = (relay.stdout.take().unwrap(), Arc::clone(&unread));
            std::thread::spawn(move || {
                let mut block = [0; 4096];
                while let Ok(length @ 1..) = screen.read(&mut block) {
                    shown.lock().unwrap().extend(&block[..length]);
                }
            });
            Self { relay, unread }
        }

        fn press(&mut self, keys: &str) {
            self.relay.stdin.as_mut().unwrap().write_all(keys.as_bytes()).unwrap();
        }

        /// What is shown from now up to `text`.
        #[track_caller]
        fn read_until(&self, text: &str) -> String {
            let mut end = None;
            wait_until(&format!("{text:?} is shown"), || {
                let unread = self.unread.lock().unwrap();
                end = unread.windows(text.len()).position(|part| part == text.as_bytes());
                end.is_some()
            });
            let read: Vec<u8> =
                self.unread.lock().unwrap().drain(..end.unwrap() + text.len()).collect();
            String::from_utf8_lossy(&read).into_owned()
        }
    }

    impl Drop for Terminal {
        fn drop(&mut self) {
            eprintln!(
                "left on the screen: {}",
                String::from_utf8_lossy(&self.unread.lock().unwrap())
            );
            // Closing the terminal hangs up on `jarvis`.
            self.relay.kill().ok();
            self.relay.wait().ok();
        }
    }

    #[test]
    fn push_to_talk_goes_from_the_microphone_to_the_speaker() {
        let home = Home::with_models();
        let order = spoken(home.scratch(), "open the garage door");
        let microphone =
            VirtualDevice::new(home.scratch(), "default", Layout::StereoFloat, Some(&order));
        let speaker = VirtualDevice::new(home.scratch(), "shelf", Layout::StereoInteger, None);
        home.write("home/config.toml", "[audio]\nspeaker = \"shelf\"\n");
        let mut terminal = Terminal::open(&home, &[&microphone, &speaker]);
        let talk = |terminal: &mut Terminal, last_key| {
            terminal.read_until("you> ");
            let before = microphone.passed().len();
            terminal.press("\r");
            terminal.read_until("████████");
            let enough = before + 3 * CARD_RATE as usize;
            wait_until("the sentence has been said", || microphone.passed().len() > enough);
            terminal.press(last_key);
        };

        talk(&mut terminal, "\x03");
        assert_eq!(home.state("cover.garage_door"), "closed");
        talk(&mut terminal, "\r");
        assert_contains(
            terminal.read_until("jarvis> ").to_lowercase(),
            "heard: open the garage door",
        );
        assert_eq!(home.state("cover.garage_door"), "open");

        let mut reply = Vec::new();
        wait_until("the reply has been spoken", || {
            reply = speaker.passed().into_iter().skip_while(|sample| *sample == 0.0).collect();
            reply.iter().rev().take_while(|sample| **sample == 0.0).count() > CARD_RATE as usize
        });
        let file = home.scratch().join("reply.wav");
        Clip::new(reply, CARD_RATE).write_wav(&file).unwrap();
        let turn = ask_with(&Home::with_models(), &file);
        assert_contains(turn["heard"].as_str().unwrap().to_lowercase(), "garage door");
    }

    #[test]
    fn without_a_sound_card_chat_says_so_quietly_and_carries_on() {
        let home = Home::new();
        let mut terminal = Terminal::open(&home, &[]);
        let mut shown = terminal.read_until("you> ");
        terminal.press("\r");
        shown += &terminal.read_until("No microphone was found");
        terminal.read_until("you> ");
        terminal.press("is my garage door open\r");
        shown += &terminal.read_until("closed");
        assert_contains(&shown, "No speaker was found");
        assert!(!shown.contains("ALSA"), "{shown}");
    }
}
