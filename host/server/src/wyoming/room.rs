//! The host's side of one satellite: it connects, stays connected, and listens to the stream.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use jarvis_assistant::{Assistant, Listener, SatelliteConfig, Sound, Voice};
use jarvis_audio::SPEECH_RATE;

use super::frame::Frame;
use super::link::Link;
use super::loudspeaker::Loudspeaker;
use super::pcm::Incoming;

const RECONNECT_EVERY: Duration = Duration::from_secs(2);
const PING_EVERY: Duration = Duration::from_secs(2);
const PATIENCE: Duration = Duration::from_secs(20);
/// Some satellites send sound only while someone talks. A gap this long counts as silence.
const GAP_SECONDS: usize = 3;
const MAX_WAITING_CHUNKS: usize = 500;
/// One frame can hold minutes of sound. It waits in pieces, so that the queue's size is bounded.
const MAX_CHUNK_SAMPLES: usize = SPEECH_RATE as usize;

enum Arrival {
    Sound(Sound),
    /// The satellite has heard its own wake word, or its button was pressed.
    Summons,
    StreamEnded,
    Disconnected,
}

pub fn attend(
    assistant: &Assistant,
    satellite: &SatelliteConfig,
    voice: Arc<Mutex<Voice>>,
    is_over: &AtomicBool,
) {
    let SatelliteConfig { address, room } = satellite;
    let loudspeaker = Loudspeaker::start(&assistant.config().listening.wake_word, voice);
    let (watching, own_room) = (Arc::downgrade(&loudspeaker), room.clone());
    assistant.listen(move |event| {
        if let Some(loudspeaker) = watching.upgrade().filter(|_| event.is_for(&own_room)) {
            loudspeaker.perform(event);
        }
    });
    let listener = Listener::new(assistant, Some(room.clone()), loudspeaker.clone());
    let (arrivals, queue) = mpsc::sync_channel(MAX_WAITING_CHUNKS);
    thread::spawn(move || listen(listener, &queue));

    let mut last_error = String::new();
    while !is_over.load(Ordering::Relaxed) {
        let attended = Link::connect(address, PATIENCE).and_then(|link| {
            let greeted = greet(&link);
            let _claim = greeted.is_ok().then(|| assistant.claim_room(room));
            let ended = greeted.and_then(|()| {
                log::info!("the satellite in {room} is connected");
                last_error.clear();
                loudspeaker.connect(Some(link.clone()));
                link.send(&Frame::bare("run-satellite"))?;
                relay(&link, &loudspeaker, &arrivals, is_over)
            });
            link.close();
            loudspeaker.connect(None);
            arrivals.send(Arrival::Disconnected).ok();
            ended
        });
        if let Some(error) =
            attended.err().map(|error| error.to_string()).filter(|new| *new != last_error)
        {
            log::warn!("waiting for the satellite in {room}, at {}: {error}", address.0);
            last_error = error;
        }
        thread::sleep(RECONNECT_EVERY);
    }
}

/// Waits for the satellite to describe itself, and pings it from then on.
fn greet(link: &Link) -> io::Result<()> {
    link.send(&Frame::bare("describe"))?;
    while link.receive()?.kind != "info" {}
    let link = link.clone();
    thread::spawn(move || {
        loop {
            thread::sleep(PING_EVERY);
            if link.send(&Frame::bare("ping")).is_err() {
                return;
            }
        }
    });
    Ok(())
}

fn relay(
    link: &Link,
    loudspeaker: &Loudspeaker,
    arrivals: &SyncSender<Arrival>,
    is_over: &AtomicBool,
) -> io::Result<()> {
    let mut incoming = Incoming::default();
    let pass_on =
        |arrival| arrivals.send(arrival).map_err(|_| io::Error::other("its listener has stopped"));
    while !is_over.load(Ordering::Relaxed) {
        let frame = link.receive()?;
        match frame.kind.as_str() {
            "audio-chunk" => {
                for samples in incoming.push(&frame)?.chunks(MAX_CHUNK_SAMPLES) {
                    pass_on(Arrival::Sound(Sound::captured(samples.to_vec(), loudspeaker)))?;
                }
            }
            "audio-stop" => pass_on(Arrival::StreamEnded)?,
            "run-pipeline" if frame.data["start_stage"] == "asr" => {
                loudspeaker.note_awake();
                pass_on(Arrival::Summons)?;
            }
            _ => {}
        }
    }
    link.send(&Frame::bare("pause-satellite"))
}

fn listen(mut listener: Listener, queue: &Receiver<Arrival>) {
    let mut last_error = None;
    loop {
        let heard = match queue.recv_timeout(Duration::from_secs(GAP_SECONDS as u64)) {
            Ok(Arrival::Sound(sound)) => listener.hear(sound),
            Ok(Arrival::StreamEnded) | Err(RecvTimeoutError::Timeout) => {
                listener.hear_silence(GAP_SECONDS)
            }
            Ok(Arrival::Summons) => {
                listener.summon();
                continue;
            }
            Ok(Arrival::Disconnected) => {
                listener.reset();
                continue;
            }
            Err(RecvTimeoutError::Disconnected) => return,
        };
        if let Err(error) = heard.map_err(|error| error.to_string())
            && last_error.replace(error.clone()).as_ref() != Some(&error)
        {
            log::warn!("{error}");
        }
    }
}
