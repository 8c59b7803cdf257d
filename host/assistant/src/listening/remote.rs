//! Speech servers on other machines.

use std::sync::Arc;

use jarvis_audio::Clip;

use crate::Assistant;

/// Each method gives `None` when this machine should do the work instead.
pub trait RemoteSpeech: Send + Sync {
    fn transcribe(&self, clip: &Clip) -> Option<String>;
    fn speak(&self, text: &str) -> Option<Clip>;
}

impl Assistant {
    /// Call it once, before anything is heard or said.
    pub fn use_remote_speech(&self, remote: Arc<dyn RemoteSpeech>) {
        self.engines.files.remote.set(remote).ok();
    }
}
