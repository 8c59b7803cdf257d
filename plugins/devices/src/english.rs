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
        "swinging" | "swivelling" | "rotating" => "oscillating",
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

/// 1 for up, and -1 for down.
pub fn nudge(name: &str) -> Option<f64> {
    named(
        name,
        &[
            (&["up", "warmer", "hotter", "higher"], 1.0),
            (&["down", "cooler", "colder", "lower"], -1.0),
        ],
    )
}

/// Whether the words are only "a bit more", or else only "a bit less".
pub fn wants_more(said: &str) -> Option<bool> {
    const PADDING: &str = "a bit little touch tad lot slightly even much some just still please and no \
        ok okay go thats that is its it jarvis now maybe tiny";
    let mut words = words(said);
    words.retain(|word| !PADDING.split(' ').any(|padding| padding == word));
    match words.join(" ").as_str() {
        "more" | "further" | "not enough" | "keep going" => Some(true),
        "less" | "too" | "too far" | "not so" | "not" | "back" => Some(false),
        _ => None,
    }
}

pub fn is_slight(said: &str) -> bool {
    has_any(said, &["bit", "little", "slightly", "touch", "tad"])
}

/// A call with no words counts as saying it.
pub fn says_percent(said: &str) -> bool {
    said.is_empty() || said.contains('%') || has_any(said, &["percent", "cent"])
}

pub fn says_preset(said: &str) -> bool {
    has_any(said, &["preset"])
}

pub fn is_off(value: &str) -> bool {
    has_any(value, &["off", "false", "no", "stop", "0"])
}

/// The telling words of a mode, source or option, with numbers in digits: "HDMI one input" gives
/// `hdmi` and `1`, as "HDMI1" does.
pub fn choice_words(name: &str) -> Vec<String> {
    const PADDING: [&str; 9] =
        ["the", "and", "mode", "preset", "input", "source", "setting", "option", "program"];
    const NUMBERS: [&str; 11] =
        ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"];
    let words = words(&name.replace('+', " plus "));
    let parts = words.iter().flat_map(|word| {
        let stem = word.trim_end_matches(|letter: char| letter.is_ascii_digit());
        [stem, &word[stem.len()..]]
    });
    let in_digits = |part: &str| match NUMBERS.iter().position(|number| *number == part) {
        Some(number) => number.to_string(),
        None => part.to_owned(),
    };
    parts.filter(|part| !part.is_empty() && !PADDING.contains(part)).map(in_digits).collect()
}

/// Both are [`choice_words`] run together.
pub fn are_synonyms(one: &str, other: &str) -> bool {
    const FAMILIES: [&str; 10] = [
        "heat heating warm",
        "cool cooling cold ac aircon airconditioning",
        "auto automatic heatcool heatingcooling",
        "dry drying dehumidify dehumidifying dehumidifier",
        "fanonly fan ventilation ventilate",
        "eco economy economical energysaving energysaver",
        "away holiday vacation",
        "sleep night sleeping",
        "boost turbo",
        "none normal regular home",
    ];
    let has = |family: &str, name: &str| family.split(' ').any(|member| member == name);
    FAMILIES.iter().any(|family| has(family, one) && has(family, other))
}
