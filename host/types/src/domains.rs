//! The one table of what each kind of device can do, and of what must be confirmed first.

use crate::{Action, Device};

struct Domain {
    names: &'static [&'static str],
    /// What a device can do when it doesn't say. Drivers rely on this, so it never grows: a device
    /// lists the other actions of `wit/types.wit` itself.
    actions: &'static [&'static str],
    guard: Guard,
}

/// Which of a domain's devices keep people out.
enum Guard {
    None,
    All,
    /// Those of these classes or, with no class, those that are named like an entrance.
    Classes(&'static [&'static str]),
    /// Openers are often wired to a plain relay, and then only the name tells.
    ByName,
}

const ON_OFF: &[&str] = &["turn_on", "turn_off"];
const POSITIONS: &[&str] = &["open", "close", "set_position"];

#[rustfmt::skip]
const DOMAINS: &[Domain] = &[
    Domain { names: &["lock"], guard: Guard::All, actions: &["lock", "unlock"] },
    Domain { names: &["alarm_control_panel"], guard: Guard::All, actions: &[] },
    Domain { names: &["cover"], guard: Guard::Classes(&["garage", "garage_door", "gate", "door"]), actions: POSITIONS },
    Domain { names: &["switch", "script"], guard: Guard::ByName, actions: ON_OFF },
    Domain { names: &["input_boolean", "scene"], guard: Guard::None, actions: ON_OFF },
    Domain { names: &["valve"], guard: Guard::None, actions: POSITIONS },
    Domain { names: &["fan"], guard: Guard::None, actions: &["turn_on", "turn_off", "set_speed"] },
    Domain { names: &["climate"], guard: Guard::None, actions: &["turn_on", "turn_off", "set_temperature"] },
    Domain { names: &["vacuum", "lawn_mower"], guard: Guard::None, actions: &["start", "stop", "dock"] },
    Domain { names: &["light"], guard: Guard::None, actions: &[
        "turn_on", "turn_off", "set_brightness", "brighten", "dim", "set_color", "set_color_temperature",
    ] },
    Domain { names: &["media_player"], guard: Guard::None, actions: &[
        "turn_on", "turn_off", "set_volume", "volume_up", "volume_down", "mute", "unmute", "play",
        "pause", "next", "previous",
    ] },
];

/// On a device that keeps people out, every other action counts as letting them in, even one that
/// only its driver knows.
const SHUTTING: &[&str] =
    &["lock", "close", "turn_off", "stop", "arm_home", "arm_away", "arm_night"];
/// These let people in, whatever the device.
const OPENING: &[&str] = &["unlock", "disarm"];

fn domain(name: &str) -> Option<&'static Domain> {
    DOMAINS.iter().find(|domain| domain.names.contains(&name))
}

impl Action {
    /// Whether someone who asks for this may mean to open a way in.
    pub fn may_open(name: &str) -> bool {
        OPENING.contains(&name) || ["open", "turn_on", "toggle", "set_position"].contains(&name)
    }
}

impl Device {
    /// The class of a player that is there to listen and to answer.
    pub const SATELLITE: &str = "satellite";

    /// What a device of this domain can do when it doesn't say.
    pub fn domain_actions(name: &str) -> &'static [&'static str] {
        domain(name).map_or(&[], |domain| domain.actions)
    }

    pub fn can(&self, action: &str) -> bool {
        match &self.actions {
            Some(actions) => actions.iter().any(|known| known == action),
            None => Self::domain_actions(&self.domain).contains(&action),
        }
    }

    /// Whether the action needs a person's word. What names an entrance depends on the language.
    pub fn lets_people_in(
        &self,
        action: &Action,
        names_an_entrance: impl Fn(&str) -> bool,
    ) -> bool {
        let name = action.name.as_str();
        let shuts = SHUTTING.contains(&name)
            || (name == "set_position" && action.value.as_f64() == Some(0.0));
        let keeps_people_out = || match (domain(&self.domain).map(|it| &it.guard), &self.class) {
            (None | Some(Guard::None), _) => false,
            (Some(Guard::All), _) => true,
            (Some(Guard::Classes(classes)), Some(class)) => classes.contains(&class.as_str()),
            (Some(Guard::Classes(_) | Guard::ByName), _) => names_an_entrance(&self.name),
        };
        OPENING.contains(&name) || (!shuts && keeps_people_out())
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    #[test]
    fn whatever_opens_a_way_in_needs_a_word_and_shutting_never_does() {
        for (device, action, value, is_risky) in [
            ("lock//Shed", "unlock", Value::Null, true),
            ("lock//Shed", "unlatch", Value::Null, true),
            ("lock//Shed", "lock", Value::Null, false),
            ("cover/garage/Left", "open", Value::Null, true),
            ("cover/gate/Drive", "set_position", json!(30), true),
            ("cover/gate/Drive", "set_position", json!(0), false),
            ("cover/blind/Patio Door", "open", Value::Null, false),
            ("cover//Patio Door", "open", Value::Null, true),
            ("switch/outlet/Side Door", "turn_on", Value::Null, true),
            ("switch//Side Door", "turn_off", Value::Null, false),
            ("switch//Kettle", "turn_on", Value::Null, false),
            ("light//Front Door", "turn_on", Value::Null, false),
            ("alarm_control_panel//House", "disarm", Value::Null, true),
            ("alarm_control_panel//House", "bypass", Value::Null, true),
            ("alarm_control_panel//House", "arm_night", Value::Null, false),
            ("cover/blind/Patio Door", "set_tilt", json!(50), false),
        ] {
            let parts: Vec<String> = device.split('/').map(str::to_owned).collect();
            let [domain, class, name] = parts.try_into().unwrap();
            let class = Some(class).filter(|class| !class.is_empty());
            let subject = Device { domain, class, name, ..Device::default() };
            let action = Action { name: action.to_owned(), value };
            let judged = subject.lets_people_in(&action, |name| name.ends_with("Door"));
            assert_eq!(judged, is_risky, "{device} {action:?}");
        }
    }
}
