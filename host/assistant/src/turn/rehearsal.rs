//! Trying a routine without running it, for someone who is there to mend it.

use jarvis_router::Step;

use super::routine_plan::{plan_step, ways_opened};
use super::taking::Turns;
use crate::error::{Error, Result};
use crate::routines::Routine;
use crate::wording::say;

impl Turns {
    /// Refuses a routine whose name or phrase another has, or that has a step which could never run.
    pub fn rehearse(&self, name: &str, text: &str) -> Result<()> {
        let routine = Routine::parse(name, None, text.as_bytes());
        let routine = routine.map_err(|error| Error::Invalid(format!("{error}.")))?;
        let planner = self.planner(routine.room.clone())?;
        for other in planner.routines.usable().filter(|other| other.name != name) {
            if other.title().to_lowercase() == routine.title().to_lowercase() {
                let cure =
                    format!("A routine is called {} already. Use another name.", other.title());
                return Err(Error::Invalid(cure));
            }
            if let Some(phrase) = routine.phrases.iter().find(|it| other.has_phrase(it)) {
                let cure = format!("“{phrase}” already starts {}. Use other words.", other.title());
                return Err(Error::Invalid(cure));
            }
        }
        // One that is only asked for runs in whichever room that is.
        let is_unattended = routine.schedule.is_some() || !routine.when.is_empty();
        let rooms = if is_unattended || routine.room.is_some() {
            Vec::new()
        } else {
            self.devices.rooms()?
        };
        for step in routine.steps.iter().filter(|_| routine.enabled) {
            let opens = |it: &Step| !ways_opened(&planner, &it.call).is_empty();
            let cause = match plan_step(&planner, &routine, step) {
                Ok(calls) if is_unattended && !step.confirmed && calls.iter().any(opens) => {
                    say!(planner.language(), "step-lets-in-unasked")
                }
                Ok(_) => continue,
                Err(cause) => cause,
            };
            let runs_in = |room: &String| {
                self.planner(Some(room.clone()))
                    .is_ok_and(|it| plan_step(&it, &routine, step).is_ok())
            };
            if !rooms.iter().any(runs_in) {
                return Err(Error::Invalid(format!("“{}” can't be a step. {cause}", step.label())));
            }
        }
        Ok(())
    }
}
