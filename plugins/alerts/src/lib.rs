//! Reads out the notices that plugins have raised.

use jarvis_sdk::prelude::*;
use jarvis_sdk::{message, wording};

export!(commands: [CheckAlerts]);

const AT_A_TIME: usize = 3;

/// Read out the alerts and notifications that are waiting.
#[derive(Arguments)]
struct CheckAlerts;

impl Command for CheckAlerts {
    fn run(self, _: &Request) -> Result<Response> {
        read(Vec::new())
    }

    fn act(_more: &str, request: &Request) -> Result<Response> {
        read(request.metadata().unwrap_or_default())
    }
}

/// Goes by what has been `heard`, not by position, since alerts come and go between turns.
fn read(mut heard: Vec<String>) -> Result<Response> {
    let mut waiting: Vec<String> = alerts::active()?.into_iter().map(|one| one.message).collect();
    waiting.retain(|message| !heard.contains(message));
    let (now, later) = waiting.split_at(waiting.len().min(AT_A_TIME));
    let message = read_out(now, later.len(), heard.is_empty());
    heard.extend_from_slice(now);
    let response =
        if later.is_empty() { Response::success(message) } else { Response::chunked(message) };
    Ok(response.data(json!({"alerts": now})).metadata(json!(heard)))
}

fn read_out(alerts: &[String], left: usize, is_start: bool) -> String {
    let opening = match is_start {
        true => Some(message!("you-have", count = alerts.len() + left)),
        false => alerts.is_empty().then(|| message!("no-more")),
    };
    let closing = (left > 0).then(|| message!("jarvis-say-more"));
    let alerts = alerts.iter().map(|alert| wording::sentence(alert));
    opening.into_iter().chain(alerts).chain(closing).collect::<Vec<_>>().join(" ")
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
    fn alerts_are_read_a_few_at_a_time() {
        let host = FakeHost::new();
        assert_eq!(host.run::<CheckAlerts>(json!({})).unwrap().message, "You have no alerts.");
        for name in ["bins", "frost", "post", "rain"] {
            alerts::raise(&Alert::new(name, name)).unwrap();
        }
        assert_eq!(
            host.run::<CheckAlerts>(json!({})).unwrap().message,
            "You have 4 alerts. Bins. Frost. Post. Say \"more\" for the rest."
        );
        alerts::dismiss("bins").unwrap();
        let rest = host.act::<CheckAlerts>("more").unwrap();
        assert_eq!((rest.kind, &*rest.message), (ResponseKind::Success, "Rain."));
    }
}
