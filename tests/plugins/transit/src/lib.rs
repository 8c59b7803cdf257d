//! A plugin as a stranger might write it: it gives values, asks its own questions, and fails.

use jarvis_sdk::prelude::*;
use jarvis_sdk::values::{self, Entry};

/// Says when the next tram leaves.
#[derive(Arguments)]
struct NextTram {
    #[argument(ask = "Where are you waiting?")]
    stop: String,
}

impl Command for NextTram {
    fn pre_route(request: &Request) -> Option<Value> {
        Some(json!({ "stop": request.text.strip_prefix("ding ding ")? }))
    }

    fn post_process(arguments: &mut Map<String, Value>, _: &Request) {
        if arguments.get("stop").is_some_and(|stop| stop == "home") {
            arguments.insert("stop".to_owned(), json!("Elm Street"));
        }
    }

    fn run(self, _: &Request) -> Result<Response> {
        Ok(Response::success(format!("At noon from {}.", self.stop))
            .button(Button::secondary("Next tram", "next"))
            .button(Button::secondary("Remind me before it leaves", "remind"))
            .button(Button::secondary("Tell me a joke about trams", "joke")))
    }

    fn act(action: &str, _: &Request) -> Result<Response> {
        Ok(Response::done(format!("Pressed {action}.")))
    }
}

/// Describes a route.
#[derive(Arguments)]
struct TramRoute {
    #[argument(ask_message = "which-route")]
    route: String,
}

impl Command for TramRoute {
    fn run(self, _: &Request) -> Result<Response> {
        Ok(Response::done(format!("Route {} is a loop.", self.route)))
    }
}

/// Does what a test names.
#[derive(Arguments)]
struct TransitStep {
    step: String,
}

impl Command for TransitStep {
    fn run(self, request: &Request) -> Result<Response> {
        let parse = || serde_json::from_str::<Value>("<html>");
        match self.step.as_str() {
            "parse" => _ = parse()?,
            "explain" => _ = parse().context("The timetable could not be read.")?,
            "panic" => panic!("no depot"),
            "refuse" => return Ok(Response::error("The depot is shut.")),
            "alert" => alerts::raise(&Alert::new("late", "The tram is late."))?,
            "wordy" => values::replace("stop", [Entry::new("a").named(["b"; 17])])?,
            "long" => values::replace("stop", ["a".to_owned(), "b".repeat(513)])?,
            "blank" => values::replace("stop", [" "])?,
            "blurt" => values::replace("pass", [settings::require("PASS")?])?,
            "flood" => values::replace("stop", (0..300_000).map(|_| "a"))?,
            _ => log::warn(format!("\x1b[2J{}", request.text)),
        }
        Ok(Response::done("Done."))
    }
}

struct Patrol;

impl Agent for Patrol {
    const NAME: &str = "patrol";

    fn run() -> Result<Report> {
        let room = jarvis_sdk::context::current().room.unwrap_or_default();
        Ok(Report::context(format!("{room} has {} stops.", settings::require("STOPS")?)))
    }
}

struct Life;

impl Lifecycle for Life {
    fn initialize() -> Result<()> {
        let count: usize = settings::require("STOPS")?.parse()?;
        let stop = |n| {
            let names = [format!("Central Station, platform {n}"), format!("the station's {n}")];
            Entry::new(format!("de:08111:6118:{n}")).named(names)
        };
        values::replace("stop", (0..count).map(stop))?;
        log::info(format!("gave {count} stops"));
        Ok(())
    }
}

export!(commands: [NextTram, TramRoute, TransitStep], agents: [Patrol], lifecycle: Life);

#[test]
fn commands_json_is_current() {
    jarvis_sdk::assert_commands_json!();
}
