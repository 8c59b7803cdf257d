//! The process that records: it waits for keys and orders, and sees each dictation through.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use jarvis_assistant::{Assistant, ScribeOptions};
use jarvis_desktop::Hotkeys;

use super::control::{Caller, Control, ControlSocket, Outcome, Target};
use super::deliver::deliver;
use super::display::{Display, Progress};
use super::recording::Recording;
use crate::app::App;
use crate::failure::Failure;
use crate::output;

/// A key that is down for longer than this is being held, and letting go ends the dictation.
const HOLD: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);
/// How long a process that was started for one dictation waits for its order.
const CONTROL_TIMEOUT: Duration = Duration::from_secs(30);

const CURSOR_KEY: usize = 0;
const ASSISTANT_KEY: usize = 1;
const CANCEL_KEY: usize = 2;

enum Signal {
    Control(Control, Caller),
    Key { key: usize, is_down: bool, at: Instant },
}

struct Daemon<'a> {
    assistant: &'a Assistant,
    options: ScribeOptions,
    display: Display,
    hotkeys: Option<Hotkeys>,
    recording: Option<Recording>,
    /// The key that began this recording, while it is down, and since when.
    held: Option<(usize, Instant)>,
}

pub fn run(app: &App, options: ScribeOptions, once: bool) -> Result<(), Failure> {
    let assistant = app.unlocked_assistant()?;
    let (sender, signals) = mpsc::channel();
    let controls = sender.clone();
    let _controls = ControlSocket::listen(&app.paths, move |control, caller| {
        drop(controls.send(Signal::Control(control, caller)))
    })?;
    let display = Display::new(app.json, assistant.home.config.dictation.notices);
    let mut daemon =
        Daemon { assistant, options, display, hotkeys: None, recording: None, held: None };
    if !once {
        assistant.scribe.start_dictation(&daemon.options)?;
        daemon.hotkeys = take_hotkeys(assistant, sender)?;
        daemon.display.show(&Progress::Ready);
    }
    loop {
        match signals.recv_timeout(if daemon.recording.is_some() { TICK } else { CONTROL_TIMEOUT })
        {
            Ok(Signal::Control(control, caller)) => caller.answer(&daemon.obey(control)),
            Ok(Signal::Key { key, is_down, at }) => daemon.on_key(key, is_down, at),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
        daemon.keep_up();
        if once && daemon.recording.is_none() {
            return Ok(());
        }
    }
}

fn take_hotkeys(
    assistant: &Assistant,
    signals: Sender<Signal>,
) -> Result<Option<Hotkeys>, Failure> {
    let config = &assistant.home.config.dictation;
    let on_key =
        move |key, is_down| drop(signals.send(Signal::Key { key, is_down, at: Instant::now() }));
    let hotkeys =
        match Hotkeys::new(&[&config.hotkey, &config.assistant_hotkey, &config.cancel_key], on_key)
        {
            Err(error @ jarvis_desktop::Error::NoHotkeys) => {
                output::note(error);
                return Ok(None);
            }
            hotkeys => hotkeys?,
        };
    hotkeys.set_taken(CURSOR_KEY, true)?;
    hotkeys.set_taken(ASSISTANT_KEY, true)?;
    output::note(format_args!(
        "Hold or tap {} to dictate, or {} to ask Jarvis. {} cancels.",
        config.hotkey, config.assistant_hotkey, config.cancel_key
    ));
    Ok(Some(hotkeys))
}

impl Daemon<'_> {
    fn on_key(&mut self, key: usize, is_down: bool, at: Instant) {
        if !is_down {
            if self
                .held
                .take_if(|(held, _)| *held == key)
                .is_some_and(|(_, since)| at - since > HOLD)
            {
                self.obey(Control::Stop);
            }
        } else if key == CANCEL_KEY {
            self.obey(Control::Cancel);
        } else if self.held.is_none() {
            let target = if key == ASSISTANT_KEY { Target::Assistant } else { Target::Cursor };
            self.obey(Control::Toggle { target, language: None });
            self.held = self.recording.is_some().then_some((key, at));
        }
    }

    fn obey(&mut self, control: Control) -> Outcome {
        let outcome = match (control, self.recording.take()) {
            (Control::Start { target, language } | Control::Toggle { target, language }, None) => {
                self.start(target, language)
            }
            (Control::Stop | Control::Toggle { .. }, Some(recording)) => self.finish(recording),
            (Control::Cancel, Some(recording)) => {
                self.take_cancel_key(false);
                self.display.show(&Progress::Cancelled);
                recording.cancel().map(|()| Outcome::Idle)
            }
            (Control::Start { .. } | Control::Status, Some(recording)) => {
                self.recording = Some(recording);
                Ok(Outcome::Recording)
            }
            (Control::Stop | Control::Cancel | Control::Status, None) => Ok(Outcome::Idle),
        };
        outcome.unwrap_or_else(|Failure { message, .. }| {
            self.display.show(&Progress::Failed { error: &message });
            Outcome::Failed { error: message }
        })
    }

    fn start(&mut self, target: Target, language: Option<String>) -> Result<Outcome, Failure> {
        let options = ScribeOptions {
            language: language.or(self.options.language.clone()),
            ..ScribeOptions::default()
        };
        self.recording = Some(Recording::start(self.assistant, &options, target)?);
        self.take_cancel_key(true);
        self.display.show(&Progress::Recording);
        Ok(Outcome::Recording)
    }

    fn finish(&mut self, recording: Recording) -> Result<Outcome, Failure> {
        self.take_cancel_key(false);
        self.display.show(&Progress::Transcribing);
        let target = recording.target;
        let text = deliver(self.assistant, target, recording.finish()?, &self.display)?;
        Ok(Outcome::Done { text })
    }

    /// If the microphone fails or its time is up, the words so far are still delivered.
    fn keep_up(&mut self) {
        let Some(recording) = &mut self.recording else { return };
        match recording.catch_up() {
            Ok(true) => recording
                .partial()
                .iter()
                .for_each(|text| self.display.show(&Progress::Partial { text })),
            ended => {
                if let Err(failure) = ended {
                    self.display.show(&Progress::Failed { error: &failure.message });
                }
                self.obey(Control::Stop);
            }
        }
    }

    /// Escape belongs to the other programs, except while recording.
    fn take_cancel_key(&mut self, is_taken: bool) {
        self.held = None;
        if let Some(Err(error)) =
            self.hotkeys.as_ref().map(|hotkeys| hotkeys.set_taken(CANCEL_KEY, is_taken))
        {
            log::warn!("{error}");
        }
    }
}
