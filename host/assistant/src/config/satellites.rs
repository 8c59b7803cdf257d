//! The satellites in `config.toml`: its `[esphome]` table, and adding or removing one of any kind.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};
use toml_edit::{ArrayOfTables, DocumentMut, Item, Table, value};

use super::edit::{as_written, rewrite};
use super::listening::{Endpoint, SatelliteConfig};
use super::root::Config;
use crate::error::{Error, Result};
use crate::paths::Paths;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Protocol {
    Esphome,
    Wyoming,
}

impl Protocol {
    /// As its table is called.
    pub fn name(self) -> &'static str {
        match self {
            Self::Esphome => "esphome",
            Self::Wyoming => "wyoming",
        }
    }

    /// A satellite's address, which may leave out the usual port.
    pub fn endpoint(self, written: &str) -> Result<Endpoint, String> {
        let port = if self == Self::Esphome { 6053 } else { 10700 };
        let host = written.trim().trim_end_matches('/');
        let has_port = host.rsplit(['/', ']']).next().is_some_and(|end| end.contains(':'));
        let address = if has_port { host.to_owned() } else { format!("{host}:{port}") };
        Endpoint::try_from(address).map_err(|_| {
            format!("`{written}` is not a host, like kitchen.local or 192.168.1.30:{port}")
        })
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct EsphomeConfig {
    #[serde(deserialize_with = "with_usual_ports")]
    pub satellites: Vec<SatelliteConfig>,
    /// Where they fetch what they play. With 0, any free port.
    pub sound_port: u16,
}

fn with_usual_ports<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<SatelliteConfig>, D::Error> {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Written {
        address: String,
        room: String,
    }
    let complete = |Written { address, room }| {
        let address = Protocol::Esphome.endpoint(&address).map_err(D::Error::custom)?;
        Ok(SatelliteConfig { address, room })
    };
    Vec::deserialize(from)?.into_iter().map(complete).collect()
}

impl Config {
    pub fn satellites(&self) -> impl Iterator<Item = (Protocol, &SatelliteConfig)> {
        let esphome = self.esphome.satellites.iter().map(|it| (Protocol::Esphome, it));
        esphome.chain(self.wyoming.satellites.iter().map(|it| (Protocol::Wyoming, it)))
    }

    /// Puts the satellite at an address in a room, or with none removes it.
    pub fn place_satellite(
        paths: &Paths,
        protocol: Protocol,
        address: &Endpoint,
        room: Option<&str>,
    ) -> Result<()> {
        rewrite(paths, |before, _| {
            let after = placed(before, protocol, address, room);
            after.filter(|after| Self::parse(after.as_bytes()).is_ok()).ok_or_else(|| {
                let cause = format!("cannot change its [[{}.satellites]]", protocol.name());
                Error::file(&paths.config(), format!("{cause}; edit the file by hand"))
            })
        })
    }
}

fn placed(text: &str, protocol: Protocol, at: &Endpoint, room: Option<&str>) -> Option<String> {
    let (mut document, mut unwritten) = (text.parse::<DocumentMut>().ok()?, Table::new());
    unwritten.set_implicit(true);
    let name = as_written(document.as_table(), protocol.name());
    let table = document.entry(&name).or_insert(Item::Table(unwritten)).as_table_mut()?;
    let name = as_written(table, "satellites");
    let item = table.entry(&name).or_insert(Item::ArrayOfTables(ArrayOfTables::new()));
    *item = Item::ArrayOfTables(std::mem::take(item).into_array_of_tables().ok()?);
    let all = item.as_array_of_tables_mut()?;
    let position = all.iter().position(|entry| {
        let written = entry.get(&as_written(entry, "address")).and_then(Item::as_str);
        written.is_some_and(|written| protocol.endpoint(written).as_ref() == Ok(at))
    });
    match (position, room) {
        (Some(position), Some(room)) => {
            let entry = all.get_mut(position)?;
            let name = as_written(entry, "room");
            entry[&name] = value(room);
        }
        (None, Some(room)) => all.push(Table::from_iter([("address", &*at.0), ("room", room)])),
        (Some(position), None) => drop(all.remove(position)),
        (None, None) => {}
    }
    Some(document.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_satellite_is_added_moved_and_removed_and_the_rest_stays_as_written() {
        let place = |text: &str, address, room| {
            let address = Protocol::Esphome.endpoint(address).unwrap();
            placed(text, Protocol::Esphome, &address, room).unwrap()
        };
        let before = "# Ours\n[[ESPHome.Satellites]]\nAddress = \"Den.local\"\nRoom = \"Den\"\n";
        let added = place(before, "[::1]", Some("Hall"));
        let config = Config::parse(place(&added, "den.local:6053", Some("Snug")).as_bytes());
        let all = config.unwrap().esphome.satellites;
        let all = Vec::from_iter(all.iter().map(|it| (it.address.0.as_str(), it.room.as_str())));
        assert_eq!(all, [("den.local:6053", "Snug"), ("[::1]:6053", "Hall")]);
        assert_eq!(place(&added, "[::1]:6053", None), before);
    }
}
