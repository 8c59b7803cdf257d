//! Work that nobody is waiting for: jobs that come due, ringing, agents and routines.

use std::fs::File;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use jarvis_store::{DueJob, now_ms};

use crate::agents::Roster;
use crate::alerts::{Pusher, Relay, Ringer};
use crate::assistant::RUNTIME;
use crate::clock::ClockWatch;
use crate::devices::DriverWatch;
use crate::routines::Timetable;
use crate::{Assistant, Error, Result};

/// The wall clock is read afresh this often, so a changed clock or another process's job is noticed.
const TICK: Duration = Duration::from_millis(250);
/// For work that nobody would notice being a second late.
const SLOW_TICK: Duration = Duration::from_secs(1);
/// Longer than the longest deadline. A job that fails is tried again after this.
const LEASE_MS: i64 = 90_000;
/// A job that still fails this long after its time is dropped.
const GIVE_UP_MS: i64 = 10 * 60_000;
const HOST_LOCK: &str = ".host.lock";
/// Of several hosts on one home, the one that holds this does what must be done only once.
const KEEPER_LOCK: &str = ".keeper.lock";

/// Does the home's background work until it is dropped.
pub struct Background {
    chores: Vec<Chore>,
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
        tick: Duration,
        mut work: impl FnMut(&Assistant) -> Result<()> + Send + 'static,
    ) -> Self {
        let (stop, stopped) = mpsc::channel();
        let assistant = assistant.clone();
        let thread = thread::spawn(move || {
            let mut last_error = None;
            while stopped.recv_timeout(tick) == Err(RecvTimeoutError::Timeout) {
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

impl Drop for Background {
    /// Tells all the chores at once, so that none goes on while another is waited for.
    fn drop(&mut self) {
        for chore in &self.chores {
            chore.stop.send(()).ok();
        }
    }
}

impl Drop for Chore {
    fn drop(&mut self) {
        self.thread.take().map(JoinHandle::join);
    }
}

#[derive(Clone)]
struct Keeper(Arc<File>);

impl Keeper {
    fn new(assistant: &Assistant) -> Result<Self> {
        let path = assistant.paths.home.join(KEEPER_LOCK);
        Ok(Self(Arc::new(File::create(&path).map_err(|error| Error::file(&path, error))?)))
    }

    /// Takes over if no other process is the keeper.
    fn is_us(&self) -> bool {
        self.0.try_lock().is_ok()
    }

    /// A chore whose state begins when this process becomes the keeper.
    fn chore<State: Default + Send + 'static>(
        &self,
        assistant: &Assistant,
        tick: Duration,
        work: fn(&mut State, &Assistant) -> Result<()>,
    ) -> Chore {
        let (keeper, mut state) = (self.clone(), None);
        Chore::start(assistant, tick, move |assistant| match state.is_some() || keeper.is_us() {
            true => work(state.get_or_insert_default(), assistant),
            false => Ok(()),
        })
    }
}

impl Assistant {
    pub fn start_background(&self) -> Result<Background> {
        let path = self.paths.home.join(HOST_LOCK);
        let lock = File::create(&path).and_then(|file| file.lock_shared().map(|()| file));
        let lock = lock.map_err(|error| Error::file(&path, error))?;
        let mut drivers = DriverWatch::default();
        let keeper = Keeper::new(self)?;
        let (mut relay, mut ringer) = (Relay::new(self)?, Ringer::default());
        if keeper.is_us() {
            self.announce_missed_alarms()?;
        }
        let chores = vec![
            keeper.chore(self, TICK, ClockWatch::tick),
            keeper.chore(self, SLOW_TICK, Roster::tick),
            keeper.chore(self, SLOW_TICK, Timetable::tick),
            keeper.chore(self, SLOW_TICK, Pusher::tick),
            Chore::start(self, TICK, move |assistant| {
                relay.tick(assistant).and(ringer.tick(assistant))
            }),
            Chore::start(self, TICK, move |assistant| drivers.tick(assistant)),
        ];
        Ok(Background { chores, _lock: lock })
    }

    /// Whether some process is running this home's jobs on time.
    pub fn is_host_running(paths: &crate::Paths) -> bool {
        File::open(paths.home.join(HOST_LOCK)).is_ok_and(|file| file.try_lock().is_err())
    }

    pub fn run_due_jobs(&self) -> Result<()> {
        self.run_jobs_due_at(now_ms())
    }

    pub(crate) fn run_jobs_due_at(&self, now: i64) -> Result<()> {
        for due in self.store.claim_due_jobs(now, LEASE_MS)? {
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
}
