//! A trigger that a command wants kept: understood by the host, and put into the host's own words.

use jarvis_router::Step;
use jarvis_types::Call;
use serde_json::{Map, Value, json};

use super::conversation::Conversation;
use super::planner::Planner;
use super::routine_plan::{plan_step, ways_opened};
use crate::error::{Error, Result};
use crate::routines::{Routine, RoutineFile, RoutineStep, Saying};
use crate::wording::{self, say};

const KEYS: [&str; 6] = ["when", "if", "once", "steps", "reply", "notify"];

pub(super) struct Proposal {
    /// The routine's file.
    pub text: String,
    pub occasion: String,
    pub description: String,
    /// The ways in that it opens, in words.
    pub opens: Option<String>,
}

impl Proposal {
    pub fn new(planner: &Planner, package: &str, mut keys: Map<String, Value>) -> Result<Self> {
        let planner = &Planner { conversation: Conversation::default(), ..planner.clone() };
        let (language, household) = (planner.language(), &*planner.dispatcher.household);
        let routine = read(&keys)?;
        if let Some(want) = routine.wants(household, &planner.home.config).into_iter().next() {
            return Err(Error::Invalid(want));
        }
        let saying = Saying { household, language };
        let (mut steps, mut deeds, mut opened) = (Vec::new(), Vec::new(), Vec::new());
        for written in &routine.steps {
            let plan = plan_step(planner, &routine, written).map_err(|cause| {
                let step = written.label();
                Error::Invalid(say!(language, "trigger-step-failed", step = step, cause = cause))
            })?;
            let calls: Vec<Call> = plan.into_iter().map(|Step { call, .. }| call).collect();
            let ways: Vec<_> = calls.iter().map(|call| ways_opened(planner, call)).collect();
            deeds.extend(in_words(planner, &saying, written, &calls));
            if !written.sentence().is_empty() && ways.iter().all(Vec::is_empty) {
                steps.push(json!({"sentence": written.sentence()}));
                continue;
            }
            // What is confirmed is kept as calls, which cannot come to mean other devices.
            steps.extend(calls.into_iter().zip(&ways).map(|(mut call, ways)| {
                call.arguments.retain(|_, value| !value.is_null());
                let (command, arguments) = (call.command, call.arguments);
                json!({"command": command, "arguments": arguments, "confirmed": !ways.is_empty()})
            }));
            opened.extend(ways.concat());
        }
        let said = saying.occasion(&routine).zip(saying.sentence(&routine, deeds));
        let (occasion, description) =
            said.ok_or_else(|| Error::Invalid("A trigger needs a `when`.".to_owned()))?;
        let room = planner.dispatcher.caller.origin.room.as_deref();
        keys.extend(room.map(|room| ("room".to_owned(), room.into())));
        keys.insert("description".to_owned(), description.as_str().into());
        keys.insert("made-by".to_owned(), package.into());
        keys.insert("steps".to_owned(), steps.into());
        keys.retain(|_, value| *value != json!([]));
        let opens = (!opened.is_empty()).then(|| wording::list(language, saying.names(&opened)));
        Ok(Self { text: RoutineFile::of_keys(&keys)?.text, occasion, description, opens })
    }
}

fn read(keys: &Map<String, Value>) -> Result<Routine> {
    if !keys.keys().all(|key| KEYS.contains(&key.as_str())) {
        return Err(Error::Invalid(format!("A trigger has only the keys {}.", KEYS.join(", "))));
    }
    let routine = Routine::parse("trigger", None, RoutineFile::of_keys(keys)?.text.as_bytes());
    routine.map_err(|error| Error::Invalid(format!("That is no trigger: {}.", error.cause)))
}

/// What a step does, with the devices that it was understood to mean.
fn in_words(
    planner: &Planner,
    saying: &Saying,
    written: &RoutineStep,
    calls: &[Call],
) -> Vec<String> {
    let (language, context) = (planner.language(), planner.context());
    let devices = |call: &Call| -> Vec<String> {
        let ids = call.texts().filter(|id| saying.household.device(id).is_some());
        ids.map(str::to_owned).collect()
    };
    let does = |call| planner.router().does(call, &context).filter(|_| !devices(call).is_empty());
    calls.iter().map(does).collect::<Option<_>>().unwrap_or_else(|| {
        let step = match (written.sentence(), calls) {
            ("", [call]) => format!("{} {}", written.label(), json!(call.arguments)),
            (sentence, _) => sentence.to_owned(),
        };
        let ids: Vec<_> = calls.iter().flat_map(devices).collect();
        vec![match wording::list(language, saying.names(&ids)) {
            names if names.is_empty() => say!(language, "deed-run", step = step),
            names => say!(language, "deed-run-with", step = step, devices = names),
        }]
    })
}
