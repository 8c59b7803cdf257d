//! A manager for a hub would ask the hub instead, over `http` or `websocket`.

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

#[derive(Default)]
struct Gatherer;

impl DeviceDriver for Gatherer {
    fn discover(&mut self, at: Option<&str>) -> Result<Vec<Device>> {
        let mut devices = Vec::new();
        for (protocol, found) in protocols::discover(at)? {
            match found {
                Ok(found) => devices.extend(found),
                Err(error) => log::warn(format!("{protocol}: {error}")),
            }
        }
        Ok(devices)
    }

    fn control(&mut self, device: &Device, action: &Action) -> Result<Option<DeviceState>> {
        only(protocols::control(std::slice::from_ref(device), action)?)
    }

    fn state(&mut self, device: &Device) -> Result<Option<DeviceState>> {
        only(protocols::states(std::slice::from_ref(device))?)
    }
}

fn only(mut outcomes: Vec<Outcome>) -> Result<Option<DeviceState>> {
    outcomes.pop().with_context(|| message!("no-answer"))?.state
}

export!(driver: Gatherer);

#[cfg(test)]
mod tests {
    use jarvis_sdk::testing::FakeHost;

    use super::*;

    #[derive(Default)]
    struct OneLamp;

    impl DeviceDriver for OneLamp {
        fn discover(&mut self, _: Option<&str>) -> Result<Vec<Device>> {
            Ok(vec![Device::new("light.lamp", "Lamp", "light")])
        }

        fn state(&mut self, _: &Device) -> Result<Option<DeviceState>> {
            Ok(Some(DeviceState::new("off")))
        }
    }

    #[test]
    fn reaches_a_device_through_its_protocol() -> Result<()> {
        FakeHost::new().add_protocol("lamps", OneLamp);
        let lamp = Gatherer.discover(None)?.remove(0);
        assert_eq!(Gatherer.state(&lamp)?, Some(DeviceState::new("off")));
        Ok(())
    }
}
