//! Answers to questions about one device or many.

use jarvis_sdk::english::sentence;
use jarvis_sdk::prelude::*;

use super::{Names, counted, is_or_are, states};
use crate::query::{Attribute, Kind, Reading};

/// The devices that are in the state asked about, and those that aren't.
pub struct Tally<'a> {
    pub wanted: &'a str,
    pub yes: Vec<&'a Reading<'a>>,
    pub no: Vec<&'a Reading<'a>>,
    /// Every device answered. Otherwise nothing may be claimed about all of them.
    pub is_complete: bool,
}

impl Tally<'_> {
    pub fn answer(&self, kind: Option<Kind>, names: &Names) -> String {
        let Self { wanted, yes, no, is_complete } = self;
        let devices: Vec<&Device> = yes.iter().map(|reading| reading.device).collect();
        let are = format!("{} {wanted}", is_or_are(yes.len()));
        let named = format!("{} {are}", names.each(&devices));
        let actually = |readings: &[&Reading]| {
            grouped(readings, names, |reading| format!("is {}", states::plain(reading)))
        };
        sentence(&match kind {
            Some(Kind::Which | Kind::Count | Kind::Any) if yes.is_empty() && !is_complete => {
                format!("none that I can reach is {wanted}")
            }
            Some(Kind::Which | Kind::Count) if yes.is_empty() => format!("none are {wanted}"),
            Some(Kind::Which) => named,
            Some(Kind::Count) => format!("{} {are}", counted(&devices)),
            Some(Kind::Any) if !yes.is_empty() => format!("yes, {named}"),
            _ if no.is_empty() && !is_complete => named,
            _ if no.is_empty() && yes.len() == 1 => format!("yes, {named}"),
            _ if no.is_empty() => format!("yes, they're all {wanted}"),
            _ if yes.is_empty() && no.len() > 1 && *is_complete => format!("no, none are {wanted}"),
            Some(Kind::All) => format!("no, {}", actually(no)),
            _ if yes.is_empty() => format!("no, {}", actually(no)),
            _ => format!("{named}. {}", sentence(&actually(no))),
        })
    }
}

/// One sentence for each thing there is to say, naming together the devices that share it.
fn grouped(readings: &[&Reading], names: &Names, predicate: impl Fn(&Reading) -> String) -> String {
    let mut groups: Vec<(String, Vec<&Device>)> = Vec::new();
    for reading in readings {
        let said = predicate(reading);
        match groups.iter_mut().find(|(other, _)| *other == said) {
            Some((_, devices)) => devices.push(reading.device),
            None => groups.push((said, vec![reading.device])),
        }
    }
    let clauses = groups.iter().enumerate().map(|(index, (said, devices))| {
        let said = if devices.len() > 1 { plural(said) } else { said.clone() };
        let clause = format!("{} {said}", names.each(devices));
        if index == 0 { clause + "." } else { sentence(&clause) }
    });
    clauses.collect::<Vec<_>>().join(" ")
}

fn plural(predicate: &str) -> String {
    let words = predicate.split(' ').map(|word| match word {
        "is" => "are",
        "reads" => "read",
        "doesn't" => "don't",
        "its" => "their",
        other => other,
    });
    words.collect::<Vec<_>>().join(" ")
}

pub fn values(readings: &[Reading], attribute: Option<Attribute>, names: &Names) -> String {
    let readings: Vec<&Reading> = readings.iter().collect();
    sentence(&grouped(&readings, names, |reading| states::predicate(reading, attribute)))
}

pub fn places(readings: &[Reading], names: &Names) -> String {
    let readings: Vec<&Reading> = readings.iter().collect();
    sentence(&grouped(&readings, names, |reading| match &reading.device.area {
        Some(area) if !["person", "vacuum", "lawn_mower"].contains(&&*reading.device.domain) => {
            format!("is in the {area}")
        }
        _ => format!("is {}", states::plain(reading)),
    }))
}

pub fn total(devices: &[Device]) -> String {
    let devices: Vec<&Device> = devices.iter().collect();
    format!("There {} {}.", is_or_are(devices.len()), counted(&devices))
}

pub fn silent(devices: &[&Device], names: &Names) -> String {
    format!("I can't get the state of {}.", names.each(devices))
}
