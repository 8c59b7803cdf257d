//! Work that nobody is waiting for: jobs that come due, and agents.

use std::fs::File;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use jarvis_store::{DueJob, now_ms};
use jarvis_types::{AgentSpec, Kind};

use crate::assistant::RUNTIME;
use crate::devices::DriverWatch;
use crate::plugins::not_installed;
use crate::{Assistant, Error, Result};

/// The wall clock is read afresh this often, so a changed clock or another process's job is noticed.
const TICK: Duration = Duration::from_millis(250);
/// Longer than the longest deadline. A job that fails is tried again after this.
const LEASE_MS: i64 = 90_000;
/// A job that still fails this long after its time is dropped.
const GIVE_UP_MS: i64 = 10 * 60_000;
const HOST_LOCK: &str = ".host.lock";
const MAX_CONTEXT_CHARS: usize = 2_000;

/// Runs due jobs and looks after device connections until it is dropped.
pub struct Background {
    _chores: Vec<Chore>,
    _lock: File,
}

/// Work that is done on every tick. Each has a thread, so that none can delay an alarm.
struct Chore {
    stop: mpsc::Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl Chore {
    fn start(
        assistant: &Assistant,
        mut work: impl FnMut(&Assistant) -> Result<()> + Send + 'static,
    ) -> Self {
        let (stop, stopped) = mpsc::channel();
        let assistant = assistant.clone();
        let thread = thread::spawn(move || {
            let mut last_error = None;
            while stopped.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let error = work(&assistant).err().map(|error| error.to_string());
                if let Some(error) = error.as_ref().filter(|_| error != last_error) {
                    log::warn!("{error}");
                }
                last_error = error;
            }
        });
        Self { stop, thread: Some(thread) }
    }
}

impl Drop for Chore {
    fn drop(&mut self) {
        self.stop.send(()).ok();
        self.thread.take().map(JoinHandle::join);
    }
}

impl Assistant {
    pub fn start_background(&self) -> Result<Background> {
        let path = self.paths.home.join(HOST_LOCK);
        let lock = File::create(&path).and_then(|file| file.lock_shared().map(|()| file));
        let lock = lock.map_err(|error| Error::file(&path, error))?;
        let mut drivers = DriverWatch::default();
        let chores = vec![
            Chore::start(self, Self::run_due_jobs),
            Chore::start(self, move |assistant| drivers.tick(assistant)),
        ];
        Ok(Background { _chores: chores, _lock: lock })
    }

    /// Whether some process is running this home's jobs on time.
    pub fn is_host_running(paths: &crate::Paths) -> bool {
        File::open(paths.home.join(HOST_LOCK)).is_ok_and(|file| file.try_lock().is_err())
    }

    pub fn run_due_jobs(&self) -> Result<()> {
        for due in self.store.claim_due_jobs(now_ms(), LEASE_MS)? {
            self.run_job(&due)?;
        }
        Ok(())
    }

    fn run_job(&self, due: &DueJob) -> Result<()> {
        let scene = Arc::new(self.current_scene(due.job.room.clone())?);
        // A disabled package's jobs wait for it.
        let Some(loaded) = scene.catalog.plugin(&due.package) else { return Ok(()) };
        let late_ms = now_ms().saturating_sub(due.job.at).max(0);
        let call = scene
            .call(loaded, |services| loaded.plugin.due(services, &due.job, late_ms.unsigned_abs()));
        let outcome = RUNTIME.block_on(call).inspect_err(|error| log::warn!("{error}"));
        if outcome.is_ok() || late_ms > GIVE_UP_MS {
            self.store.finish_job(due)?;
        }
        self.run_submitted(&scene, 0);
        Ok(())
    }

    /// Each agent with its package's name.
    pub fn agents(&self) -> Result<Vec<(String, AgentSpec)>> {
        let mut agents = Vec::new();
        for loaded in self.catalog()?.of_kind(Kind::Agent) {
            let specs = loaded.installed.manifest.agents.iter();
            agents.extend(specs.map(|spec| (loaded.name().to_owned(), spec.clone())));
        }
        Ok(agents)
    }

    /// Runs one agent now, and returns the context that it leaves for the language model.
    pub fn run_agent(&self, package: &str, agent: &str) -> Result<Option<String>> {
        let scene = Arc::new(self.current_scene(None)?);
        let loaded = scene.catalog.plugin(package).ok_or_else(|| not_installed(package))?;
        let context = RUNTIME
            .block_on(scene.call(loaded, |services| loaded.plugin.run_agent(services, agent)))?;
        let context =
            context.map(|context| context.chars().take(MAX_CONTEXT_CHARS).collect::<String>());
        self.store.set_agent_context(package, agent, context.as_deref())?;
        self.run_submitted(&scene, 0);
        Ok(context)
    }
}
