//! The actions that put devices back as they were.

use std::collections::BTreeMap;

use jarvis_sdk::prelude::*;

use crate::query::Reading;
use crate::steps::Step;
use crate::verb::Verb::{self, *};
use crate::{choices, states};

/// In order: an action, its value and its devices.
pub type Note = Vec<(String, Value, Vec<String>)>;

/// `None` if some device cannot be put back, as a scene cannot.
pub fn note(steps: &[Step], done: &[&Device], before: &[Reading]) -> Option<Value> {
    let before: BTreeMap<_, _> = before.iter().map(|it| (&it.device.id, it)).collect();
    let steps: BTreeMap<_, _> =
        steps.iter().flat_map(|step| step.devices.iter().map(move |it| (&it.id, step))).collect();
    let mut note = Note::new();
    for device in done {
        for (verb, value) in way_back(steps.get(&device.id)?, before.get(&device.id)?)? {
            device.can(verb.as_str()).then_some(())?;
            match note
                .iter_mut()
                .find(|(action, known, _)| action == verb.as_str() && *known == value)
            {
                Some((.., ids)) => ids.push(device.id.clone()),
                None => note.push((verb.as_str().to_owned(), value, vec![device.id.clone()])),
            }
        }
    }
    // Setting a level turns a device on.
    note.sort_by_key(|(action, ..)| action == TurnOff.as_str());
    (!done.is_empty()).then(|| json!(note))
}

fn way_back(step: &Step, reading: &Reading) -> Option<Vec<(Verb, Value)>> {
    let (verb, value) = (step.verb, &step.value);
    let Reading { device, state } = reading;
    let was = |wanted| states::is(reading, wanted);
    let only_if =
        |changed: bool, back: Verb| Some(Vec::from_iter(changed.then_some((back, Value::Null))));
    let level = |back: Verb, attribute: &str| match was("off") {
        true => Some(vec![(TurnOff, Value::Null)]),
        false => Some(vec![(back, state.attributes.get(attribute)?.clone())]),
    };
    match verb {
        _ if ["scene", "script"].contains(&device.domain.as_str()) => None,
        TurnOn => only_if(was("off"), TurnOff),
        TurnOff => only_if(!was("off"), TurnOn),
        Lock => only_if(!was("locked"), Unlock),
        Unlock => only_if(was("locked"), Lock),
        Open | Close | SetPosition => match state.number("position") {
            Some(1.0..100.0) => Some(vec![(SetPosition, state.attributes["position"].clone())]),
            _ if was("closed") => only_if(verb != Close, Close),
            _ => only_if(verb != Open, Open),
        },
        SetBrightness | Brighten | Dim => level(SetBrightness, "brightness"),
        SetColor | SetColorTemperature => {
            level(SetColor, "color").or_else(|| level(SetColorTemperature, "color_temperature"))
        }
        SetSpeed => match state.text("preset").filter(|_| !was("off")) {
            Some(preset) if device.can(SetPreset.as_str()) => {
                Some(vec![(SetPreset, preset.into())])
            }
            _ => level(SetSpeed, "speed"),
        },
        SetTemperature => {
            let target = (SetTemperature, state.attributes.get("target_temperature")?.clone());
            Some([target].into_iter().chain(was("off").then_some((TurnOff, Value::Null))).collect())
        }
        SetVolume | VolumeUp | VolumeDown => {
            Some(vec![(SetVolume, state.attributes.get("volume")?.clone())])
        }
        Mute => only_if(!was("muted"), Unmute),
        Unmute => only_if(was("muted"), Mute),
        MuteMicrophone => only_if(!state.flag("microphone_muted")?, UnmuteMicrophone),
        UnmuteMicrophone => only_if(state.flag("microphone_muted")?, MuteMicrophone),
        Play => only_if(!was("playing"), Pause),
        Pause => only_if(was("playing"), Play),
        Next => only_if(true, Previous),
        Previous => only_if(true, Next),
        Start => only_if(!was("on"), if was("docked") { Dock } else { Stop }),
        Stop | Dock => only_if(was("on"), Start),
        SetMode | SetPreset | SetSource | SetOption => match choices::current(reading, verb) {
            Some(now) if verb == SetMode && !choices::is_set_to(reading, now) => {
                only_if(true, TurnOff).filter(|_| was("off"))
            }
            Some(now) if verb == SetMode || verb == SetOption || !was("off") => {
                Some(vec![(verb, now.into())])
            }
            Some(now) => Some(vec![(verb, now.into()), (TurnOff, Value::Null)]),
            // A fan has either a preset or a speed.
            None => level(SetSpeed, "speed"),
        },
        SetValue => Some(vec![(SetValue, NumberOrName::Number(state.state.parse().ok()?).into())]),
        SetTilt => Some(vec![(SetTilt, state.attributes.get("tilt")?.clone())]),
        Oscillate => Some(vec![(Oscillate, state.flag("oscillating")?.into())]),
        Skip => Some(vec![(Skip, NumberOrName::Number(-value.as_f64()?).into())]),
        Seek => Some(vec![(Seek, state.attributes.get("elapsed")?.clone())]),
        ArmHome | ArmAway | ArmNight | Disarm => {
            let back = match state.state.as_str() {
                "disarmed" => Disarm,
                armed => Verb::from_name(&format!("arm_{}", armed.strip_prefix("armed_")?))?,
            };
            only_if(back != verb, back)
        }
        Toggle | Rewind => None,
    }
}

pub fn steps(note: Note, all: &[Device]) -> Vec<Step<'_>> {
    let by_id: BTreeMap<_, _> = all.iter().map(|device| (&device.id, device)).collect();
    let step = |(action, value, ids): (String, Value, Vec<String>)| {
        let devices = ids.iter().filter_map(|id| by_id.get(id).copied()).collect();
        Some(Step { verb: Verb::from_name(&action)?, value, devices })
    };
    note.into_iter().filter_map(step).collect()
}
