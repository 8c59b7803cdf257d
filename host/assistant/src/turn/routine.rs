//! A routine as one turn: every step is planned, then each runs whatever became of the others.

use std::sync::Arc;

use jarvis_router::{Context, Explanation, Models, Step};
use jarvis_types::{Call, Response, ResponseKind, Tier};
use serde_json::Value;

use super::conversation::Conversation;
use super::decide::{Decision, Intent};
use super::{Answer, Dialogue, checked_call};
use crate::plugins::Scene;
use crate::routines::{Order, Routine, RoutineStep};
use crate::{Result, wording};

pub(super) struct PlannedRoutine {
    routine: Arc<Routine>,
    /// For each of the routine's steps, its calls or the reason why it has none.
    plans: Vec<Result<Vec<Step>, String>>,
}

impl PlannedRoutine {
    pub fn calls(&self) -> Vec<Call> {
        self.plans.iter().flatten().flatten().map(|step| step.call.clone()).collect()
    }
}

impl Scene {
    /// The routine whose phrase this is. A package's cannot take a sentence from a command.
    pub(super) fn triggered_routine(&self, text: &str, context: &Context) -> Option<Arc<Routine>> {
        let is_a_command = || {
            let routed = self.router().route(text, context, Models::default());
            let fallback = self.catalog.vocabulary.fallback();
            routed.steps.iter().any(|step| Some(step.call.command.as_str()) != fallback)
                && routed.tier == Tier::Template
        };
        let routine = self.assistant.routine_book_with(&self.catalog).triggered_by(text);
        routine.filter(|routine| routine.package.is_none() || !is_a_command())
    }

    pub(super) fn decide_routine(self: &Arc<Self>, routine: Arc<Routine>) -> Decision {
        let plans = routine.steps.iter().map(|step| self.plan_step(&routine, step)).collect();
        let reason = format!("It is the {} routine.", routine.name);
        Decision {
            intent: Intent::Routine(PlannedRoutine { routine, plans }),
            tier: Tier::Template,
            explanation: Explanation { reason, ..Explanation::default() },
        }
    }

    fn plan_step(
        self: &Arc<Self>,
        routine: &Routine,
        written: &RoutineStep,
    ) -> Result<Vec<Step>, String> {
        let fresh = Conversation::default();
        let mut steps = match &written.order {
            Order::Call(call) => {
                let call = checked_call(self, call).map_err(|error| error.to_string())?;
                vec![Step { call, ..Step::default() }]
            }
            Order::Sentence(sentence) => {
                let context = Context::new(self.room.clone(), self.now());
                let decision = self.route(sentence, &fresh, &context);
                match decision.intent {
                    Intent::Run(steps) if decision.tier != Tier::None => steps,
                    Intent::Say(refusal) => return Err(refusal),
                    _ => return Err(wording::NOT_UNDERSTOOD.to_owned()),
                }
            }
        };
        for step in &mut steps {
            routine.may_call(self.catalog.vocabulary.owner(&step.call.command))?;
            // A phrase can be misheard, and a schedule has nobody to hear it.
            step.certain = written.confirmed;
            self.complete_step(step, written.sentence(), &fresh);
            if step.question.is_some() {
                return Err(wording::STEP_UNCLEAR.to_owned());
            }
        }
        Ok(steps)
    }

    /// Steps that want a person's "yes" are put to them last, if there is one to ask.
    pub(super) fn run_routine(
        self: &Arc<Self>,
        dialogue: &Dialogue,
        heard: &str,
        PlannedRoutine { routine, plans }: PlannedRoutine,
    ) -> Vec<Answer> {
        let (mut answers, mut to_confirm) = (Vec::new(), Vec::new());
        let fail = |written: &RoutineStep, command: &str, cause: &str| {
            let response = Response {
                kind: ResponseKind::Error,
                message: wording::step_failed(&written.label(), cause),
                ..Response::default()
            };
            self.absorb(dialogue, &routine.name, command, Ok(response))
        };
        for (written, plan) in routine.steps.iter().zip(plans) {
            let steps = plan.unwrap_or_else(|cause| {
                answers.push(fail(written, "", &cause));
                Vec::new()
            });
            for step in steps.into_iter().take_while(|_| !self.cancel.is_cancelled()) {
                let command = step.call.command.clone();
                let (package, outcome) = self.run_step(dialogue, written.sentence(), &step);
                answers.push(match outcome {
                    Err(error) => fail(written, &command, &error.message),
                    Ok(response) => match response.kind {
                        ResponseKind::Confirm if dialogue.id.is_some() => {
                            to_confirm.push(step);
                            continue;
                        }
                        ResponseKind::Confirm => fail(written, &command, wording::STEP_UNCONFIRMED),
                        ResponseKind::Question => fail(written, &command, wording::STEP_UNCLEAR),
                        ResponseKind::Error => fail(written, &command, &response.message),
                        kind if written.quiet => {
                            Answer { command, kind, data: Value::Null, buttons: Vec::new() }
                        }
                        _ => self.absorb(dialogue, package, &command, Ok(response)),
                    },
                });
            }
        }
        dialogue.say(&routine.reply);
        answers.extend(self.run_steps(dialogue, heard, to_confirm));
        if dialogue.reply().is_empty() {
            dialogue.say(wording::DONE);
        }
        answers
    }
}
