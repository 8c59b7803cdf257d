//! Speech to text and back, by this machine's models or by servers elsewhere.

use std::sync::{Arc, Mutex, OnceLock};

use jarvis_audio::Clip;
use jarvis_speech::{Transcriber, Voice};
use jarvis_types::lock;

use super::files::ModelFiles;
use super::queue::{Queue, Urgency};
use crate::error::Result;

/// Each method gives `None` when this machine should do the work instead.
pub trait RemoteSpeech: Send + Sync {
    fn transcribe(&self, clip: &Clip) -> Option<String>;
    fn speak(&self, text: &str) -> Option<Clip>;
}

pub struct Speech {
    pub(crate) files: ModelFiles,
    pub(crate) queue: Queue,
    transcriber: Mutex<Option<Transcriber>>,
    remote: OnceLock<Arc<dyn RemoteSpeech>>,
    voice: OnceLock<Arc<Mutex<Voice>>>,
}

impl Speech {
    pub(crate) fn new(files: ModelFiles) -> Self {
        let (queue, transcriber) = Default::default();
        Self { files, queue, transcriber, remote: OnceLock::new(), voice: OnceLock::new() }
    }

    /// Call it once, before anything is heard or said.
    pub fn use_remote(&self, remote: Arc<dyn RemoteSpeech>) {
        self.remote.set(remote).ok();
    }

    pub(crate) fn remote(&self) -> Option<&dyn RemoteSpeech> {
        self.remote.get().map(Arc::as_ref)
    }

    /// Does `work` when its turn comes in the queue.
    pub(crate) fn with_transcriber<T>(
        &self,
        urgency: Urgency,
        listener: Option<usize>,
        work: impl FnOnce(&mut Transcriber) -> Result<T>,
    ) -> Result<T> {
        let _slot = self.queue.enter(urgency, listener);
        let mut kept = lock(&self.transcriber);
        let transcriber = kept.take().map_or_else(|| self.files.transcriber(), Ok)?;
        work(kept.insert(transcriber))
    }

    /// For when the models have changed.
    pub(crate) fn load_afresh(&self) {
        lock(&self.transcriber).take();
        if let Some(shared) = self.voice.get() {
            std::mem::swap(&mut *lock(shared), &mut *lock(&self.new_voice()));
        }
    }

    pub fn speak(&self, text: &str) -> Result<Clip> {
        Ok(lock(&self.shared_voice()).speak(text)?)
    }

    /// The one that the rooms share.
    pub(crate) fn shared_voice(&self) -> Arc<Mutex<Voice>> {
        self.voice.get_or_init(|| self.new_voice()).clone()
    }

    pub(crate) fn new_voice(&self) -> Arc<Mutex<Voice>> {
        let mut voice = self.files.voice();
        if let Some(remote) = self.remote.get().cloned() {
            voice.prefer(move |text| remote.speak(text));
        }
        Arc::new(Mutex::new(voice))
    }
}
