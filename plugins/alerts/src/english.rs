//! Everything that this plugin says in English.

use jarvis_sdk::english::{count, sentence};

pub fn read_out(alerts: &[String], left: usize, is_start: bool) -> String {
    let opening = match (alerts.len(), is_start) {
        (0, true) => Some("You have no alerts.".to_owned()),
        (0, false) => Some("That's all of them.".to_owned()),
        (read, true) => Some(format!("You have {}.", count(read + left, "alert"))),
        (_, false) => None,
    };
    let closing = (left > 0).then(|| "Say \"more\" for the rest.".to_owned());
    let alerts = alerts.iter().map(|alert| sentence(alert));
    opening.into_iter().chain(alerts).chain(closing).collect::<Vec<_>>().join(" ")
}
