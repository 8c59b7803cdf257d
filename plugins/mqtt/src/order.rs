//! A command that has been sent, and the reports that would show that it was carried out.

use jarvis_sdk::clock::Deadline;
use jarvis_sdk::prelude::*;

use crate::actions::{Goal, position_for};
use crate::codec::number;
use crate::entity::Field;
use crate::tracked::Tracked;

pub struct Order {
    /// Empty if the device reports nothing that could show it. Then the broker's receipt must do.
    signs: Vec<Sign>,
    pub receipt: u16,
    pub due: Deadline,
}

struct Sign {
    field: Field,
    wanted: Value,
    before: Option<Value>,
}

impl Order {
    pub fn new(tracked: &Tracked, goals: &[Goal], receipt: u16) -> Self {
        let entity = &tracked.entity;
        // A cover that is ajar is "open" already.
        let position = position_for(goals).filter(|_| entity.reads(Field::Position));
        let goals = position.as_ref().map_or(goals, std::slice::from_ref);
        let is_shown = |(field, value): &&Goal| entity.reads(*field) && value != "stopped";
        let sign = |(field, goal): &Goal| {
            // As the device will round or spell it.
            let codec = entity.output(*field).map(|output| &output.codec);
            let wanted = codec.and_then(|codec| codec.decode(&codec.encode(goal).ok()?));
            let before = tracked.get(*field).cloned();
            Sign { field: *field, wanted: wanted.unwrap_or_else(|| goal.clone()), before }
        };
        // Zigbee2MQTT gives up after ten seconds. Motors and devices that sleep take longer.
        let seconds = match entity.device.domain.as_str() {
            "cover" | "valve" => 90,
            "lock" | "climate" | "water_heater" | "vacuum" => 30,
            _ => 12,
        };
        let signs = goals.iter().filter(is_shown).map(sign).collect();
        Self { signs, receipt, due: Deadline::after(Duration::from_secs(seconds)) }
    }

    pub fn needs_only_receipt(&self) -> bool {
        self.signs.is_empty()
    }

    /// For a device that is as wanted already, and will say nothing.
    pub fn expect_only_receipt(&mut self) {
        self.signs.clear();
    }

    /// Whether a report of these fields bears on it.
    pub fn concerns(&self, fields: &[Field]) -> bool {
        fields.contains(&Field::State) || self.signs.iter().any(|sign| fields.contains(&sign.field))
    }

    pub fn is_met(&self, tracked: &Tracked) -> bool {
        !self.signs.is_empty() && self.signs.iter().all(|sign| sign.is_met(tracked))
    }
}

impl Sign {
    /// What fades or travels has obeyed once it is on its way.
    fn is_met(&self, tracked: &Tracked) -> bool {
        let now = tracked.get(self.field);
        let is = |word| tracked.has(Field::State, word);
        let [wanted, before, reached] =
            [Some(&self.wanted), self.before.as_ref(), now].map(|it| it.and_then(number));
        let gap = |from: Option<f64>| Some((wanted? - from?).abs());
        let is_nearer = gap(reached).zip(gap(before)).is_some_and(|(now, before)| now < before);
        let is_within = |slack| gap(reached).is_some_and(|gap| gap <= slack);
        now == Some(&self.wanted)
            || match self.field {
                Field::State => match self.wanted.as_str().unwrap_or_default() {
                    "open" => is("opening"),
                    "closed" => is("closing"),
                    "docked" => is("returning"),
                    word => word.starts_with("armed") && is("arming"),
                },
                Field::Position => {
                    let opens = wanted > before.or(Some(0.0));
                    is_within(1.0) || is_nearer || is(if opens { "opening" } else { "closing" })
                }
                Field::Brightness | Field::Tilt | Field::Speed => is_within(1.0) || is_nearer,
                Field::White => is_within(50.0) || is_nearer,
                Field::Target | Field::CoolTarget => is_nearer && is_within(0.5),
                // A light shows the nearest colour that it can.
                Field::Color => self.before.is_some() && now != self.before.as_ref(),
                _ => false,
            }
    }
}
