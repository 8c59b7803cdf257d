//! Home Assistant's MQTT discovery: `PREFIX/COMPONENT/[NODE/]OBJECT/config`.

mod components;
mod config;
mod lights;

use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use self::config::Config;
use crate::broker::Broker;
use crate::codec::text;
use crate::english;
use crate::entity::{Entity, Field, Rank};
use crate::home::Home;

pub fn filters(prefix: &str) -> [String; 2] {
    [format!("{prefix}/+/+/config"), format!("{prefix}/+/+/+/config")]
}

pub fn hear(home: &mut Home, broker: &Broker, topic: &str, payload: &str) {
    let path =
        topic.strip_suffix("/config").and_then(|it| it.strip_prefix(&broker.discovery_topic));
    let Some((component, key)) = path.and_then(|it| it.strip_prefix('/')?.split_once('/')) else {
        return;
    };
    // Zigbee2MQTT's own list says more about its devices.
    let is_zigbee = payload.contains(&format!("\"{}/", broker.zigbee_topic))
        && payload.contains("\"zigbee2mqtt_");
    if is_zigbee || payload.is_empty() {
        return home.withdraw(topic);
    }
    let config = match serde_json::from_str(payload) {
        Ok(members) => Config::new(members),
        Err(error) => return log::info(message!("unreadable", topic, cause = error.to_string())),
    };
    // It is about to be announced at another topic.
    if config.get("migrate_discovery") == true {
        return;
    }
    let entities: Vec<_> = match component {
        "device" => (config.components())
            .filter_map(|(part, it)| entity(it.text("platform")?, &format!("{key}_{part}"), &it))
            .collect(),
        _ => entity(component, key, &config).into_iter().collect(),
    };
    home.announce(topic, entities);
}

fn entity(component: &str, key: &str, config: &Config) -> Option<Entity> {
    let class = config.text("device_class");
    let is_battery = component == "sensor" && class == Some("battery");
    if config.get("enabled_by_default") == false
        || config.text("entity_category").is_some() && !is_battery
    {
        return None;
    }
    let device = config.inner("device");
    let device_name = english::title(device.text("name").unwrap_or_default());
    let own_name = match config.text("name") {
        None if !config.has("name") => class,
        name => name,
    };
    let name = english::joined(&device_name, &english::title(own_name.unwrap_or_default()));
    let name = if name.is_empty() { english::title(key) } else { name };
    // ESPHome's usual ids are unique only within a device.
    let key = config.text("unique_id").filter(|id| !id.starts_with("ESP")).unwrap_or(key);
    // A script is what the host knows that is run and has no state.
    let domain = if component == "button" { "script" } else { component };
    let mut entity = Entity::new(domain, key, &name);
    entity.device.class = class.map(Into::into);
    entity.device.area =
        device.text("suggested_area").map(Into::into).or_else(|| english::room_in(&name));
    // "Fan" alone would be taken for all the fans.
    let alias = own_name.map(english::title).filter(|own| own.contains(' ') && *own != name);
    entity.device.aliases.extend(alias);
    entity.rank = match domain {
        "sensor" if class.is_some() && !is_battery => Rank::Reading,
        "sensor" | "select" | "number" => Rank::Detail,
        _ => Rank::Main,
    };
    components::wire(&mut entity, component, config)?;
    watch(&mut entity, config);
    entity.finished()
}

fn watch(entity: &mut Entity, config: &Config) {
    let listed = match config.get("availability") {
        Value::Array(list) => list.iter().map(Config::of).collect(),
        one => vec![Config::of(one)],
    };
    let signs = listed.iter().map(|it| (it, "topic", "value_template"));
    for (sign, topic, template) in
        signs.chain([(config, "availability_topic", "availability_template")])
    {
        let words =
            [sign.or("payload_available", "online"), sign.or("payload_not_available", "offline")];
        let topic = config.expanded(sign.text(topic).unwrap_or_default());
        entity.watch(&topic, sign.place(template, "value"), words);
    }
    match text(config.get("availability_mode")).as_str() {
        "all" => {}
        "any" => entity.is_online_by_any = true,
        // The latest sign counts, so all set one field.
        _ => {
            let signs = entity.inputs.iter_mut().filter(|it| matches!(it.field, Field::Online(_)));
            signs.for_each(|sign| sign.field = Field::Online(0));
        }
    }
}
