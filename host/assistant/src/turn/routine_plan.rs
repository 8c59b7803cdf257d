//! Planning every step of a routine, before any of them runs.

use std::sync::Arc;

use jarvis_router::{Context, Models, Step};
use jarvis_types::Tier;

use super::conversation::Conversation;
use super::decision::{Decision, Intent, PlannedRoutine};
use super::planner::Planner;
use crate::routines::{Instruction, Routine, RoutineStep};
use crate::wording::say;

/// The routine whose phrase this is. A package's cannot take a sentence from a command.
pub(super) fn triggered(planner: &Planner, text: &str, context: &Context) -> Option<Arc<Routine>> {
    let is_a_command = || {
        let routed = planner.router().route(text, context, Models::default());
        let fallback = planner.catalog().vocabulary.fallback();
        routed.steps.iter().any(|step| Some(step.call.command.as_str()) != fallback)
            && routed.tier == Tier::Template
    };
    let routine = planner.routines.triggered_by(text);
    routine.filter(|routine| routine.package.is_none() || !is_a_command())
}

pub(super) fn decide(planner: &Planner, routine: Arc<Routine>) -> Decision {
    let conversation = Conversation { id: planner.conversation.id.clone(), ..Default::default() };
    let afresh = Planner { conversation, ..planner.clone() };
    let plans = routine.steps.iter().map(|step| plan_step(&afresh, &routine, step)).collect();
    let reason = format!("It is the {} routine.", routine.name);
    Decision::new(Intent::Routine(PlannedRoutine { routine, plans }), Tier::Template, &reason)
}

fn plan_step(
    planner: &Planner,
    routine: &Routine,
    written: &RoutineStep,
) -> Result<Vec<Step>, String> {
    let mut steps = match &written.instruction {
        Instruction::Call(call) => vec![planner.step_for(call).map_err(|error| error.to_string())?],
        Instruction::Sentence(sentence) => {
            let decision = planner.route(sentence, &planner.context());
            match decision.intent {
                Intent::Run(steps, _) if decision.tier != Tier::None => steps,
                Intent::Say(refusal) => return Err(refusal),
                _ => return Err(say!(planner.language(), "not-understood")),
            }
        }
    };
    for step in &mut steps {
        routine.may_call(planner.catalog().vocabulary.owner(&step.call.command))?;
        // A phrase can be misheard, and a schedule has nobody to hear it.
        step.certain = written.confirmed;
        planner.complete(step, written.sentence());
        if step.question.is_some() {
            return Err(say!(planner.language(), "step-unclear"));
        }
    }
    Ok(steps)
}
