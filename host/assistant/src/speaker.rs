//! Says replies on a thread of its own, so that one sentence plays while the next is being made.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use jarvis_audio::{Clip, Player, SPEECH_RATE};
use jarvis_speech::Voice;

use crate::{Assistant, Error, Result};

pub enum Output {
    /// The speaker that `config.toml` names, or the system's.
    Device,
    /// A WAV file, written by [`Speaker::finish`].
    File(PathBuf),
}

#[derive(Clone)]
pub struct Speaker {
    orders: Sender<Order>,
    player: Option<Arc<Player>>,
    /// Raised by each interruption; what was queued before it is not said.
    round: Arc<AtomicU64>,
    activity: Arc<Activity>,
}

#[derive(Default)]
struct Activity {
    unfilled_orders: AtomicUsize,
    is_only_chiming: AtomicBool,
}

enum Order {
    Say { text: String, round: u64 },
    Play { clip: Clip, round: u64 },
    Finish(Sender<Result<()>>),
}

enum Sink {
    Player(Arc<Player>),
    File(PathBuf, Option<Clip>),
}

impl Assistant {
    /// Fails if the output is a device and there is none.
    pub fn speaker(&self, output: Output) -> Result<Speaker> {
        let (sink, player) = match output {
            Output::File(path) => (Sink::File(path, None), None),
            Output::Device => {
                let player = Arc::new(Player::open(self.config.audio.speaker.as_deref())?);
                (Sink::Player(player.clone()), Some(player))
            }
        };
        let (orders, queue) = mpsc::channel();
        let round = Arc::new(AtomicU64::new(0));
        let (voice, current) = (self.engines.files.voice(), round.clone());
        let speaker = Speaker { orders, player, round, activity: Arc::default() };
        let activity = speaker.activity.clone();
        thread::spawn(move || speak(voice, sink, &queue, &current, &activity));
        Ok(speaker)
    }
}

impl Speaker {
    /// Returns at once.
    pub fn say(&self, text: &str) {
        self.order(Order::Say { text: text.to_owned(), round: self.round.load(Ordering::SeqCst) });
    }

    /// Queues a sound after what is still to be said, and returns at once.
    pub fn play(&self, clip: Clip) {
        self.order(Order::Play { clip, round: self.round.load(Ordering::SeqCst) });
    }

    /// Sounds at once, and doesn't count as speaking.
    pub fn chime(&self) {
        self.activity.is_only_chiming.store(!self.is_speaking(), Ordering::SeqCst);
        self.player.iter().for_each(|player| player.play(&jarvis_audio::chime()));
    }

    /// Whether anything is being said or played, or is about to be.
    pub fn is_speaking(&self) -> bool {
        self.activity.unfilled_orders.load(Ordering::SeqCst) > 0
            || (!self.activity.is_only_chiming.load(Ordering::SeqCst)
                && self.player.as_ref().is_some_and(|player| player.is_playing()))
    }

    fn order(&self, order: Order) {
        self.activity.unfilled_orders.fetch_add(1, Ordering::SeqCst);
        self.activity.is_only_chiming.store(false, Ordering::SeqCst);
        self.orders.send(order).ok();
    }

    /// Falls silent, and drops what was still to be said.
    pub fn interrupt(&self) {
        self.round.fetch_add(1, Ordering::SeqCst);
        self.player.iter().for_each(|player| player.stop());
    }

    /// Waits until everything has been heard or written.
    pub fn finish(&self) -> Result<()> {
        let (sender, outcome) = mpsc::channel();
        self.order(Order::Finish(sender));
        outcome
            .recv()
            .unwrap_or_else(|_| Err(Error::Invalid("The voice stopped unexpectedly.".to_owned())))
    }
}

fn speak(
    mut voice: Voice,
    mut sink: Sink,
    queue: &Receiver<Order>,
    current: &AtomicU64,
    activity: &Activity,
) {
    voice.warm_up();
    let is_current = |round| round == current.load(Ordering::SeqCst);
    let mut failure = None;
    for order in queue {
        match order {
            Order::Say { text, round } if is_current(round) => {
                match (voice.speak(&text), &mut sink) {
                    (Ok(_), _) if !is_current(round) => {}
                    (Ok(clip), Sink::Player(player)) => player.play(&clip),
                    (Ok(clip), Sink::File(_, Some(sound))) => sound.append(&clip),
                    (Ok(clip), Sink::File(_, sound)) => *sound = Some(clip),
                    (Err(error), Sink::Player(_)) if failure.is_none() => {
                        log::warn!("{error}");
                        failure = Some(error);
                    }
                    (Err(error), _) => failure = Some(error),
                }
            }
            Order::Play { clip, round } if is_current(round) => match &mut sink {
                Sink::Player(player) => player.play(&clip),
                Sink::File(_, sound) => sound.get_or_insert_default().append(&clip),
            },
            Order::Say { .. } | Order::Play { .. } => {}
            Order::Finish(outcome) => {
                let done = match (&mut sink, failure.take()) {
                    (Sink::Player(player), _) => player.wait().map_err(Error::from),
                    (Sink::File(..), Some(error)) => Err(error.into()),
                    (Sink::File(path, sound), None) => {
                        let sound = sound.get_or_insert_with(|| Clip::new(Vec::new(), SPEECH_RATE));
                        sound.write_wav(path).map_err(Error::from)
                    }
                };
                outcome.send(done).ok();
            }
        }
        activity.unfilled_orders.fetch_sub(1, Ordering::SeqCst);
    }
}
