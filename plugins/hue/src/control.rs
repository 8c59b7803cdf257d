//! Carrying out an action with as few commands as will do.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::CONTROL_TIMEOUT;
use crate::bridge::{Bridge, Bridges};
use crate::clip::{AT_ONCE, Call, Clip, DOUBTED};
use crate::resources::{Survey, is_scene, reciprocal, resource_id, with_readings};

/// What one device is to be told.
struct Order<'a> {
    bridge: &'a Bridge,
    device: &'a Device,
    body: Value,
}

pub fn control(bridges: &Bridges, devices: &[Device], action: &Action) -> Vec<Result<DeviceState>> {
    let clip = Clip::within(CONTROL_TIMEOUT);
    // A bridge relays about ten commands a second, so many lights are told as a group. Its members
    // are read afresh, lest a light that has joined the room be switched unasked.
    let kinds: &[&str] = match devices.len() > AT_ONCE {
        true => &["light", "zigbee_connectivity", "room", "bridge_home"],
        false => &["light"],
    };
    let must_look = devices.len() > AT_ONCE || light::is_relative(action);
    let asked = if must_look { bridges.behind(devices) } else { Vec::new() };
    let survey = Survey::take(&clip, &asked, kinds);

    let order = |device| {
        let bridge = bridges.of(device)?;
        let resources = survey.find(bridge).transpose()?;
        let current = resources.and_then(|resources| resources.state(device).ok());
        Ok(Order { bridge, device, body: body(device, action, current.as_ref())? })
    };
    let orders: Vec<Result<Order>> = devices.iter().map(order).collect();
    let mut plan = Plan { calls: Vec::new(), call_of: vec![None; orders.len()] };
    asked.iter().for_each(|bridge| plan.add_groups(bridge, &survey, &orders));
    let group_calls = plan.calls.len();
    plan.add_the_rest(&orders);

    let answers = clip.send(&plan.calls);
    let is_doubted = |call: usize| answers[call].as_ref().is_err_and(|error| error.is(DOUBTED));
    let doubters: Vec<_> = (bridges.behind(devices).into_iter())
        .filter(|&bridge| {
            (0..answers.len()).any(|call| is_doubted(call) && plan.calls[call].bridge == bridge)
        })
        .collect();
    let second_look = Survey::take(&clip, &doubters, &["light", "zigbee_connectivity"]);
    let outcome = |(order, call): (Result<Order>, Option<usize>)| {
        let Order { bridge, device, body } = order?;
        let call = call.with_context(|| message!("not-asked"))?;
        match &answers[call] {
            // A warning counts only for a light that the bridge has lost.
            _ if is_doubted(call) => {
                let state = second_look.of(bridge).and_then(|resources| resources.state(device));
                if let Some(lost) = state.err().filter(|error| error.is("unreachable")) {
                    return Err(lost);
                }
            }
            Err(error) => return Err(error.clone()),
            Ok(_) if call < group_calls => drop(survey.of(bridge)?.state(device)?),
            Ok(_) => {}
        }
        let power = if body["on"]["on"] == false { "off" } else { "on" };
        Ok(with_readings(DeviceState::new(power), &body))
    };
    orders.into_iter().zip(plan.call_of).map(outcome).collect()
}

struct Plan<'a> {
    calls: Vec<Call<'a>>,
    /// For each order, the call that carries it.
    call_of: Vec<Option<usize>>,
}

impl<'a> Plan<'a> {
    /// Uses each group whose lights all have the same order.
    fn add_groups(&mut self, bridge: &'a Bridge, survey: &Survey, orders: &[Result<Order>]) {
        let Ok(resources) = survey.of(bridge) else { return };
        for group in resources.groups().into_iter().filter(|group| group.lights.len() > 1) {
            let untold = |light: &&str| {
                let mut orders = orders.iter().enumerate();
                orders.find_map(|(place, order)| {
                    let order = order.as_ref().ok().filter(|_| self.call_of[place].is_none())?;
                    (resource_id(order.device) == *light).then_some((place, &order.body))
                })
            };
            let Some(members) = group.lights.iter().map(untold).collect::<Option<Vec<_>>>() else {
                continue;
            };
            let (_, body) = members[0];
            if members.iter().all(|(_, other)| *other == body) {
                members.iter().for_each(|&(place, _)| self.call_of[place] = Some(self.calls.len()));
                self.calls.push(Call::put(bridge, "grouped_light", group.id, body));
            }
        }
    }

    fn add_the_rest(&mut self, orders: &[Result<Order<'a>>]) {
        for (order, call) in orders.iter().zip(&mut self.call_of) {
            if let (Ok(Order { bridge, device, body }), None) = (order, *call) {
                let kind = if is_scene(device) { "scene" } else { "light" };
                *call = Some(self.calls.len());
                self.calls.push(Call::put(bridge, kind, resource_id(device), body));
            }
        }
    }
}

fn body(device: &Device, action: &Action, current: Option<&DeviceState>) -> Result<Value> {
    if !device.can(&action.name) {
        return Err(action.unsupported_by(device));
    }
    if is_scene(device) {
        return Ok(json!({"recall": {"action": "active"}}));
    }
    let mut body = match light::Change::of(action, current)? {
        light::Change::Off => return Ok(json!({"on": {"on": false}})),
        light::Change::On => json!({}),
        light::Change::Brightness(percent) => json!({"dimming": {"brightness": percent}}),
        light::Change::Color(tint) => color(tint),
        light::Change::White(kelvin) => white(device, kelvin)?,
    };
    body["on"] = json!({"on": true});
    Ok(body)
}

/// The bridge moves it to the nearest colour that the light can show.
fn color(tint: light::Tint) -> Value {
    let (x, y) = tint.xy();
    json!({"color": {"xy": {"x": x, "y": y}}})
}

fn white(device: &Device, kelvin: u32) -> Result<Value> {
    let range = &device.details["mirek"];
    let Some((coldest, warmest)) = range[0].as_f64().zip(range[1].as_f64()) else {
        // Early colour lamps have no white of their own.
        return Ok(match device.can("set_color_temperature") {
            true => json!({"color_temperature": {"mirek": reciprocal(kelvin.into())}}),
            false => color(light::Tint { hue: 0.0, saturation: 0.0 }),
        });
    };
    // To the hundred, as on the box: 454 mirek is sold as 2200 kelvin.
    let rounded = |mirek| reciprocal(mirek).saturating_add(50) / 100 * 100;
    light::check_kelvin(kelvin, rounded(warmest)..=rounded(coldest))?;
    let mirek = reciprocal(kelvin.into()).max(coldest as u32).min(warmest as u32);
    Ok(json!({"color_temperature": {"mirek": mirek}}))
}
