//! A hub that takes its time. It answers only when the test lets it, so nothing here is timed.

use std::thread;
use std::time::Duration;

use jarvis_test_support::served::{Api, Served};
use jarvis_test_support::{Home, assert_contains};
use serde_json::{Value, json};
use tiny_http::{Request, Response, Server};

struct Hub(Server);

impl Hub {
    fn for_home(home: &Home) -> Self {
        let server = Server::http("127.0.0.1:0").unwrap();
        home.pipe(&["secret", "set", "estate", "HUB"], format!("http://{}", server.server_addr()))
            .ok();
        Self(server)
    }

    /// The next request for this path. Questions about state are answered on the way.
    fn next(&self, path: &str) -> Request {
        loop {
            let request = self.0.recv_timeout(Duration::from_secs(120)).unwrap().unwrap();
            match request.url().ends_with(path) {
                true => return request,
                false => answer(request, 200, json!({"state": "off"})),
            }
        }
    }
}

fn answer(request: Request, status: u16, body: Value) {
    request.respond(Response::from_string(body.to_string()).with_status_code(status)).unwrap();
}

fn lamp(name: &str) -> Value {
    json!([{"id": "light.slow", "name": name, "domain": "light", "area": "Den"}])
}

fn say(api: &Api, text: &str) -> String {
    let turn = api.post("/api/v1/turns", json!({"text": text, "room": "Den"})).ok();
    turn["reply"].as_str().unwrap().to_owned()
}

#[test]
fn a_slow_hub_delays_nothing_else_and_its_failure_is_told_afterwards() {
    let home = Home::new();
    home.install("tests/plugins/estate");
    let served = Served::start(&home);
    let api = served.key("owner");
    let mut events = api.stream("GET", "/api/v1/events", Value::Null);

    let hub = Hub::for_home(&home);
    let first_scan = hub.next("/devices");
    assert_contains(say(&api, "what is 6 times 7"), "42");
    answer(first_scan, 200, lamp("Lava Lamp"));

    thread::scope(|scope| {
        let order = scope.spawn(|| say(&api, "turn on the lava lamp"));
        let control = hub.next("/control");
        assert_contains(order.join().unwrap(), "sent");
        assert_contains(say(&api, "what is 6 times 8"), "48");
        answer(control, 200, json!({"state": "on"}));
    });
    assert_eq!(events.next("device-state")["state"], "on");

    // The same failure twice is told twice.
    for _ in 0..2 {
        thread::scope(|scope| {
            let order = scope.spawn(|| say(&api, "turn off the lava lamp"));
            let control = hub.next("/control");
            order.join().unwrap();
            answer(control, 500, json!({}));
        });
        let alert = &events.next("alert")["alert"];
        assert_contains(
            alert["message"].as_str().unwrap(),
            "didn't work for the Lava Lamp after all.",
        );
        assert_eq!((&alert["room"], &alert["priority"]), (&json!("Den"), &json!("normal")));
    }

    // A new address is a new hub.
    let moved = Hub::for_home(&home);
    answer(moved.next("/devices"), 200, lamp("Salt Lamp"));
    events.next("devices-changed");
    let plan = home.pipe(&["plan"], r#"{"text": "turn on the salt lamp"}"#).ok();
    assert_contains(plan, "light.slow");
}
