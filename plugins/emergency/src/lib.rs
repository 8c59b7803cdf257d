//! An emergency gets the truth and a number, at once and with no model.

use jarvis_sdk::english::words;
use jarvis_sdk::prelude::*;
use jarvis_sdk::{Effect, message};

export!(commands: [SayEmergencyNumber]);

/// Say that no call for help can be made from here, and which number to call.
#[derive(Arguments)]
struct SayEmergencyNumber;

impl Command for SayEmergencyNumber {
    const EFFECT: Effect = Effect::Reads;

    const HOOKS: &[Hook] = &[Hook::PreRoute];

    /// Nobody in trouble keeps to a template, so a sign anywhere in the sentence is enough.
    fn pre_route(request: &Request) -> Option<Value> {
        let said = format!(" {} ", words(&request.text).join(" "));
        let has = |phrases: String| {
            phrases.split(',').any(|it| said.contains(&format!(" {} ", it.trim())))
        };
        let is_summons = has(message!("summons")) && has(message!("services"));
        (is_summons || (has(message!("signs")) && !has(message!("curiosity")))).then(|| json!({}))
    }

    fn run(self, _: &Request) -> Result<Response> {
        let own = settings::get("NUMBER").ok().flatten().filter(|number| !number.trim().is_empty());
        let numbers =
            own.map(|number| vec![number]).unwrap_or_else(|| numbers_in(&clock::home_zone()));
        Ok(Response::done(match &numbers[..] {
            [number] => message!("call", number),
            [ambulance, fire, police] => message!("call-each", ambulance, fire, police),
            _ => message!("call-unknown"),
        }))
    }
}

fn numbers_in(zone: &str) -> Vec<String> {
    let lines = include_str!("numbers.txt").lines().filter(|line| !line.starts_with('#'));
    let is_here = |name: &str| zone == name || (name.ends_with('/') && zone.starts_with(name));
    let line = lines
        .filter_map(|line| line.split_once(": "))
        .find(|(_, zones)| zones.split(' ').any(is_here));
    line.into_iter().flat_map(|(numbers, _)| numbers.split(' ')).map(str::to_owned).collect()
}

#[cfg(test)]
mod tests {
    use jarvis_sdk::testing::FakeHost;

    use super::*;

    #[test]
    fn commands_json_is_current() {
        jarvis_sdk::assert_commands_json!();
    }

    #[test]
    fn the_number_follows_the_home() {
        let host = FakeHost::new();
        for (zone, number) in [
            ("Europe/London", "999"),
            ("Europe/Madrid", "112"),
            ("America/Indiana/Knox", "911"),
            ("Australia/Perth", "000"),
            ("Asia/Tokyo", "110 for the police"),
            ("UTC", "local emergency number"),
        ] {
            host.set_zone(zone);
            let reply = host.reply::<SayEmergencyNumber>(json!({}));
            assert!(reply.starts_with("I can't call") && reply.contains(number), "{reply}");
        }
        host.set_setting("NUMBER", "1122");
        assert!(host.reply::<SayEmergencyNumber>(json!({})).contains("1122"));
    }

    #[test]
    fn trouble_is_told_from_curiosity() {
        let host = FakeHost::new();
        for trouble in ["Grandad isn't breathing!", "get the police", "the pan is on fire"] {
            assert!(host.pre_route::<SayEmergencyNumber>(trouble).is_some(), "{trouble}");
        }
        for talk in ["what causes a heart attack", "who sang in The Police", "call my sister"] {
            assert!(host.pre_route::<SayEmergencyNumber>(talk).is_none(), "{talk}");
        }
    }
}
