//! The microphone during one dictation. It has a thread, so no sound is dropped while Whisper works.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use jarvis_assistant::{Assistant, Dictation, ScribeOptions};
use jarvis_audio::{Error, Microphone, SPEECH_RATE};
use jarvis_types::hearing::Heard;

use super::control::Target;
use crate::failure::Failure;

/// A microphone that was forgotten does not stay open for ever.
const MAX_SAMPLES: usize = 30 * 60 * SPEECH_RATE as usize;
/// People let go of the key a moment before their last word ends.
const TAIL: Duration = Duration::from_millis(250);
const PARTIAL_PAUSE: Duration = Duration::from_secs(1);

pub struct Recording {
    pub target: Target,
    dictation: Dictation,
    capture: Capture,
    last_partial: Instant,
}

struct Capture {
    blocks: Receiver<Result<Vec<f32>, Error>>,
    is_open: Arc<AtomicBool>,
}

impl Drop for Capture {
    fn drop(&mut self) {
        self.is_open.store(false, Ordering::Relaxed);
    }
}

impl Recording {
    /// Opens the microphone before the model, so that the first words are not missed.
    pub fn start(
        assistant: &Assistant,
        options: &ScribeOptions,
        target: Target,
    ) -> Result<Self, Failure> {
        let mut microphone = Microphone::open(assistant.home.config.audio.microphone.as_deref())?;
        let (sender, blocks) = mpsc::channel();
        let capture = Capture { blocks, is_open: Arc::new(AtomicBool::new(true)) };
        let is_open = capture.is_open.clone();
        thread::spawn(move || {
            let mut samples = 0;
            while is_open.load(Ordering::Relaxed) && samples < MAX_SAMPLES {
                let block = microphone.read();
                samples += block.as_ref().map_or(MAX_SAMPLES, Vec::len);
                sender.send(block).ok();
            }
        });
        let dictation = match target {
            Target::Cursor => assistant.scribe.start_dictation(options),
            Target::Assistant => assistant.scribe.start_dictated_request(),
        }?;
        Ok(Self { target, dictation, capture, last_partial: Instant::now() })
    }

    /// Takes in the new sound. Returns false once the microphone has closed by itself.
    pub fn catch_up(&mut self) -> Result<bool, Failure> {
        loop {
            match self.capture.blocks.try_recv() {
                Ok(block) => self.dictation.hear(&block?)?,
                Err(reason) => return Ok(reason == mpsc::TryRecvError::Empty),
            }
        }
    }

    /// The text so far, if it is time to read it again.
    pub fn partial(&mut self) -> Option<String> {
        if self.last_partial.elapsed() < PARTIAL_PAUSE {
            return None;
        }
        let text = self.dictation.partial().ok();
        self.last_partial = Instant::now();
        text.filter(|text| !text.is_empty())
    }

    pub fn finish(mut self) -> Result<Heard, Failure> {
        thread::sleep(TAIL);
        self.capture.is_open.store(false, Ordering::Relaxed);
        for block in self.capture.blocks.iter().flatten() {
            self.dictation.hear(&block)?;
        }
        Ok(self.dictation.finish()?)
    }

    pub fn cancel(self) -> Result<(), Failure> {
        Ok(self.dictation.cancel()?)
    }
}
