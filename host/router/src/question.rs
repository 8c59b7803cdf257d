//! A draft's last step: the call, and the question to ask if it cannot run yet.

use jarvis_types::Call;
use jarvis_types::hearing::Clarity;
use serde_json::Value;

use crate::draft::{Doubt, Draft};
use crate::language::{Language, fill, say};
use crate::slots::{Kind, read_back};
use crate::tuning::{MOST_OPTIONS, MOST_SPOKEN_OPTIONS};
use crate::turn::Turn;
use crate::{CONFIRM, Step};

impl Turn<'_> {
    /// The call, with a question if the draft is not ready to run.
    pub fn step(&self, draft: &Draft) -> Step {
        let (group, messages) = (self.group(draft.group), &self.vocabulary.language.messages);
        let command = &self.vocabulary.commands[group.command].spec;
        let does = self.does(draft);
        let mut options = Vec::new();
        // An answer to any other question would run it now, without a word about the time.
        let is_mistimed = draft.doubt == Some(Doubt::Timing);
        let unclear = draft.unclear.as_ref().filter(|_| !is_mistimed);
        let (ask, question) = if let Some((slot, devices)) = unclear {
            options = self.home.labels(devices);
            let slot = &group.slots[*slot];
            let which = does.map(|does| say(&messages.which_to, &does));
            let question =
                which.or(slot.question.clone()).unwrap_or_else(|| messages.which.clone());
            let lack = draft.lack.iter().map(|lack| format!("{lack} ")).collect::<String>();
            (Some(slot.name.clone()), Some(lack + &self.offering(question, &options)))
        } else if let Some((slot, names)) = draft.offer.as_ref().filter(|_| !is_mistimed) {
            options.clone_from(names);
            let question = match &names[..] {
                [only] => say(&messages.did_you_mean, only),
                _ => self.offering(
                    messages.which.clone(),
                    &names[..names.len().min(MOST_SPOKEN_OPTIONS)],
                ),
            };
            (Some(group.slots[*slot].name.clone()), Some(question))
        } else if let Some(position) = self.missing_slot(draft).filter(|_| !is_mistimed) {
            options.clone_from(&command.parameters[position].choices);
            let slot = &group.slots[position];
            let mut question =
                slot.question.clone().unwrap_or_else(|| self.vocabulary.plain_question(&slot.name));
            if let Some(list) = self.list(draft.group, position) {
                options = list.index().names().take(MOST_OPTIONS).map(str::to_owned).collect();
                question = self.offering(question, &options);
                if options.len() > MOST_SPOKEN_OPTIONS {
                    let some = Language::list(&options[..2], &messages.or);
                    question = format!("{question} {}", say(&messages.for_example, &some));
                }
            }
            (Some(slot.name.clone()), Some(question))
        } else if let Some(doubt) = draft.doubt {
            let described = if command.description.is_empty() {
                command.name.replace('_', " ")
            } else {
                command.description.clone()
            };
            let question = match (does, doubt) {
                (Some(does), Doubt::Meaning) => say(&messages.confirm, &does),
                (Some(does), Doubt::Timing) => say(&messages.confirm_now, &does),
                (None, _) => say(
                    &messages.confirm_described,
                    &(described.trim_end_matches('.').to_owned() + &self.spoken_texts(draft)),
                ),
            };
            (Some(CONFIRM.to_owned()), Some(question))
        } else {
            (None, None)
        };
        let certain = draft.certain && ask.is_none();
        Step {
            call: Call { command: command.name.clone(), arguments: draft.arguments.clone(), ask },
            certain,
            question,
            options,
            is_said_back: false,
            left_out: draft.left_out.clone(),
            replaces: draft.replaces,
        }
    }

    pub fn does(&self, draft: &Draft) -> Option<String> {
        let does = self.group(draft.group).does.as_ref();
        does.map(|does| fill(does, |name| self.spoken(draft, name)))
    }

    /// Words that may have been misheard are said back before they change anything.
    pub fn weigh_doubt(&self, text: &str, steps: &mut [Step]) {
        let (vocabulary, clarity) = (self.vocabulary, self.context.clarity);
        steps.iter_mut().for_each(|step| step.certain &= clarity == Clarity::Clear);
        let acts = |step: &&mut Step| {
            let command = vocabulary.position(&step.call.command);
            command.is_some_and(|it| {
                !vocabulary.commands[it].harmless && Some(it) != vocabulary.fallback
            })
        };
        if clarity == Clarity::Doubtful
            && let Some(step) = steps.iter_mut().filter(|step| step.question.is_none()).find(acts)
        {
            let words = text.trim_end_matches(['.', '?', '!']);
            step.question = Some(say(&vocabulary.language.messages.confirm_heard, words));
            (step.call.ask, step.is_said_back) = (Some(CONFIRM.to_owned()), true);
        }
    }

    /// The question, with its options if they are few enough to say.
    fn offering(&self, question: String, options: &[String]) -> String {
        let messages = &self.vocabulary.language.messages;
        if !(1..=MOST_SPOKEN_OPTIONS).contains(&options.len()) {
            return question;
        }
        format!("{question} {}", say(&messages.choose, &Language::list(options, &messages.or)))
    }

    /// The words that were taken for each text, since they may be the wrong ones.
    fn spoken_texts(&self, draft: &Draft) -> String {
        let (group, messages) = (self.group(draft.group), &self.vocabulary.language.messages);
        let said = group
            .slots
            .iter()
            .filter(|slot| slot.kind.is_free() && draft.arguments.contains_key(&slot.name));
        let values = said.map(|slot| {
            fill(&messages.named_value, |gap| match gap {
                "parameter" => slot.name.replace('_', " "),
                _ => self.spoken(draft, &slot.name),
            })
        });
        match Language::list(&values.collect::<Vec<_>>(), &messages.and) {
            values if values.is_empty() => values,
            values => say(&messages.with_values, &values),
        }
    }

    /// An argument as a question would say it.
    fn spoken(&self, draft: &Draft, name: &str) -> String {
        let (group, value) = (self.group(draft.group), draft.arguments.get(name));
        let is_time = group.position(name).is_some_and(|at| group.slots[at].kind == Kind::DateTime);
        let (devices, messages) = (self.devices_in(value), &self.vocabulary.language.messages);
        match value {
            _ if devices.len() > MOST_SPOKEN_OPTIONS => {
                say(&messages.many_devices, &devices.len().to_string())
            }
            _ if !devices.is_empty() => Language::list(&self.home.labels(&devices), &messages.and),
            Some(Value::String(time)) if is_time => self.spoken_time(time),
            Some(Value::String(text)) => {
                let list = group.position(name).and_then(|slot| self.list(draft.group, slot));
                list.and_then(|list| list.index().name_of(text)).unwrap_or(text).to_owned()
            }
            Some(Value::Array(items)) if items.iter().all(Value::is_string) => {
                let items = items.iter().filter_map(Value::as_str).map(str::to_owned);
                Language::list(&items.collect::<Vec<_>>(), &messages.and)
            }
            Some(value) => value.to_string(),
            None => String::new(),
        }
    }

    fn spoken_time(&self, written: &str) -> String {
        let messages = &self.vocabulary.language.messages;
        let (day, time) = read_back(written);
        let day = day.filter(|day| time.is_none() || *day != self.context.now.date());
        let time = time.map(|time| time.strftime(&messages.at_time).to_string());
        let day = day.map(|day| day.strftime(&messages.on_day).to_string());
        time.into_iter().chain(day).collect::<Vec<_>>().join(" ")
    }
}
