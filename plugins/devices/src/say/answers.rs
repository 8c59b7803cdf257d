//! Answers to questions about one device or many.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use jarvis_sdk::wording::sentence;

use super::{Names, counted};
use crate::query::{Kind, Reading};
use crate::states::{self, Fact, State};

/// The devices that are in the state asked about, and those that aren't.
pub struct Tally<'a> {
    pub wanted: State,
    pub yes: Vec<&'a Reading<'a>>,
    pub no: Vec<&'a Reading<'a>>,
    /// Every device answered. Otherwise nothing may be claimed about all of them.
    pub is_complete: bool,
}

impl Tally<'_> {
    pub fn answer(&self, kind: Option<Kind>, names: &Names) -> String {
        let Self { wanted, yes, no, is_complete } = self;
        let devices: Vec<&Device> = yes.iter().map(|reading| reading.device).collect();
        let (count, state) = (yes.len(), super::state(wanted, yes.len()));
        let named = message!("is", devices = names.each(&devices), count, state);
        let actually =
            || grouped(no.iter().copied(), names, |it| Fact::Is(states::instead(it, wanted)));
        sentence(&match kind {
            Some(Kind::Which | Kind::Count | Kind::Any) if yes.is_empty() && !is_complete => {
                message!("none-in-reach", state)
            }
            Some(Kind::Which | Kind::Count) if yes.is_empty() => message!("none", state),
            Some(Kind::Which) => named,
            Some(Kind::Count) => message!("is", devices = counted(&devices), count, state),
            Some(Kind::Any) if !yes.is_empty() => message!("yes", facts = named),
            _ if no.is_empty() && !is_complete => named,
            _ if no.is_empty() && yes.len() == 1 => message!("yes", facts = named),
            _ if no.is_empty() => message!("yes-all", state),
            _ if yes.is_empty() && no.len() > 1 && *is_complete => message!("no-none", state),
            Some(Kind::All) => message!("no", facts = actually()),
            _ if yes.is_empty() => message!("no", facts = actually()),
            _ => format!("{named}. {}", sentence(&actually())),
        })
    }
}

/// One sentence for each thing there is to say, naming together the devices that share it. The
/// first has no capital yet, since it may follow "No,".
pub fn grouped<'a>(
    readings: impl IntoIterator<Item = &'a Reading<'a>>,
    names: &Names,
    fact: impl Fn(&Reading) -> Fact,
) -> String {
    let mut groups: Vec<(Fact, Vec<&Device>)> = Vec::new();
    for reading in readings {
        let fact = fact(reading);
        match groups.iter_mut().find(|(other, _)| *other == fact) {
            Some((_, devices)) => devices.push(reading.device),
            None => groups.push((fact, vec![reading.device])),
        }
    }
    let clauses = groups.iter().enumerate().map(|(index, (fact, devices))| {
        let clause = clause(fact, &names.each(devices), devices.len());
        if index == 0 { clause + "." } else { sentence(&clause) }
    });
    clauses.collect::<Vec<_>>().join(" ")
}

fn clause(fact: &Fact, devices: &str, count: usize) -> String {
    match fact {
        Fact::Is(state) => message!("is", devices, count, state = super::state(state, count)),
        Fact::InArea(area) => message!("is-in-area", devices, count, area),
        Fact::Unreported(attribute) => {
            message!("unreported", devices, count, attribute = attribute.as_str())
        }
        Fact::Reads(attribute, value) => {
            message!("reads", devices, count, attribute = attribute.as_str(), value)
        }
        Fact::Playing { title, artist, is_paused } => {
            let title = match artist {
                Some(artist) => message!("title-by", title, artist),
                None => title.clone(),
            };
            match is_paused {
                true => message!("is-paused-in", devices, count, title),
                false => message!("is-playing", devices, count, title),
            }
        }
        Fact::White { kelvin } => message!("is-white", devices, count, kelvin),
        Fact::OffAt { now } => message!("is-off-at", devices, count, now),
        Fact::Regulating { now, target } => message!("regulates", devices, count, now, target),
    }
}

pub fn total(devices: &[Device]) -> String {
    let devices: Vec<&Device> = devices.iter().collect();
    message!("total", devices = counted(&devices), count = devices.len())
}

pub fn silent(devices: &[&Device], names: &Names) -> String {
    message!("silent", devices = names.each(devices), count = devices.len())
}
