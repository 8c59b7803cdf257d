//! Discovered lights: with a topic for each value, or with one JSON object for all.

use super::components::{COMMAND, ON_OFF};
use super::config::Config;
use crate::codec::{Codec, Space};
use crate::entity::{Entity, Field, Place};

pub fn wire(entity: &mut Entity, config: &Config) -> Option<()> {
    let brightness = Codec::Percent(0.0, config.number("brightness_scale", 255.0));
    let white = match config.get("color_temp_kelvin") == true {
        true => {
            let kelvins = config.number("min_kelvin", 2000.0)..=config.number("max_kelvin", 6535.0);
            Codec::White { kelvins, is_in_mireds: false }
        }
        false => {
            Codec::mireds(config.number("min_mireds", 153.0), config.number("max_mireds", 500.0))
        }
    };
    match config.text("schema") {
        Some("json") => json(entity, config, brightness, white),
        None | Some("basic" | "default") => basic(entity, config, brightness, white),
        _ => return None,
    }
    Some(())
}

fn json(entity: &mut Entity, config: &Config, brightness: Codec, white: Codec) {
    let modes = config.list("supported_color_modes");
    // Before there were modes, each ability had a flag.
    let has = |mode: &str| config.get(mode) == true || modes.iter().any(|it| it == mode);
    let colors = [
        (has("hs"), Codec::Color(Space::Hs, &["h", "s"])),
        (has("rgb") || has("rgbw") || has("rgbww"), Codec::Color(Space::Rgb, &["r", "g", "b"])),
        (has("xy"), Codec::Color(Space::Xy, &["x", "y"])),
    ];
    let dims = has("brightness") || modes.iter().any(|mode| mode != "onoff");
    let values = [
        (Field::State, "state", Some(Codec::names([("on", "ON"), ("off", "OFF")]))),
        (Field::Brightness, "brightness", dims.then_some(brightness)),
        (Field::White, "color_temp", has("color_temp").then_some(white)),
        (Field::Color, "color", colors.into_iter().find(|it| it.0).map(|it| it.1)),
    ];
    let (state, command) = (config.topic("state_topic"), config.topic("command_topic"));
    for (field, key, codec) in values {
        let Some(codec) = codec else { continue };
        entity.read(field, &state, Place::Key(key.to_owned()), codec.clone());
        entity.write(field, &command, Place::Key(key.to_owned()), codec);
    }
    entity.read(Field::ColorMode, &state, Place::Key("color_mode".to_owned()), Codec::Text);
}

fn basic(entity: &mut Entity, config: &Config, brightness: Codec, white: Codec) {
    config.wire(entity, Field::Brightness, "brightness", brightness);
    config.wire(entity, Field::White, "color_temp", white);
    let spaces = [("hs", Space::Hs), ("rgb", Space::Rgb), ("xy", Space::Xy)];
    if let Some((stem, space)) =
        spaces.into_iter().find(|it| config.has(&format!("{}_command_topic", it.0)))
    {
        config.wire(entity, Field::Color, stem, Codec::Color(space, &[]));
    }
    config.read(
        entity,
        Field::ColorMode,
        ["color_mode_state_topic", "color_mode_value_template"],
        Codec::Text,
    );
    let template =
        if config.has("state_value_template") { "state_value_template" } else { "value_template" };
    config.read(entity, Field::State, ["state_topic", template], config.names(&ON_OFF));
    config.write(entity, Field::State, COMMAND, config.names(&ON_OFF));
    match config.text("on_command_type") {
        Some("first") => entity.outputs.sort_by_key(|output| output.field != Field::State),
        Some("brightness") => {
            entity.lights_by_brightness = entity.output(Field::Brightness).is_some()
        }
        _ => {}
    }
}
