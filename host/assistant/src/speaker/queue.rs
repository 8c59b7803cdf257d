//! Makes sounds on a thread of its own, so that one sentence plays while the next is being made.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use jarvis_audio::Clip;
use jarvis_speech::Voice;
use jarvis_types::lock;

use super::playback::Playback;
use crate::engines::Speech;
use crate::error::{Error, Result};
use crate::events::Event;

/// No method but `finish` keeps its caller waiting.
#[derive(Clone)]
pub struct Speaker {
    tasks: Sender<Task>,
    shared: Arc<Shared>,
}

pub(crate) type Monitor = Box<dyn Fn(Handover) + Send + Sync>;

/// What a loudspeaker is given, and what is taken back from the end of that.
pub(crate) enum Handover<'a> {
    Given(&'a Clip),
    TakenBack(Duration),
}

struct Shared {
    playback: Arc<dyn Playback>,
    monitor: Monitor,
    /// What was queued before either of these was raised is dropped.
    interruptions: AtomicU64,
    rings_ended: AtomicU64,
    unplayed: AtomicUsize,
}

enum Task {
    Sound { sound: Sound, interruptions: u64, rings_ended: Option<u64> },
    EndReply { asks: bool },
    WarmUp,
    Finish(Sender<Result<()>>),
}

enum Sound {
    Words(String),
    Clip(Clip),
}

impl Speaker {
    /// With a voice of its own.
    pub fn new(speech: &Speech, playback: impl Playback + 'static) -> Self {
        Self::start(speech.new_voice(), Arc::new(playback), Box::new(|_| {}))
    }

    pub(crate) fn start(
        voice: Arc<Mutex<Voice>>,
        playback: Arc<dyn Playback>,
        monitor: Monitor,
    ) -> Self {
        let (interruptions, rings_ended, unplayed) = Default::default();
        let shared = Arc::new(Shared { playback, monitor, interruptions, rings_ended, unplayed });
        let (tasks, queue) = mpsc::channel();
        let speaker = Self { tasks, shared: shared.clone() };
        thread::spawn(move || shared.work(&voice, &queue));
        speaker.warm_up();
        speaker
    }

    /// Loads the voice, if there is anything to play it on.
    pub(crate) fn warm_up(&self) {
        self.tasks.send(Task::WarmUp).ok();
    }

    pub fn say(&self, text: &str) {
        self.queue(Sound::Words(text.to_owned()), false);
    }

    /// Plays an event's tone and says its words, whatever its room.
    pub fn perform(&self, event: &Event) {
        let is_ring = matches!(event, Event::Ring { .. });
        if is_ring {
            self.queue(Sound::Clip(jarvis_audio::alarm_tone()), true);
        } else if matches!(event, Event::RingEnded { .. }) {
            self.shared.rings_ended.fetch_add(1, SeqCst);
        }
        if let Some(text) = event.spoken() {
            self.queue(Sound::Words(text.to_owned()), is_ring);
        }
    }

    pub(crate) fn end_reply(&self, asks: bool) {
        self.tasks.send(Task::EndReply { asks }).ok();
    }

    pub(crate) fn chime(&self) {
        if !self.shared.playback.chime() {
            self.queue(Sound::Clip(jarvis_audio::chime()), false);
        }
    }

    /// Whether anything is being said or played, or is about to be.
    pub(crate) fn is_speaking(&self) -> bool {
        self.shared.unplayed.load(SeqCst) > 0 || self.shared.playback.is_playing()
    }

    /// Falls silent, and drops what was still to be said.
    pub fn interrupt(&self) {
        self.shared.interruptions.fetch_add(1, SeqCst);
        (self.shared.monitor)(Handover::TakenBack(self.shared.playback.stop()));
    }

    /// Waits until everything has been heard or written.
    pub fn finish(&self) -> Result<()> {
        let (sender, outcome) = mpsc::channel();
        self.tasks.send(Task::Finish(sender)).ok();
        let stopped = |_| Err(Error::Invalid("The voice stopped unexpectedly.".to_owned()));
        outcome.recv().unwrap_or_else(stopped)
    }

    fn queue(&self, sound: Sound, is_ring: bool) {
        let shared = &self.shared;
        if shared.playback.is_connected() {
            shared.unplayed.fetch_add(1, SeqCst);
            let interruptions = shared.interruptions.load(SeqCst);
            let rings_ended = is_ring.then(|| shared.rings_ended.load(SeqCst));
            self.tasks.send(Task::Sound { sound, interruptions, rings_ended }).ok();
        }
    }
}

impl Shared {
    fn work(&self, voice: &Mutex<Voice>, queue: &Receiver<Task>) {
        let mut failure = None;
        for task in queue {
            match task {
                Task::WarmUp if self.playback.open() => lock(voice).warm_up(),
                Task::WarmUp => {}
                Task::EndReply { asks } => self.playback.end_reply(asks),
                Task::Sound { sound, interruptions, rings_ended } => {
                    let is_wanted = || {
                        interruptions == self.interruptions.load(SeqCst)
                            && rings_ended.is_none_or(|it| it == self.rings_ended.load(SeqCst))
                    };
                    if let Err(error) = self.play(sound, voice, &is_wanted) {
                        if failure.is_none() && !self.playback.needs_every_word() {
                            log::warn!("{error}");
                        }
                        failure = Some(error);
                    }
                    self.unplayed.fetch_sub(1, SeqCst);
                }
                Task::Finish(outcome) => {
                    let failure = failure.take().filter(|_| self.playback.needs_every_word());
                    outcome.send(failure.map_or_else(|| self.playback.finish(), Err)).ok();
                }
            }
        }
    }

    fn play(&self, sound: Sound, voice: &Mutex<Voice>, is_wanted: &dyn Fn() -> bool) -> Result<()> {
        if !is_wanted() || !self.playback.open() {
            return Ok(());
        }
        let clip = match sound {
            Sound::Clip(clip) => clip,
            Sound::Words(text) => {
                self.playback.caption(&text);
                lock(voice).speak(&text)?
            }
        };
        if is_wanted() {
            (self.monitor)(Handover::Given(&clip));
            self.playback.play(&clip, is_wanted);
        }
        Ok(())
    }
}
