//! Running agents: on their schedules, one run of each at a time, with a record of how it went.

mod schedule;

use std::collections::HashMap;
use std::fs::{File, TryLockError};
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use jarvis_store::now_ms;
use jarvis_types::{AgentSpec, Kind, Manifest};
use serde::Serialize;

pub(crate) use self::schedule::Schedule;
use self::schedule::{Clock, next_run};
use crate::assistant::RUNTIME;
use crate::plugins::{Loaded, not_installed};
use crate::{Assistant, Error, Result, wording};

const MAX_CONTEXT_CHARS: usize = 2_000;
const LOCKS: &str = ".agents";

/// Times are Unix milliseconds.
#[derive(Debug, Clone, Serialize)]
pub struct AgentStatus {
    pub package: String,
    pub agent: String,
    pub every_seconds: Option<u32>,
    pub cron: Option<String>,
    pub at_startup: bool,
    pub last_run: Option<i64>,
    /// If a host is running by then.
    pub next_run: Option<i64>,
    /// Runs that have failed since the last that didn't.
    pub failures: u32,
    /// Why the last run failed, or why the agent cannot run.
    pub error: Option<String>,
}

impl Assistant {
    pub fn agents(&self) -> Result<Vec<AgentStatus>> {
        let (now, zone) = (now_ms(), self.config.zone());
        let clock = Clock { now, started: now, zone: &zone };
        let mut agents = Vec::new();
        for loaded in self.catalog()?.of_kind(Kind::Agent) {
            let lack = self.lacking_settings(loaded)?;
            for spec in &loaded.installed.manifest.agents {
                let last = self.store.last_agent_run(loaded.name(), &spec.name)?;
                let next = next_run(spec, last.as_ref(), &clock).filter(|_| lack.is_none());
                agents.push(AgentStatus {
                    package: loaded.name().to_owned(),
                    agent: spec.name.clone(),
                    every_seconds: spec.every_seconds,
                    cron: spec.cron.clone(),
                    at_startup: spec.at_startup,
                    last_run: last.as_ref().map(|last| last.ended),
                    next_run: next.map(|next| next.max(now)),
                    failures: last.as_ref().map_or(0, |last| last.failures),
                    error: lack.clone().or(last.and_then(|last| last.error)),
                });
            }
        }
        Ok(agents)
    }

    /// Runs one agent now, and returns the context that it leaves for the language model.
    /// If it is already running, in any process, this waits for that run to end first.
    pub fn run_agent(&self, package: &str, agent: &str) -> Result<Option<String>> {
        let catalog = self.catalog()?;
        let loaded = catalog.plugin(package).ok_or_else(|| not_installed(package))?;
        if !loaded.installed.manifest.agents.iter().any(|spec| spec.name == agent) {
            return Err(Error::NotFound(format!("{package} has no agent {agent}.")));
        }
        let _turn = self.lock_agent(package, agent, true)?;
        self.run_locked_agent(loaded, agent)
    }

    /// `None` if the agent is running and we are not to wait.
    fn lock_agent(&self, package: &str, agent: &str, wait: bool) -> Result<Option<File>> {
        let folder = self.paths.home.join(LOCKS);
        jarvis_store::create_private_dir(&folder)?;
        let path = folder.join(format!("{package}.{agent}.lock"));
        let file = File::create(&path).map_err(|error| Error::file(&path, error))?;
        match if wait { file.lock().map_err(TryLockError::Error) } else { file.try_lock() } {
            Ok(()) => Ok(Some(file)),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(Error::file(&path, error)),
        }
    }

    fn run_locked_agent(&self, loaded: &Loaded, agent: &str) -> Result<Option<String>> {
        let scene = Arc::new(self.current_scene(None)?);
        let run = scene.call(loaded, |services| loaded.plugin.run_agent(services, agent));
        let outcome = RUNTIME.block_on(run);
        let error = outcome.as_ref().err().map(|error| self.settings.redactor()(&error.message));
        self.store.record_agent_run(loaded.name(), agent, error.as_deref())?;
        let context: Option<String> =
            outcome?.map(|context| context.chars().take(MAX_CONTEXT_CHARS).collect());
        self.store.set_agent_context(loaded.name(), agent, context.as_deref())?;
        self.run_submitted(&scene, 0);
        Ok(context)
    }

    fn lacking_settings(&self, loaded: &Loaded) -> Result<Option<String>> {
        let manifest = &loaded.installed.manifest;
        let missing = self.missing_settings(manifest, self.config.room.as_deref())?;
        Ok((!missing.is_empty()).then(|| wording::needs_settings(loaded.name(), &missing)))
    }
}

/// Starts the agents that are due, each on a thread, so that a slow one holds up no other.
#[derive(Default)]
pub(crate) struct Roster {
    /// By package digest and agent, so that an update starts afresh.
    duties: HashMap<(String, String), Duty>,
}

struct Duty {
    since: i64,
    /// The latest run that this host started.
    run: Option<JoinHandle<()>>,
}

impl Roster {
    pub fn tick(&mut self, assistant: &Assistant) -> Result<()> {
        let catalog = assistant.catalog()?;
        let packages = || catalog.of_kind(Kind::Agent);
        self.duties.retain(|(digest, _), _| packages().any(|one| one.installed.digest == *digest));
        let mut outcome = Ok(());
        for loaded in packages() {
            for spec in &loaded.installed.manifest.agents {
                let duty = self.duties.entry((loaded.installed.digest.clone(), spec.name.clone()));
                let duty = duty.or_insert(Duty { since: now_ms(), run: None });
                outcome = outcome.and(duty.start_if_due(assistant, loaded, spec));
            }
        }
        outcome
    }
}

impl Duty {
    fn start_if_due(
        &mut self,
        assistant: &Assistant,
        loaded: &Loaded,
        spec: &AgentSpec,
    ) -> Result<()> {
        if self.run.as_ref().is_some_and(|run| !run.is_finished()) {
            return Ok(());
        }
        let (now, zone) = (now_ms(), assistant.config.zone());
        self.since = self.since.min(now);
        let last = assistant.store.last_agent_run(loaded.name(), &spec.name)?;
        let next = next_run(spec, last.as_ref(), &Clock { now, started: self.since, zone: &zone });
        let is_due = spec.at_startup && self.run.is_none() || next.is_some_and(|next| next <= now);
        // Waiting for a setting is no failure: the agent runs as soon as it has one.
        if !is_due || assistant.lacking_settings(loaded)?.is_some() {
            return Ok(());
        }
        let Some(turn) = assistant.lock_agent(loaded.name(), &spec.name, false)? else {
            return Ok(());
        };
        let (assistant, loaded, agent) = (assistant.clone(), loaded.clone(), spec.name.clone());
        self.run = Some(thread::spawn(move || {
            if let Err(error) = assistant.run_locked_agent(&loaded, &agent) {
                log::warn!("the {agent} agent of {} failed: {error}", loaded.name());
            }
            drop(turn);
        }));
        Ok(())
    }
}

pub(crate) fn check_schedules(manifest: &Manifest) -> Result<(), String> {
    manifest.agents.iter().try_for_each(|spec| match spec.cron.as_deref().map(Schedule::parse) {
        Some(Err(cause)) => Err(format!("plugin.toml: the `cron` of {}: {cause}", spec.name)),
        _ => Ok(()),
    })
}
