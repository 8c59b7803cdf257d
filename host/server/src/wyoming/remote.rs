//! Speech-to-text and text-to-speech on other machines.

use std::io;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use jarvis_assistant::{Assistant, Endpoint, RemoteSpeech};
use jarvis_audio::{Clip, SPEECH_RATE};
use jarvis_network::Reach;
use serde_json::json;

use super::frame::Frame;
use super::link::Link;
use super::pcm;
use crate::lock;
use crate::satellites::{Connection, invalid};

const TIMEOUT: Duration = Duration::from_secs(15);
/// A server that failed is left alone for this long, so that only one turn waits for it.
const REST: Duration = Duration::from_secs(30);
const LONGEST_SPEECH: Duration = Duration::from_secs(400);

/// Has the assistant prefer the speech servers that `config.toml` names, if it names any.
pub fn use_speech_servers(assistant: &Assistant) {
    let (config, reach) = (&assistant.home.config.wyoming, assistant.home.config.network.reach);
    let server = |endpoint: &Option<Endpoint>| {
        endpoint.clone().map(|endpoint| Server { endpoint, reach, failed_at: Mutex::default() })
    };
    let (hearing, speaking) = (server(&config.speech_to_text), server(&config.text_to_speech));
    if hearing.is_some() || speaking.is_some() {
        assistant.speech.use_remote(Arc::new(Servers {
            hearing,
            speaking,
            voice: config.voice.clone(),
        }));
    }
}

struct Servers {
    hearing: Option<Server>,
    speaking: Option<Server>,
    voice: Option<String>,
}

struct Server {
    endpoint: Endpoint,
    reach: Reach,
    failed_at: Mutex<Option<Instant>>,
}

impl RemoteSpeech for Servers {
    fn transcribe(&self, clip: &Clip) -> Option<String> {
        let request = |link: &Link| {
            link.send(&Frame::new("transcribe", json!({"language": "en"})))?;
            link.send(&pcm::start(SPEECH_RATE))?;
            for samples in clip.resampled(SPEECH_RATE).samples.chunks(pcm::CHUNK_SAMPLES) {
                link.send(&pcm::chunk(samples, SPEECH_RATE))?;
            }
            link.send(&Frame::bare("audio-stop"))
        };
        self.hearing.as_ref()?.ask(request, |frame| {
            Ok((frame.kind == "transcript").then(|| frame.text().trim().to_owned()))
        })
    }

    fn speak(&self, text: &str) -> Option<Clip> {
        let mut request = Frame::with_text("synthesize", text);
        if let Some(name) = &self.voice {
            request.data["voice"] = json!({"name": name});
        }
        let mut speech = Clip::default();
        let take = |frame: &Frame| match frame.kind.as_str() {
            "audio-chunk" => pcm::collect(&mut speech, frame, LONGEST_SPEECH).map(|()| None),
            "audio-stop" if speech.is_empty() => Err(invalid("it sent no sound")),
            "audio-stop" => Ok(Some(std::mem::take(&mut speech))),
            _ => Ok(None),
        };
        self.speaking.as_ref()?.ask(|link| link.send(&request), take)
    }
}

impl Server {
    /// Sends a request, and gives `take` each event until it has the answer.
    fn ask<T>(
        &self,
        request: impl FnOnce(&Link) -> io::Result<()>,
        mut take: impl FnMut(&Frame) -> io::Result<Option<T>>,
    ) -> Option<T> {
        if lock(&self.failed_at).is_some_and(|at| at.elapsed() < REST) {
            return None;
        }
        let answer =
            Connection::open(&self.endpoint, self.reach, TIMEOUT).map(Link).and_then(|link| {
                request(&link)?;
                let asked = Instant::now();
                while asked.elapsed() < 2 * TIMEOUT {
                    let frame = link.receive()?;
                    if frame.kind == "error" {
                        return Err(invalid(frame.text().chars().take(200).collect::<String>()));
                    }
                    if let Some(answer) = take(&frame)? {
                        return Ok(answer);
                    }
                }
                Err(invalid("it took too long"))
            });
        let fall_back = |error: &io::Error| {
            log::warn!(
                "the speech server {} failed, so this machine stands in: {error}",
                self.endpoint.0
            );
            *lock(&self.failed_at) = Some(Instant::now());
        };
        answer.inspect_err(fall_back).ok()
    }
}
