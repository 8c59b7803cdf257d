//! What a request is read against. Each way of reading it adds its own methods to [`Turn`].

use jarvis_types::{Arguments, Call};
use serde_json::Value;

use crate::Context;
use crate::clause::Clause;
use crate::draft::Draft;
use crate::home::{DeviceIndex, Home, Wanted};
use crate::slots::{Calendar, Kind, Reader};
use crate::vocabulary::{Group, Vocabulary};

/// All that stays the same while one request is read.
#[derive(Clone, Copy)]
pub struct Turn<'a> {
    pub vocabulary: &'a Vocabulary,
    pub home: &'a Home,
    pub context: &'a Context,
    /// The calls that "it" refers to: the last turn's, or this sentence's so far.
    pub previous: &'a [Call],
    /// Set while reading a command inside a command.
    pub nested: bool,
    /// Set while reading a standing order, which may hold a delay but no other such order.
    pub in_standing: bool,
}

impl<'a> Turn<'a> {
    pub fn reader<'c>(&self, clause: &'c Clause) -> Reader<'c>
    where
        'a: 'c,
    {
        Reader { clause, home: self.home, room: self.context.room.as_deref() }
    }

    pub fn group(&self, index: usize) -> &'a Group {
        &self.vocabulary.groups[index]
    }

    pub fn is_harmless(&self, group: usize) -> bool {
        self.vocabulary.commands[self.group(group).command].harmless
    }

    pub fn command_name(&self, group: usize) -> &'a str {
        &self.vocabulary.commands[self.group(group).command].spec.name
    }

    pub fn calendar(&self, group: &Group, arguments: &Arguments) -> Calendar<'a> {
        let repeats = group.slots.iter().any(|slot| {
            matches!(slot.kind, Kind::Weekdays | Kind::Recurrence)
                && arguments.contains_key(&slot.name)
        });
        Calendar { now: &self.context.now, hours: group.hours, repeats, day: None }
    }

    pub fn wanted(&self, index: usize) -> Wanted<'a> {
        let group = self.group(index);
        Wanted {
            can: group.filter.can.as_deref(),
            domains: &group.filter.domains,
            assume: group.assume,
            everywhere: group.filter.everywhere,
            harmless: self.is_harmless(index),
            room: self.context.room.as_deref(),
            ..Wanted::default()
        }
    }

    pub fn devices_in(&self, value: Option<&Value>) -> Vec<DeviceIndex> {
        let ids = value.and_then(Value::as_array).into_iter().flatten();
        ids.filter_map(|id| self.home.index_of(id.as_str()?)).collect()
    }

    /// The devices that any of the arguments name.
    pub fn devices_among(&self, arguments: &Arguments) -> Vec<DeviceIndex> {
        arguments.values().flat_map(|value| self.devices_in(Some(value))).collect()
    }

    /// The devices of the latest call that had any.
    pub fn previous_devices(&self) -> Vec<DeviceIndex> {
        self.previous
            .iter()
            .rev()
            .map(|call| self.devices_among(&call.arguments))
            .find(|devices| !devices.is_empty())
            .unwrap_or_default()
    }

    /// The fallback command, given the text.
    pub fn unclaimed(&self, text: &str) -> Option<Draft> {
        let group = self.vocabulary.commands[self.vocabulary.fallback?].groups[0];
        let slot = self.group(group).slots.iter().find(|slot| slot.kind.is_free());
        let mut arguments = self.group(group).arguments.clone();
        arguments.extend(slot.map(|slot| (slot.name.clone(), text.trim().into())));
        Some(Draft { group, arguments, ..Draft::default() })
    }

    pub fn missing_slot(&self, draft: &Draft) -> Option<usize> {
        self.group(draft.group)
            .slots
            .iter()
            .position(|slot| slot.required && !draft.arguments.contains_key(&slot.name))
    }
}
