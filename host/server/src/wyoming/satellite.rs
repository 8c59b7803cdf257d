//! This machine as another host's microphone and speaker. It needs no model.

use std::io;
use std::net::{IpAddr, SocketAddr};
use std::sync::{Arc, Mutex, Weak};
use std::thread::{self, JoinHandle};

use jarvis_assistant::{Config, keep_capturing};
use jarvis_audio::{Clip, Outlet, Player, Resampler, SPEECH_RATE, chime};
use serde_json::json;

use super::frame::Frame;
use super::link::{Link, artifact};
use super::pcm;
use super::port::Port;
use crate::satellites::Key;
use crate::{Error, lock};

/// A host that sends more than this at once is made to wait for the speaker.
const MAX_QUEUED_SECONDS: usize = 120;

/// Opens the port for a host among `peers`. The microphone is open only while a host asks for it.
/// With a `key`, a host has to have it too.
pub fn be_satellite(
    address: SocketAddr,
    peers: &[IpAddr],
    key: Option<Key>,
    config: Config,
) -> Result<Port, Error> {
    let host = Mutex::default();
    Port::open(address, peers, key, move |link| serve(link, &config, &host))
}

fn serve(link: &Link, config: &Config, host: &Mutex<Weak<Link>>) -> io::Result<()> {
    let mut streaming = None;
    let mut playback = Playback::new(Outlet::new(config.audio.speaker.clone()));
    loop {
        let frame = link.receive()?;
        match frame.kind.as_str() {
            "describe" => {
                let satellite = artifact("A Jarvis satellite", json!({"area": config.room}));
                link.send(&Frame::new("info", json!({"satellite": satellite})))?;
            }
            "run-satellite" if streaming.is_none() => {
                let pipeline =
                    json!({"start_stage": "wake", "end_stage": "tts", "restart_on_end": true});
                link.send(&Frame::new("run-pipeline", pipeline))?;
                let current = Arc::downgrade(streaming.insert(Arc::new(link.clone())));
                // A host that has lost its connection comes back on a new one.
                let earlier = std::mem::replace(&mut *lock(host), current.clone());
                earlier.upgrade().iter().for_each(|earlier| earlier.close());
                let microphone = config.audio.microphone.clone();
                thread::spawn(move || stream(microphone.as_deref(), &current));
            }
            "pause-satellite" => streaming = None,
            "detection" if config.listening.chime => {
                playback.open().iter().for_each(|it| it.play(&chime()))
            }
            "audio-start" => drop(playback.open()),
            "audio-chunk" => playback.play(&pcm::decode(&frame)?),
            "audio-stop" => playback.finish(link.clone()),
            _ => {}
        }
    }
}

/// Sends the microphone's sound for as long as the link is wanted.
fn stream(microphone: Option<&str>, link: &Weak<Link>) {
    keep_capturing(microphone, |samples| {
        link.upgrade().is_some_and(|link| {
            samples.is_none_or(|samples| {
                samples.is_empty() || link.send(&pcm::chunk(&samples, SPEECH_RATE)).is_ok()
            })
        })
    });
}

struct Playback {
    outlet: Outlet,
    resampler: Option<Resampler>,
    queued_samples: usize,
    /// Waits to say that the last sound has been heard.
    reporter: Option<JoinHandle<io::Result<()>>>,
}

impl Playback {
    fn new(outlet: Outlet) -> Self {
        Self { outlet, resampler: None, queued_samples: 0, reporter: None }
    }

    fn open(&mut self) -> Option<Arc<Player>> {
        if !self.outlet.current().is_some_and(|player| player.is_playing()) {
            (self.resampler, self.queued_samples) = (None, 0);
        }
        self.outlet.open().inspect_err(|error| log::warn!("{error}")).ok()
    }

    fn play(&mut self, clip: &Clip) {
        let Some(player) = self.outlet.current() else { return };
        self.resampler.take_if(|resampler| resampler.rate() != clip.rate);
        let resampler =
            self.resampler.get_or_insert_with(|| Resampler::between(clip.rate, player.rate()));
        player.play(&Clip::new(resampler.push(&clip.samples), player.rate()));
        self.queued_samples += clip.samples.len();
        if self.queued_samples > MAX_QUEUED_SECONDS * clip.rate as usize {
            self.queued_samples = 0;
            player.wait().ok();
        }
    }

    /// Tells the host when the sound has been heard.
    fn finish(&mut self, link: Link) {
        if let Some(rate) = self.resampler.as_ref().map(Resampler::rate) {
            // Silence pushes the last of the sound out of the resampler.
            self.play(&Clip::new(vec![0.0; rate as usize / 20], rate));
        }
        let player = self.outlet.current();
        // One at a time, however many sounds a host ends at once.
        self.reporter.take().map(JoinHandle::join);
        self.reporter = Some(thread::spawn(move || {
            player.map(|player| player.wait());
            link.send(&Frame::bare("played"))
        }));
    }
}
