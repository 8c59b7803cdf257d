//! Asking all the protocols, and bringing the roster up to date.

use jarvis_sdk::prelude::*;

use crate::roster::{self, Entry, Roster};
use crate::{drive, identity};

/// With `at`, gives what is at that address; otherwise every device of the home. `warn` is told of
/// each protocol that failed while others worked.
pub fn scan(at: Option<&str>, warn: fn(String)) -> Result<Vec<Device>> {
    let results = protocols::discover(at)?;
    let installed: Vec<String> = results.iter().map(|(name, _)| name.clone()).collect();
    let (mut reports, mut failures) = (Vec::new(), Vec::new());
    for (protocol, result) in results {
        match result {
            Ok(found) => reports.extend(found),
            // One address is asked in every protocol, and speaks only one of them.
            Err(error) if at.is_some() && is_silence(&error) => log::debug(error),
            Err(error) => failures.push((protocol, error)),
        }
    }
    let describe = |(protocol, error): &(String, Error)| format!("{protocol}: {}", error.message);
    if let Some((_, first)) = failures.first().filter(|_| failures.len() == installed.len()) {
        let all: Vec<String> = failures.iter().map(describe).collect();
        return Err(Error::new(&first.code, all.join(" ")));
    }
    failures.iter().map(describe).for_each(warn);
    if installed.is_empty() {
        warn("No device protocol is installed. See `jarvis pantry search devices`.".to_owned());
    }

    let groups = identity::merge(reports);
    let (found, known) = storage::update(roster::KEY, |roster: &mut Roster| {
        Ok((roster.admit(&groups), roster.devices()))
    })?;
    if at.is_some() {
        return Ok(found);
    }

    // Broadcasts get lost, and never reach another subnet, so the missing are asked directly.
    let has_failed = |name: Option<&str>| failures.iter().any(|(other, _)| Some(&**other) == name);
    let mut missing = known;
    missing.retain(|device| found.iter().all(|other| other.id != device.id));
    missing.retain(|device| !has_failed(device.detail("protocol")));
    let answers = drive(&missing, None);
    storage::update(roster::KEY, |roster: &mut Roster| {
        roster.may_broadcast = true;
        for entry in &mut roster.entries {
            if let Some(answer) = answers.iter().find(|answer| answer.device == entry.id) {
                note(entry, answer, &installed);
            }
        }
        Ok(roster.devices())
    })
}

fn note(entry: &mut Entry, answer: &Outcome, installed: &[String]) {
    match &answer.state {
        _ if installed.iter().all(|name| name != entry.protocol()) => entry.is_forgotten = true,
        Err(error) if error.is("not-found") => entry.is_forgotten = true,
        Ok(Some(_)) => entry.note_present(),
        Ok(None) | Err(_) => entry.note_missing(clock::now()),
    }
}

fn is_silence(error: &Error) -> bool {
    ["timeout", "unreachable", "closed"].into_iter().any(|code| error.is(code))
}
