//! Groups, other names for places, and a room's own sensors.

use jarvis_router::{Home, Models, Router};
use jarvis_types::Device;
use serde_json::{Value, json};

use crate::{DEFAULTS, context, plain};

fn device(id: &str, area: &str, details: Value) -> Device {
    let (domain, name) = id.split_once('.').unwrap();
    let class = (domain == "sensor").then(|| "temperature".to_owned());
    let (id, name, domain) = (id.to_owned(), name.to_owned(), domain.to_owned());
    Device { id, name, domain, class, area: Some(area.to_owned()), details, ..Device::default() }
}

#[test]
fn a_managers_hints_decide_which_devices_are_meant() {
    let home = Home::new(&[
        device("light.spot", "Kitchen", json!({"place_aliases": {"Kitchen": ["Galley", "Hall"]}})),
        device("light.pendant", "Kitchen", Value::Null),
        device("light.cluster", "Kitchen", json!({"members": ["light.spot", "light.pendant"]})),
        device("light.sconce", "Hall", Value::Null),
        device("light.runway", "Hall", json!({"members": ["light.sconce", "light.unexposed"]})),
        device("light.yin", "Attic", json!({"members": ["light.yang"]})),
        device("light.yang", "Attic", json!({"members": ["light.yin"]})),
        device("sensor.freezer", "Kitchen", Value::Null),
        device("sensor.wall", "Kitchen", json!({"speaks_for": "Kitchen"})),
    ]);
    for (sentence, meant) in [
        ("turn on the cluster", "light.cluster"),
        ("turn on the kitchen lights", "light.spot,light.pendant"),
        ("turn on the lights in the galley", "light.spot,light.pendant"),
        ("turn on the kitchen lights except the spot", "light.pendant"),
        ("turn on the cluster except the spot", "light.pendant"),
        ("turn on the kitchen and hall lights except the cluster", "light.runway"),
        ("turn on the hall lights", "light.runway"),
        ("turn on the attic lights", "light.yang"),
        ("what is the temperature in the kitchen", "sensor.wall"),
        ("what is the temperature of the freezer", "sensor.freezer"),
    ] {
        let router = Router { vocabulary: &DEFAULTS, home: &home };
        let calls = router.route(sentence, &context(), Models::default()).calls();
        assert_eq!(plain(&calls[0].arguments["devices"]), meant, "{sentence}");
    }
}
