//! What must hold for every device package, whatever its devices reply.

use std::rc::Rc;

use jarvis_sdk::prelude::*;
use jarvis_sdk::testing::FakeHost;

/// On the fake clock, so that a device which never stops talking runs into the driver's deadline.
const LATENCY: Duration = Duration::from_millis(20);
/// The host gives up on a protocol after this long.
const TIMEOUT: Duration = Duration::from_secs(15);
/// A failure is read aloud, so a device must not be able to make a speech of it.
const LONGEST_FAILURE: usize = 400;
const DEVICES_TRIED: usize = 5;

/// What fake devices answer: an object with a member for each kind of request.
#[derive(Clone)]
pub struct Replies(Rc<Value>);

impl Replies {
    pub fn json(&self, request: &str) -> Value {
        clock::sleep(LATENCY);
        self.0[request].clone()
    }

    /// A string is sent bare, so that a reply can be something other than JSON.
    pub fn bytes(&self, request: &str) -> Vec<u8> {
        match self.json(request) {
            Value::String(text) => text.into_bytes(),
            reply => reply.to_string().into_bytes(),
        }
    }
}

/// As [`check`](crate::check), with a fresh fake host for each set of replies.
pub fn check_replies(
    seeds: impl IntoIterator<Item = Value>,
    property: impl Fn(&FakeHost, Replies) -> bool + 'static,
) {
    crate::check(seeds.into_iter().map(|seed| seed.to_string()), move |bytes| {
        serde_json::from_slice(bytes)
            .is_ok_and(|replies| property(&FakeHost::new(), Replies(Rc::new(replies))))
    });
}

/// Scans, reads, acts and polls. Says whether some device was found and read.
pub fn exercise(driver: &mut impl DeviceDriver) -> bool {
    let found = in_time(|| driver.discover(None));
    let mut devices = found.inspect_err(|error| check_failure(error, &[])).unwrap_or_default();
    for device in &devices {
        let own = device.id.strip_prefix(&device.domain).and_then(|rest| rest.strip_prefix('.'));
        assert!(own.is_some() && !device.domain.is_empty(), "{device:?}");
        assert!(!device.name.trim().is_empty(), "{device:?}");
    }
    let all = devices.clone();
    devices.truncate(DEVICES_TRIED);
    let check = |devices: &[Device], outcomes: &[Outcome]| {
        let asked = devices.iter().map(|device| &device.id);
        assert!(asked.eq(outcomes.iter().map(|outcome| &outcome.device)), "{outcomes:?}");
        for outcome in outcomes {
            match &outcome.state {
                Ok(state) => state.iter().for_each(check_state),
                Err(error) => check_failure(error, &all),
            }
        }
    };

    let states = in_time(|| driver.states(&devices));
    check(&devices, &states);
    for action in actions() {
        let able: Vec<_> = devices.iter().filter(|one| one.can(&action.name)).cloned().collect();
        if !able.is_empty() {
            check(&able, &in_time(|| driver.control_all(&able, &action)));
        }
    }
    let news = in_time(|| driver.poll()).unwrap_or_default();
    news.states.iter().for_each(|(_, state)| check_state(state));
    states.iter().any(|outcome| outcome.state.is_ok())
}

fn actions() -> impl Iterator<Item = Action> {
    let plain = ["turn_on", "turn_off", "dim", "volume_up", "pause"].map(Action::new);
    let valued = [
        ("set_color", json!("teal")),
        ("set_color_temperature", json!(2700)),
        ("set_temperature", json!(21)),
        ("set_position", json!(40)),
    ];
    plain.into_iter().chain(valued.map(|(name, value)| Action::new(name).with_value(value)))
}

fn in_time<T>(call: impl FnOnce() -> T) -> T {
    let start = clock::monotonic();
    let result = call();
    assert!(clock::monotonic() - start < TIMEOUT, "the driver outstayed the host's patience");
    result
}

fn check_state(state: &DeviceState) {
    for percentage in ["brightness", "position", "speed", "volume"] {
        let number = state.number(percentage);
        assert!(number.is_none_or(|number| (0.0..=100.0).contains(&number)), "{state:?}");
    }
}

fn check_failure(error: &Error, devices: &[Device]) {
    let name = devices.iter().map(|device| device.name.chars().count()).max().unwrap_or(0);
    assert!((1..LONGEST_FAILURE + name).contains(&error.message.chars().count()), "{error}");
}
