//! What this plugin reads in English: names, states and named values.

use jarvis_sdk::english::{has_any, words};

pub fn names_an_entrance(name: &str) -> bool {
    words(name).last().is_some_and(|last| ["door", "gate", "garage", "opener"].contains(&&**last))
}

/// A name that takes no article, such as "Ada's Lamp".
pub fn is_proper(name: &str) -> bool {
    name.contains(['\'', '’'])
        || words(name).first().is_some_and(|first| first == "the" || first == "my")
}

/// One word for each state that has several.
pub fn canonical(state: &str) -> String {
    let state = words(state).join(" ");
    match state.as_str() {
        "opened" => "open",
        "shut" | "close" => "closed",
        "not home" | "out" => "away",
        "at home" | "in" => "home",
        "lit" | "running" => "on",
        other => other,
    }
    .to_owned()
}

fn named(name: &str, table: &[(&[&str], f64)]) -> Option<f64> {
    table.iter().find(|(names, _)| has_any(name, names)).map(|(_, value)| *value)
}

pub fn percent(name: &str) -> Option<f64> {
    named(
        name,
        &[
            (&["max", "maximum", "full", "highest", "high", "brightest", "fast"], 100.0),
            (&["half", "halfway", "medium"], 50.0),
            (&["low", "slow"], 25.0),
            (&["min", "minimum", "lowest"], 1.0),
        ],
    )
}

pub fn kelvin(name: &str) -> Option<f64> {
    named(
        name,
        &[
            (&["candle", "candlelight"], 1900.0),
            (&["warm", "warmer", "soft"], 2700.0),
            (&["cool", "cooler", "cold"], 5000.0),
            (&["daylight"], 6500.0),
            (&["neutral", "white"], 4000.0),
        ],
    )
}

/// Degrees to add to a thermostat's target.
pub fn nudge(name: &str) -> Option<f64> {
    named(
        name,
        &[
            (&["up", "warmer", "hotter", "higher"], 1.0),
            (&["down", "cooler", "colder", "lower"], -1.0),
        ],
    )
}
