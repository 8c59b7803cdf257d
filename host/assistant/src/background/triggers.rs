//! Starts routines from what devices report. A report is weighed on the thread that brings it,
//! and each run has a thread of its own.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, Weak, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use jarvis_store::HOST;
use jarvis_types::{Alert, DeviceState, Origin, Outcome, lock};

use super::causes::{Causes, Chain, in_loop};
use super::unattended;
use super::watchlist::Watchlist;
use crate::devices::Household;
use crate::error::Result;
use crate::events::Event;
use crate::routines::{Book, Routine};
use crate::turn::Turns;
use crate::wording::{self, HOME_LANGUAGE, say};

/// How often the routines' files are looked at.
const REREAD: Duration = Duration::from_secs(1);
/// How long the saving of a routine waits to learn the states that it starts from.
const FIRST_LOOK: Duration = Duration::from_millis(500);
/// The runs that wait for one of the same routine to end. More are dropped.
const MOST_WAITING: usize = 8;
/// Routines that take turns more slowly than this are meant to.
const DELIBERATE: Duration = Duration::from_secs(10);
/// One lost datagram does not make a device unavailable.
const MISSES_FORGIVEN: u32 = 1;

#[derive(Default)]
pub(super) struct Triggers {
    engine: Option<Arc<Engine>>,
    next_reading: Option<Instant>,
}

impl Triggers {
    pub fn tick(&mut self, turns: &Arc<Turns>) -> Result<()> {
        let (engine, now) =
            (self.engine.get_or_insert_with(|| Engine::start(turns)), Instant::now());
        engine.start_what_has_lasted(now);
        if self.next_reading.is_none_or(|next| next <= now) {
            self.next_reading = Some(now + REREAD);
            engine.refresh()?;
        }
        Ok(())
    }
}

struct Engine {
    turns: Arc<Turns>,
    /// What the watchlist was made from.
    source: Mutex<Option<(Weak<Book>, Weak<Household>)>>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    watchlist: Watchlist,
    causes: Causes,
    /// For each routine that is running, the runs that wait.
    running: HashMap<String, VecDeque<(Arc<Routine>, Chain)>>,
}

impl Engine {
    fn start(turns: &Arc<Turns>) -> Arc<Self> {
        let (source, state) = Default::default();
        let engine = Arc::new(Self { turns: turns.clone(), source, state });
        let own = Arc::downgrade(&engine);
        turns.home.events.subscribe(move |event| match (event, own.upgrade()) {
            (Event::DeviceState { device, state }, Some(own)) => own.hear(device, state),
            (Event::RoutinesChanged, Some(own)) => {
                // The sender may be on the runtime, which must not be blocked on from within.
                let (done, wait) = mpsc::channel::<()>();
                thread::spawn(move || {
                    own.refresh().ok().flatten().map(thread::JoinHandle::join);
                    drop(done);
                });
                wait.recv_timeout(FIRST_LOOK).ok();
            }
            _ => {}
        });
        engine
    }

    /// Follows the routines and the devices, and asks those that are silent.
    fn refresh(self: &Arc<Self>) -> Result<Option<thread::JoinHandle<()>>> {
        let mut source = lock(&self.source);
        let book = self.turns.routines.book()?;
        if book.usable().all(|routine| routine.watches().next().is_none()) {
            (*source, lock(&self.state).watchlist) =
                (Some(Default::default()), Watchlist::default());
            return Ok(None);
        }
        let dispatcher = self.turns.devices.dispatcher(Origin::default())?;
        let (household, catalog) = (&dispatcher.household, &dispatcher.caller.catalog);
        let current = (Arc::downgrade(&book), Arc::downgrade(household));
        if !source.as_ref().is_some_and(|it| it.0.ptr_eq(&current.0) && it.1.ptr_eq(&current.1)) {
            let is_start = source.replace(current).is_none();
            let new = Watchlist::new(&book, household, catalog, &self.turns.home, is_start);
            let watchlist = &mut lock(&self.state).watchlist;
            let earlier = std::mem::replace(watchlist, new);
            watchlist.follow(earlier);
        }
        let (own, now) = (self.clone(), Instant::now());
        let silent = lock(&self.state).watchlist.silent(now);
        Ok((!silent.is_empty()).then(|| thread::spawn(move || own.ask(silent, now))))
    }

