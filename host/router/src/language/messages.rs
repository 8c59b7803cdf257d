//! The router's own sentences.

use serde::Deserialize;

/// What the router says, and the words that stand in for masked slots.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Messages {
    pub missing: String,
    pub which: String,
    pub which_to: String,
    pub choose: String,
    pub for_example: String,
    pub did_you_mean: String,
    pub with_values: String,
    pub named_value: String,
    pub or: String,
    pub and: String,
    pub many_devices: String,
    pub device_in_area: String,
    pub confirm: String,
    pub confirm_described: String,
    pub confirm_heard: String,
    pub confirm_now: String,
    pub unclear_later: String,
    pub at_time: String,
    pub on_day: String,
    pub no_such_place: String,
    pub no_such_device: String,
    pub none_there: String,
    pub incapable: String,
    pub nothing_left: String,
    pub left_out: String,
    pub unknown_verb: String,
    pub unknown_exception: String,
    pub delayed: String,
    pub withdrawn: String,
    pub too_long: String,
    pub pronoun: String,
    pub mask_place: String,
    pub mask_duration: String,
    pub mask_clock: String,
}

/// Fills the `{name}` gaps of a message in one pass, so that no value is read as a gap.
pub fn fill(message: &str, value: impl Fn(&str) -> String) -> String {
    let mut pieces = message.split('{');
    let mut filled = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (name, rest) = piece.split_once('}').unwrap_or(("", piece));
        filled.push_str(&value(name));
        filled.push_str(rest);
    }
    filled.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Fills a message that has one gap.
pub fn say(message: &str, value: &str) -> String {
    fill(message, |_| value.to_owned())
}
