//! A plugin with no templates: all that it understands comes from examples and from its stops.

use jarvis_sdk::prelude::*;
use jarvis_sdk::values::{self, Entry};

const STOPS: [&str; 10] = [
    "Mill Lane",
    "Market Square",
    "Church Street",
    "Church Road",
    "Victoria Park",
    "Highgate",
    "5th Avenue",
    "Elm Grove",
    "Riverside",
    "Pwllheli Harbour",
];
const SYLLABLES: [&str; 24] = [
    "ash", "bar", "cal", "den", "el", "far", "glen", "hol", "ing", "kel", "lan", "mor", "nor",
    "oak", "pen", "ros", "sel", "thorn", "up", "ver", "wick", "yar", "ton", "by",
];
const PLACES: [&str; 4] = ["Road", "Lane", "Park", "Cross"];

/// Says when the next bus leaves.
#[derive(Arguments)]
struct NextBus {
    route: Option<NumericText>,
    stop: Option<String>,
    when: Option<When>,
}

impl Command for NextBus {
    fn run(self, _: &Request) -> Result<Response> {
        let route = self.route.map_or("bus".to_owned(), |route| route.0);
        let (stop, day) =
            (self.stop.unwrap_or("home".to_owned()), self.when.map_or("", |_| " then"));
        Ok(Response::follow_up(format!("The {route} leaves {stop} soon{day}.")))
    }
}

/// Watches a route for cancellations.
#[derive(Arguments)]
struct WatchRoute {
    #[argument(ask = "Which route?")]
    route: String,
}

impl Command for WatchRoute {
    fn run(self, _: &Request) -> Result<Response> {
        Ok(Response::done(format!("Watching the {}.", self.route)))
    }
}

/// Books a trip.
#[derive(Arguments)]
struct BookTrip {
    #[argument(ask = "From which stop?")]
    from: String,
    #[argument(ask = "To which stop?")]
    to: String,
    #[argument(default)]
    adults: u32,
    #[argument(default)]
    children: u32,
}

impl Command for BookTrip {
    fn run(self, _: &Request) -> Result<Response> {
        let Self { from, to, adults, children } = self;
        Ok(Response::done(format!("Booked {from} to {to} for {adults} and {children}.")))
    }
}

struct Stops;

impl Lifecycle for Stops {
    fn initialize() -> Result<()> {
        let made_up = |n: usize| {
            let sounds = [n, n / 24, n / 576].map(|n| SYLLABLES[n % 24]);
            Entry::new(format!("{} {}", sounds.concat(), PLACES[(n / 13_824 + n) % 4]))
        };
        let own = STOPS
            .into_iter()
            .map(Entry::new)
            .chain([Entry::new("LHR").named(["the airport", "Heathrow"])]);
        values::replace(
            "stop",
            own.chain((0..settings::require("MORE_STOPS")?.parse()?).map(made_up)),
        )
    }
}

export!(commands: [NextBus, WatchRoute, BookTrip], lifecycle: Stops);

#[test]
fn commands_json_is_current() {
    jarvis_sdk::assert_commands_json!();
}
