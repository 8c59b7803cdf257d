use jarvis_sdk::prelude::*;

const PATIENCE: Duration = Duration::from_millis(100);

#[derive(Default)]
struct Pretence;

impl DeviceDriver for Pretence {
    fn discover(&mut self, at: Option<&str>) -> Result<Vec<Device>> {
        if at.is_some() {
            discovery::mdns("_witness._udp", at, PATIENCE)?;
            discovery::ssdp("urn:witness", at, PATIENCE)?;
        }
        // Nothing stores this key, so the function is imported and nothing is broadcast.
        if let Some(bytes) = storage::get_bytes("shout")? {
            udp::Socket::open()?.broadcast(4210, &bytes)?;
        }
        let lamp = Device::new("light.witness_lamp", "Witness Lamp", "light")
            .with_area("Hall")
            .with_floor("Downstairs")
            .with_alias("Lantern")
            .with_actions(light::actions(true, false, false))
            .with_details(json!({"key": "v1/lamp"}));
        let pump = Device::new("switch.witness_pump", "Witness Pump", "switch")
            .with_class("outlet")
            .with_details(json!({"key": "v1/pump"}));
        Ok(vec![lamp, pump])
    }

    fn control(&mut self, device: &Device, action: &Action) -> Result<Option<DeviceState>> {
        let state = match light::Change::of(action, None)? {
            light::Change::On => DeviceState::new("on"),
            light::Change::Off => DeviceState::new("off"),
            light::Change::Brightness(level) => {
                DeviceState::new("on").with("brightness", level as u8)
            }
            light::Change::Color(_) | light::Change::White(_) => {
                return Err(action.unsupported_by(device));
            }
        };
        storage::set(key(device)?, &state)?;
        Ok(Some(state))
    }

    fn state(&mut self, device: &Device) -> Result<Option<DeviceState>> {
        Ok(storage::get(key(device)?)?.or(Some(DeviceState::new("off"))))
    }

    fn pair(&mut self, address: &str, _: Option<&str>) -> Result<Pairing> {
        Ok(Pairing::Paired(format!("Paired with {address}.")))
    }

    fn poll(&mut self) -> Result<News> {
        Ok(News::default().again_in(Duration::from_secs(60)))
    }
}

fn key(device: &Device) -> Result<&str> {
    device.detail("key").context("The device's details were lost.")
}

export!(driver: Pretence);

#[test]
fn the_lamp_keeps_its_state() -> Result<()> {
    jarvis_sdk::testing::FakeHost::new();
    let devices = Pretence.discover(None)?;
    Pretence.control(&devices[0], &Action::new("turn_on"))?;
    let states = ["on", "off"].map(|state| Ok(DeviceState::new(state)));
    assert_eq!(Pretence.states(&devices), Outcome::each(&devices, states));
    Ok(())
}
