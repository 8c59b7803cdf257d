use jarvis_sdk::prelude::*;

#[derive(Default)]
struct Gatherer;

impl DeviceDriver for Gatherer {
    fn discover(&mut self, at: Option<&str>) -> Result<Vec<Device>> {
        let found =
            protocols::discover(at)?.into_iter().find(|(name, _)| name == "witness-protocol");
        found.context("The witness protocol is not installed.")?.1
    }

    fn control_all(&mut self, devices: &[Device], action: &Action) -> Vec<Outcome> {
        protocols::control(devices, action).unwrap_or_else(|error| all_failed(devices, &error))
    }

    fn states(&mut self, devices: &[Device]) -> Vec<Outcome> {
        protocols::states(devices).unwrap_or_else(|error| all_failed(devices, &error))
    }
}

fn all_failed(devices: &[Device], error: &Error) -> Vec<Outcome> {
    let failed = |device: &Device| Outcome { device: device.id.clone(), state: Err(error.clone()) };
    devices.iter().map(failed).collect()
}

export!(driver: Gatherer);
