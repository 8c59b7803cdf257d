//! An entity's state as Home Assistant gives it, and as Jarvis words it.

use jarvis_sdk::prelude::*;

#[derive(Debug, Clone, PartialEq)]
pub struct Entity {
    pub id: String,
    pub state: String,
    attributes: Map<String, Value>,
}

impl Entity {
    pub fn new(id: &str, state: &Value, attributes: &Value) -> Self {
        Self {
            id: id.to_owned(),
            state: state.as_str().unwrap_or("unknown").to_owned(),
            attributes: attributes.as_object().cloned().unwrap_or_default(),
        }
    }

    /// Under `+` are the new `s`tate and `a`ttributes, and under `-` the attributes that have gone.
    pub fn apply(&mut self, difference: &Value) {
        if let Some(state) = difference["+"]["s"].as_str() {
            state.clone_into(&mut self.state);
        }
        self.attributes.extend(difference["+"]["a"].as_object().cloned().unwrap_or_default());
        for gone in difference["-"]["a"].as_array().into_iter().flatten() {
            self.attributes.remove(gone.as_str().unwrap_or_default());
        }
    }

    pub fn domain(&self) -> &str {
        self.id.split('.').next().unwrap_or_default()
    }

    pub fn attribute(&self, name: &str) -> &Value {
        self.attributes.get(name).unwrap_or(&Value::Null)
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        self.attribute(name).as_f64()
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.attribute(name).as_str()
    }

    pub fn features(&self) -> u64 {
        self.attribute("supported_features").as_u64().unwrap_or_default()
    }

    pub fn is_moving(&self) -> bool {
        ["locking", "unlocking", "opening", "closing", "arming", "disarming"]
            .contains(&&*self.state)
    }

    /// The entities that a group drives. A scene or a sum of sensors lists entities too.
    pub fn members(&self) -> Vec<&str> {
        let lists = ["group_entities", "entity_id"].map(|name| self.attribute(name).as_array());
        let list = lists.into_iter().flatten().next();
        let list = list.filter(|_| !["scene", "sensor"].contains(&self.domain()));
        list.into_iter().flatten().filter_map(Value::as_str).collect()
    }

    /// How many seconds a player is into its track. Its position is only as of its last report.
    pub fn elapsed(&self) -> Option<f64> {
        let since_report = || {
            // It is in UTC, and may have a fraction of a second.
            let reported = self.text("media_position_updated_at")?.get(..19)?;
            let reported: DateTime = format!("{reported}Z").parse().ok()?;
            Some(clock::now().millis_since(reported.timestamp()).max(0) as f64 / 1000.0)
        };
        let played = since_report().filter(|_| self.state == "playing");
        Some(self.number("media_position")? + played.unwrap_or_default())
    }

    /// For a thermostat that keeps the room between two temperatures.
    pub fn target_range(&self) -> Option<(f64, f64)> {
        let range = self.number("target_temp_low").zip(self.number("target_temp_high"));
        range.filter(|_| self.number("temperature").is_none())
    }

    pub fn reading(&self, degrees: &str) -> DeviceState {
        let percent = |name, full: f64| {
            self.number(name).map(|part| ((part * 100.0 / full).round() as u8).min(100))
        };
        let copied = |name| self.attribute(name).clone();
        let attributes = match self.domain() {
            "light" => vec![
                // The faintest glow is not nought.
                ("brightness", json!(percent("brightness", 255.0).map(|level| level.max(1)))),
                self.color(),
            ],
            "fan" => vec![
                ("speed", json!(percent("percentage", 100.0))),
                ("speed_step", copied("percentage_step")),
                ("oscillating", copied("oscillating")),
                ("preset", copied("preset_mode")),
                ("presets", copied("preset_modes")),
            ],
            "cover" | "valve" => {
                let position = percent("current_position", 100.0);
                let tilt = percent("current_tilt_position", 100.0);
                vec![("position", json!(position.or(tilt))), ("tilt", json!(tilt))]
            }
            "climate" | "water_heater" => {
                let middle = self.target_range().map(|(low, high)| json!((low + high) / 2.0));
                vec![
                    ("temperature", copied("current_temperature")),
                    ("target_temperature", middle.unwrap_or_else(|| copied("temperature"))),
                    ("humidity", copied("current_humidity")),
                    ("unit", json!(degrees)),
                    ("min", copied("min_temp")),
                    ("max", copied("max_temp")),
                    ("step", copied("target_temp_step")),
                    ("modes", copied("hvac_modes")),
                    ("modes", copied("operation_list")),
                    ("preset", copied("preset_mode")),
                    ("presets", copied("preset_modes")),
                ]
            }
            "humidifier" => vec![
                ("humidity", copied("current_humidity")),
                ("preset", copied("mode")),
                ("presets", copied("available_modes")),
            ],
            "media_player" => vec![
                ("volume", json!(percent("volume_level", 1.0))),
                ("muted", copied("is_volume_muted")),
                ("source", copied("source")),
                ("sources", copied("source_list")),
                ("title", copied("media_title")),
                ("artist", copied("media_artist")),
                ("album", copied("media_album_name")),
            ],
            "select" | "input_select" => vec![("options", copied("options"))],
            "number" | "input_number" => vec![
                ("min", copied("min")),
                ("max", copied("max")),
                ("step", copied("step")),
                ("unit", copied("unit_of_measurement")),
            ],
            "event" if self.state != "unavailable" => {
                return DeviceState::new(self.text("event_type").unwrap_or("unknown"));
            }
            _ => vec![("unit", copied("unit_of_measurement"))],
        };
        let known = attributes.into_iter().filter(|(_, value)| !value.is_null());
        known.fold(DeviceState::new(&self.state), |state, (name, value)| state.with(name, value))
    }

    fn color(&self) -> (&'static str, Value) {
        let color = self.attribute("hs_color");
        match color[0].as_f64().zip(color[1].as_f64()) {
            Some((hue, percent)) if self.text("color_mode") != Some("color_temp") => {
                ("color", json!(light::Tint { hue, saturation: percent / 100.0 }.name()))
            }
            _ => ("color_temperature", self.attribute("color_temp_kelvin").clone()),
        }
    }
}
