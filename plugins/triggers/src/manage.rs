//! `list_triggers` and `delete_trigger`.

use jarvis_sdk::prelude::*;
use jarvis_sdk::triggers::{self, Trigger};
use jarvis_sdk::{Effect, message};

use crate::english;

const READ_AT_ONCE: usize = 4;

/// List the triggers: what is set to be done when something happens in the home.
#[derive(Arguments)]
pub struct ListTriggers {
    /// Words of the ones to list, such as a device's name.
    which: Option<String>,
}

impl Command for ListTriggers {
    const EFFECT: Effect = Effect::Reads;

    fn run(self, _: &Request) -> Result<Response> {
        read_out(self.which, 0)
    }

    fn act(_: &str, request: &Request) -> Result<Response> {
        let (which, from) = request.metadata().unwrap_or_default();
        read_out(which, from)
    }
}

fn read_out(which: Option<String>, from: usize) -> Result<Response> {
    let all = matching(which.as_deref())?;
    if all.is_empty() {
        return Ok(Response::success(message!("none", is_all = which.is_none())));
    }
    let mut parts = Vec::from_iter((from == 0).then(|| message!("count", count = all.len())));
    for trigger in all.iter().skip(from).take(READ_AT_ONCE) {
        parts.extend([&trigger.description].into_iter().chain(&trigger.hindrance).cloned());
    }
    let (said, next) = (parts.join(" "), from + READ_AT_ONCE);
    Ok(match next < all.len() {
        true => Response::chunked(format!("{said} {}", message!("jarvis-say-more")))
            .metadata(json!((which, next))),
        false => Response::success(said),
    })
}

/// Delete a trigger, so that what it does when something happens is done no more.
#[derive(Arguments)]
pub struct DeleteTrigger {
    /// Words of the one to delete, such as a device's name.
    which: Option<String>,
    /// Delete every one that fits.
    all: Option<bool>,
}

impl Command for DeleteTrigger {
    fn run(self, request: &Request) -> Result<Response> {
        let mut found = matching(self.which.as_deref())?;
        let (is_all, is_named) = (self.all == Some(true), self.which.is_some());
        if let Some(just_made) = request.metadata::<String>().filter(|_| !is_all && !is_named) {
            found.retain(|trigger| trigger.id == just_made);
        }
        if found.iter().any(|trigger| trigger.is_own) && is_all {
            found.retain(|trigger| trigger.is_own);
        }
        // A sentence that asks for all of them is certain, and still deserves the question.
        let was_asked = request.metadata() == Some(found.len());
        Ok(match &found[..] {
            [] => Response::error(message!("none", is_all = !is_named)),
            [one] if one.is_own && !request.certain => {
                Response::confirm(message!("delete-it", trigger = one.description))
            }
            [one] => {
                triggers::remove(&one.id)?;
                Response::success(message!("deleted", trigger = one.description))
            }
            _ if is_all && !(was_asked && request.certain) => {
                Response::confirm(message!("delete-all", count = found.len())).metadata(found.len())
            }
            _ if is_all => {
                found.iter().try_for_each(|trigger| triggers::remove(&trigger.id))?;
                Response::success(message!("deleted-all", count = found.len()))
            }
            _ if found.len() > READ_AT_ONCE => {
                Response::question("which", message!("too-many", count = found.len()))
            }
            _ => {
                let options = found.iter().map(|trigger| &trigger.description);
                let numbered = |(trigger, number): (_, u32)| message!("option", number, trigger);
                let list = options.clone().zip(1..).map(numbered).collect::<Vec<_>>().join(" ");
                Response::question("which", message!("which", list)).options(options)
            }
        })
    }
}

/// Those that fit the words best.
fn matching(which: Option<&str>) -> Result<Vec<Trigger>> {
    let mut all = triggers::all()?;
    let Some(which) = which else { return Ok(all) };
    let fit = |it: &Trigger| match it.description == which || it.id == which {
        true => Some(usize::MAX),
        false => english::likeness(&format!("{} {}", it.description, it.id), which),
    };
    let best = all.iter().filter_map(fit).max();
    all.retain(|trigger| best.is_some() && fit(trigger) == best);
    Ok(all)
}
