//! A group: sentences that call one command in one way.

use std::collections::BTreeMap;
use std::sync::Arc;

use jarvis_types::{Arguments, CommandSpec, Parameter, ParameterType};
use serde_json::Value;

use crate::file::{DeviceFilter, Section};
use crate::home::Noun;
use crate::language::Language;
use crate::slots::Kind;
use crate::template::Pattern;
use crate::words::{Key, Phrases};

const WAKING_HOURS: [i64; 2] = [7, 24];

/// How a group reads one parameter.
#[derive(Debug, Clone)]
pub struct Slot {
    pub name: String,
    pub kind: Kind,
    declared: ParameterType,
    pub required: bool,
    /// Phrases with a value of their own.
    pub values: Arc<Phrases<Value>>,
    /// The name of the list that its package may give values in.
    pub list: String,
    pub question: Option<String>,
}

impl Slot {
    fn new(language: &Language, parameter: &Parameter) -> Self {
        let mut values = Phrases::default();
        for choice in &parameter.choices {
            values.insert(language.spelling.keys(choice), choice.as_str().into());
        }
        Self {
            name: parameter.name.clone(),
            kind: parameter.kind.into(),
            declared: parameter.kind,
            required: parameter.required,
            values: values.into(),
            list: parameter.name.clone(),
            question: None,
        }
    }

    /// The value that a sentences file means by `text`.
    pub fn literal(&self, text: &str) -> Value {
        use ParameterType::*;
        let is_scalar = matches!(self.declared, Number | Percent | Duration | Boolean | Value);
        is_scalar.then(|| serde_json::from_str(text).ok()).flatten().unwrap_or_else(|| text.into())
    }

    pub fn is_boolean(&self) -> bool {
        self.declared == ParameterType::Boolean
    }
}

#[derive(Debug, Clone)]
pub struct Group {
    pub command: usize,
    pub source: usize,
    /// In the order of the command's parameters.
    pub slots: Vec<Slot>,
    pub arguments: Arguments,
    pub anywhere: Vec<Arc<Pattern>>,
    pub filter: DeviceFilter,
    pub assume: Option<&'static Noun>,
    pub hours: [i64; 2],
    pub keywords: Vec<Vec<Key>>,
    pub does: Option<String>,
    /// The order that ends what it began.
    pub ends: Option<String>,
    /// What "it" means afterwards.
    pub it: Option<String>,
    pub confirm: bool,
    /// A paraphrase with words of its own is probably about something else.
    pub narrow: bool,
    /// Its `command` is an order that stands, and waits for what the rest of the sentence names.
    pub standing: bool,
    pub last_resort: bool,
}

impl Group {
    /// What a command has before any file speaks of it.
    pub fn plain(language: &Language, spec: &CommandSpec, command: usize, source: usize) -> Self {
        Self {
            command,
            source,
            slots: spec.parameters.iter().map(|parameter| Slot::new(language, parameter)).collect(),
            arguments: Arguments::new(),
            anywhere: Vec::new(),
            filter: DeviceFilter::default(),
            assume: None,
            hours: WAKING_HOURS,
            keywords: Vec::new(),
            does: None,
            ends: None,
            it: None,
            confirm: false,
            narrow: false,
            standing: false,
            last_resort: false,
        }
    }

    pub fn position(&self, parameter: &str) -> Option<usize> {
        self.slots.iter().position(|slot| slot.name == parameter)
    }

    /// What "one" stands for: the "timer" of "that timer".
    pub fn noun(&self) -> Option<&str> {
        self.it.as_deref()?.rsplit(' ').next()
    }

    pub fn takes_devices(&self) -> bool {
        self.slots.iter().any(|slot| slot.kind == Kind::Devices)
    }

    /// This group with what a section adds or overrides, or what is wrong with the section.
    pub fn refined(
        &self,
        language: &'static Language,
        spec: &CommandSpec,
        section: &Section,
    ) -> Result<Self, String> {
        let table = &section.table;
        let position = |name: &str| self.position(name).ok_or_else(|| no_parameter(spec, name));
        let mut group = Self { keywords: Vec::new(), ..self.clone() };
        for (name, value) in &table.arguments {
            check_choice(&spec.parameters[position(name)?], value.as_str().unwrap_or_default())?;
            group.arguments.insert(name.clone(), value.clone());
        }
        for (name, kind) in &table.types {
            group.slots[position(name)?].kind = *kind;
        }
        for (name, list) in &table.lists {
            group.slots[position(name)?].list.clone_from(list);
        }
        for name in &table.needs {
            group.slots[position(name)?].required = true;
        }
        for (name, question) in &table.ask {
            group.slots[position(name)?].question = Some(question.clone());
        }
        for (name, values) in &table.values {
            let index = position(name)?;
            values.keys().try_for_each(|value| check_choice(&spec.parameters[index], value))?;
            add_values(language, &mut group.slots[index], values);
        }
        if let Some(asides) = &section.anywhere {
            asides
                .iter()
                .flat_map(|aside| &aside.parameters)
                .try_for_each(|name| position(name).map(drop))?;
            group.anywhere.clone_from(asides);
        }
        if let Some(filter) = &table.devices {
            let noun = |name: &String| {
                language.noun(name).ok_or_else(|| {
                    format!("`{name}` is not a kind of device; try \"light\" or \"fan\"")
                })
            };
            group.assume = filter.assume.as_ref().map(noun).transpose()?;
            group.filter = filter.clone();
        }
        group.hours = table.hours.unwrap_or(self.hours);
        group.narrow |= table.narrow;
        group.standing |= table.standing;
        group.ends = table.ends.clone().or(group.ends);
        group.it = table.it.clone().or(group.it);
        group.does = table.does.clone().or(group.does);
        (group.confirm, group.last_resort) = (self.confirm || table.confirm, table.last_resort);
        Ok(group)
    }
}

fn add_values(language: &Language, slot: &mut Slot, values: &BTreeMap<String, Vec<String>>) {
    for (value, phrases) in values {
        let value = slot.literal(value);
        for phrase in phrases {
            Arc::make_mut(&mut slot.values).insert(language.spelling.keys(phrase), value.clone());
        }
    }
}

fn check_choice(parameter: &Parameter, value: &str) -> Result<(), String> {
    if parameter.choices.is_empty() || parameter.choices.iter().any(|choice| choice == value) {
        return Ok(());
    }
    Err(format!(
        "`{value}` is not a choice of `{}`; use one of: {}",
        parameter.name,
        parameter.choices.join(", ")
    ))
}

pub fn no_parameter(spec: &CommandSpec, name: &str) -> String {
    let names: Vec<&str> =
        spec.parameters.iter().map(|parameter| parameter.name.as_str()).collect();
    let known = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
    format!("`{}` has no parameter `{name}`; it has {known}", spec.name)
}