    fn ask(&self, ids: Vec<String>, asked: Instant) {
        for Outcome { device, state } in self.turns.devices.states(ids).unwrap_or_default() {
            if let Some(state) = self.news_in(&device, state.ok().flatten(), asked) {
                self.turns.home.events.send(&Event::DeviceState { device, state });
            }
        }
    }

    fn news_in(
        &self,
        id: &str,
        answer: Option<DeviceState>,
        asked: Instant,
    ) -> Option<DeviceState> {
        let mut state = lock(&self.state);
        let watched = state.watchlist.0.get_mut(id)?;
        watched.misses = if answer.is_some() { 0 } else { watched.misses + 1 };
        let is_lost = watched.misses > MISSES_FORGIVEN;
        let lost = || DeviceState { state: "unavailable".to_owned(), ..DeviceState::default() };
        let answer = answer.or_else(|| is_lost.then(lost))?;
        // What it has said since it was asked is newer than its answer.
        watched
            .last
            .as_ref()
            .is_none_or(|(last, at)| *at < asked && *last != answer)
            .then_some(answer)
    }

    fn hear(self: &Arc<Self>, id: &str, report: &DeviceState) {
        let (mut state, now) = (lock(&self.state), Instant::now());
        let State { watchlist, causes, .. } = &mut *state;
        let Some(watched) = watchlist.0.get_mut(id) else { return };
        let (chain, set_off) = (causes.of(id, report, now), watched.hear(report, now));
        watched.chain.clone_from(&chain);
        set_off.into_iter().for_each(|routine| self.launch(&mut state, routine, chain.clone()));
    }

    fn start_what_has_lasted(self: &Arc<Self>, now: Instant) {
        let (mut state, mut due) = (lock(&self.state), Vec::new());
        for watched in state.watchlist.0.values_mut() {
            for (routine, wire) in &mut watched.wires {
                if wire.has_lasted(now) {
                    let chain = (wire.lasting < DELIBERATE).then(|| watched.chain.clone());
                    due.push((routine.clone(), chain.unwrap_or_default()));
                }
            }
        }
        due.into_iter().for_each(|(routine, chain)| self.launch(&mut state, routine, chain));
    }

    fn launch(self: &Arc<Self>, state: &mut State, routine: Arc<Routine>, chain: Chain) {
        if let Some(waiting) = state.running.get_mut(&routine.name) {
            return waiting.extend((waiting.len() < MOST_WAITING).then_some((routine, chain)));
        }
        state.running.insert(routine.name.clone(), VecDeque::new());
        let own = self.clone();
        thread::spawn(move || {
            let mut next = Some((routine, chain));
            while let Some((routine, chain)) = next {
                own.run(&routine, chain);
                let running = &mut lock(&own.state).running;
                next = running.get_mut(&routine.name).and_then(VecDeque::pop_front);
                if next.is_none() {
                    running.remove(&routine.name);
                }
            }
        });
    }

    fn run(&self, routine: &Routine, chain: Chain) {
        if let Some(names) = in_loop(&routine.name, &chain) {
            return self.stop(names).unwrap_or_else(|error| log::warn!("{error}"));
        }
        lock(&self.state).causes.begin(&routine.name, chain);
        let ran = unattended::run(&self.turns, routine).zip(self.turns.devices.household().ok());
        let mut state = lock(&self.state);
        let touched = ran.map(|(calls, household)| state.watchlist.touched_by(&calls, &household));
        state.causes.end(&routine.name, touched, Instant::now());
    }

    fn stop(&self, names: Vec<String>) -> Result<()> {
        let (routines, all) = (&self.turns.routines, wording::list(HOME_LANGUAGE, names.clone()));
        let reason = say!(HOME_LANGUAGE, "routine-loop", names = all, count = names.len());
        for routine in routines.book()?.usable().filter(|routine| names.contains(&routine.name)) {
            routines.stop(routine, &reason)?;
        }
        log::warn!("{reason}");
        self.turns.alerts.raise(HOST, Alert::new(format!("loop:{}", names[0]), reason, "normal"))
    }
}
