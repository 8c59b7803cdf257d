//! Everything that this plugin says in English.

pub const SILENT: &str = "The Harmony hub did not answer.";
pub const GARBLED: &str = "The Harmony hub's answer could not be understood.";
pub const NOT_HARMONY: &str = "No Harmony hub is known to control that. Run `jarvis devices scan`.";
pub const NO_ACTIVITY: &str = "Nothing is on. Start an activity first.";
pub const NO_ACTIVITIES: &str = "The hub has no activities. Add one in the Harmony app.";
pub const WHICH_CHANNEL: &str = "Which channel number?";
pub const WHICH_DEVICE: &str = "On which device?";
/// What people call a hub that controls a television.
pub const TV: &str = "TV";

pub fn refused(reason: &str) -> String {
    format!("The Harmony hub refused: {:.200}.", reason.trim_end_matches('.'))
}

pub fn no_button(owner: &str, button: &str) -> String {
    format!("{owner} has no {} button.", spoken(button))
}

pub fn no_channels(activity: &str) -> String {
    format!("{activity} has no channels.")
}

pub fn changed_channel(channel: f64) -> String {
    format!("Channel {channel}.")
}

pub fn pressed(button: &str) -> String {
    format!("Pressed {}.", spoken(button))
}

/// `ChannelUp` is "channel up".
fn spoken(button: &str) -> String {
    let mut words = String::new();
    for letter in button.chars() {
        if letter.is_uppercase() && words.ends_with(char::is_lowercase) {
            words.push(' ');
        }
        words.push(letter);
    }
    words.to_lowercase()
}
