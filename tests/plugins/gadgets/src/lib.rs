//! Devices that report what a test tells them to, and an agent that follows the hatch.

use jarvis_sdk::device_history;
use jarvis_sdk::prelude::*;

/// Name, domain and first state. The name is the id too.
const DEVICES: [(&str, &str, &str); 5] = [
    ("Hatch", "binary_sensor", "off"),
    ("Clicker", "event", "single"),
    ("Boiler", "sensor", "20"),
    ("Beacon", "light", "off"),
    ("Bolt", "lock", "locked"),
];

#[derive(Default)]
struct Gadgets;

impl DeviceDriver for Gadgets {
    fn discover(&mut self, _: Option<&str>) -> Result<Vec<Device>> {
        Ok(DEVICES.map(|(name, domain, _)| Device::new(name, name, domain)).into())
    }

    fn control(&mut self, device: &Device, action: &Action) -> Result<Option<DeviceState>> {
        let name = &action.name;
        storage::set(
            &device.id,
            &name.strip_prefix("turn_").map_or(format!("{name}ed"), Into::into),
        )?;
        self.state(device)
    }

    fn state(&mut self, device: &Device) -> Result<Option<DeviceState>> {
        let first = DEVICES.iter().find(|it| it.0 == device.id).map(|it| it.2.to_owned());
        Ok(storage::get::<String>(&device.id)?.or(first).map(DeviceState::new))
    }

    fn poll(&mut self) -> Result<News> {
        let mut news = News::default().again_in(Duration::from_millis(50));
        let words = storage::update("queue", |queue: &mut Vec<String>| Ok(std::mem::take(queue)))?;
        for report in words.chunks_exact(2) {
            storage::set(&report[0], &report[1])?;
            news.states.push((report[0].clone(), DeviceState::new(&report[1])));
        }
        Ok(news)
    }
}

/// Has devices report states.
#[derive(Arguments)]
struct Inject {
    reports: String,
}

impl Command for Inject {
    fn run(self, _: &Request) -> Result<Response> {
        storage::update("queue", |queue: &mut Vec<String>| {
            queue.extend(self.reports.split(' ').map(str::to_owned));
            Ok(Response::done("Queued."))
        })
    }
}

struct Doorman;

impl Agent for Doorman {
    const NAME: &str = "doorman";

    fn run() -> Result<Report> {
        let states: Vec<_> =
            device_history::unseen()?.into_iter().map(|it| it.state.state).collect();
        alerts::raise(&Alert::new("hatch", states.join(" ")))?;
        Ok(Report::default())
    }
}

export!(commands: [Inject], agents: [Doorman], driver: Gadgets);

#[test]
fn commands_json_is_current() {
    jarvis_sdk::assert_commands_json!();
}
