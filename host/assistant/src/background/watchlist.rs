//! The devices that triggers watch, by id.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use jarvis_store::now_ms;
use jarvis_types::{Call, Device, DeviceState};

use super::causes::Chain;
use super::tripwire::Tripwire;
use crate::devices::Household;
use crate::home::Home;
use crate::plugins::Catalog;
use crate::routines::{Book, Check, Routine};
use crate::states::is_absent;

/// How long a device may be silent before it is asked: one on the LAN, and one of a hub, which
/// should tell by itself.
const LAN_SILENCE: Duration = Duration::from_secs(10);
const HUB_SILENCE: Duration = Duration::from_secs(60);

#[derive(Default)]
pub(super) struct Watchlist(pub HashMap<String, Watched>);

pub(super) struct Watched {
    pub device: Device,
    pub wires: Vec<(Arc<Routine>, Tripwire)>,
    /// With when it came.
    pub last: Option<(DeviceState, Instant)>,
    /// The last state that it is known to have had.
    remembered: Option<DeviceState>,
    /// The runs that led to that report.
    pub chain: Chain,
    /// Questions in a row that it has not answered.
    pub misses: u32,
    silence: Duration,
    asked: Option<Instant>,
}

impl Watchlist {
    /// `is_start`: the routines are not new, but this host is.
    pub fn new(
        book: &Book,
        household: &Household,
        catalog: &Catalog,
        home: &Home,
        is_start: bool,
    ) -> Self {
        let mut all = HashMap::new();
        for routine in book.usable().filter(|routine| routine.may_start_itself()) {
            for (check, lasting) in routine.watches() {
                for device in check.devices.iter().filter_map(|name| household.shown(name).ok()) {
                    let new = || Watched::new(device, household, catalog, home);
                    let watched = all.entry(device.id.clone()).or_insert_with(new);
                    let left = match is_start {
                        _ if lasting.is_zero() || check.is_threshold() => None,
                        true => time_left(home, device, check, lasting),
                        false => Some(lasting),
                    };
                    let due = left.map(|left| Instant::now() + left);
                    watched
                        .wires
                        .push((routine.clone(), Tripwire::new(check.clone(), lasting, due)));
                }
            }
        }
        Self(all)
    }

    /// Takes over what the earlier list knew, so that saving one routine disturbs no other.
    pub fn follow(&mut self, mut earlier: Self) {
        for (id, watched) in &mut self.0 {
            let Some(mut old) = earlier.0.remove(id) else { continue };
            (watched.last, watched.asked) = (old.last, old.asked);
            watched.remembered = old.remembered;
            for (routine, wire) in &mut watched.wires {
                let same = old.wires.iter().position(|(its, it)| {
                    (&its.name, &it.check, it.lasting) == (&routine.name, &wire.check, wire.lasting)
                });
                match (same, &watched.last) {
                    (Some(at), _) => *wire = old.wires.swap_remove(at).1,
                    (None, Some((state, _))) => {
                        _ = wire.report(&watched.device, state, Instant::now())
                    }
                    (None, None) => {}
                }
            }
        }
    }

    /// The devices to ask now. A button's last press is no news.
    pub fn silent(&mut self, now: Instant) -> Vec<String> {
        let is_due = |watched: &&mut Watched| {
            let heard = watched.last.as_ref().filter(|(state, _)| !is_absent(state)).map(|it| it.1);
            let silence = if heard.is_some() { watched.silence } else { LAN_SILENCE };
            watched.device.domain != "event"
                && heard.max(watched.asked).is_none_or(|at| now >= at + silence)
        };
        let due = self.0.values_mut().filter(is_due);
        due.map(|watched| {
            watched.asked = Some(now);
            watched.device.id.clone()
        })
        .collect()
    }

    /// Those that the calls may have changed: by name, through a scene, or as a plug's own meter.
    pub fn touched_by(&self, calls: &[Call], household: &Household) -> Vec<String> {
        let named = calls.iter().flat_map(Call::texts).filter_map(|id| household.device(id));
        let named: Vec<&Device> = named.collect();
        let touches = |named: &Device, it: &Device| match (&*named.domain, &*it.domain) {
            ("scene" | "script", _) => ["turn_on", "open", "lock"].iter().any(|verb| it.can(verb)),
            (_, "sensor") => it.name.starts_with(&named.name),
            _ => named.id == it.id,
        };
        let touched =
            self.0.iter().filter(|(_, it)| named.iter().any(|one| touches(one, &it.device)));
        touched.map(|(id, _)| id.clone()).collect()
    }
}

impl Watched {
    fn new(device: &Device, household: &Household, catalog: &Catalog, home: &Home) -> Self {
        let manager = household.manager_of(&device.id).and_then(|name| catalog.plugin(name));
        let is_on_lan = manager.is_some_and(|manager| manager.installed.granted.protocols);
        let silence =
            if is_on_lan || household.is_placeholder() { LAN_SILENCE } else { HUB_SILENCE };
        let recorded = home.states.changes(std::slice::from_ref(&device.id), 0, 1);
        let at_rest = || DeviceState { state: "off".to_owned(), ..DeviceState::default() };
        let remembered = recorded.ok().and_then(|mut changes| Some(changes.pop()?.state));
        Self {
            remembered: remembered.or_else(|| (device.domain == "binary_sensor").then(at_rest)),
            device: device.clone(),
            wires: Vec::new(),
            last: None,
            chain: Chain::new(),
            misses: 0,
            silence,
            asked: None,
        }
    }

    /// The routines that a report sets off.
    pub fn hear(&mut self, report: &DeviceState, now: Instant) -> Vec<Arc<Routine>> {
        // A battery sensor says nothing until it changes, so its first word is news.
        let was_quiet = self.last.as_ref().is_some_and(|(last, _)| last.state == "unknown");
        let before = self.remembered.as_ref().filter(|_| was_quiet && !is_absent(report));
        let mut set_off = Vec::new();
        for (routine, wire) in &mut self.wires {
            if let Some(before) = before {
                wire.report(&self.device, before, now);
            }
            set_off.extend(wire.report(&self.device, report, now).then(|| routine.clone()));
        }
        self.last = Some((report.clone(), now));
        if !is_absent(report) {
            self.remembered = Some(report.clone());
        }
        set_off.dedup_by(|one, other| Arc::ptr_eq(one, other));
        set_off
    }
}

/// What remains of a wait that an earlier host saw begin.
fn time_left(home: &Home, device: &Device, check: &Check, lasting: Duration) -> Option<Duration> {
    let since = now_ms() - lasting.as_millis() as i64;
    let changes = home.states.changes(std::slice::from_ref(&device.id), since, u32::MAX).ok()?;
    let began =
        changes.iter().take_while(|it| check.holds(device, &it.state) == Some(true)).last()?;
    (!began.is_first).then(|| Duration::from_millis((began.at - since).unsigned_abs()).min(lasting))
}
