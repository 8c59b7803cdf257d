//! Telling whether two reports are of one device.

use jarvis_sdk::prelude::*;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Clue {
    Mac,
    Address,
    CloudId,
    EntityId,
}

impl Clue {
    /// From the strongest, for the reports of one scan.
    pub const WITHIN_A_SCAN: [Self; 4] = [Self::Mac, Self::Address, Self::CloudId, Self::EntityId];
    /// Between two scans, an address may have passed to another device.
    pub const BETWEEN_SCANS: [Self; 4] = [Self::Mac, Self::CloudId, Self::EntityId, Self::Address];

    /// Whether this clue says that they are one, and nothing firmer says that they are two.
    pub fn links(self, one: &Device, other: &Device) -> bool {
        let agrees = |clue: Self| Some(clue.of(one)? == clue.of(other)?);
        let is_contradicted = match self {
            Self::Mac => false,
            _ => [Self::Mac, Self::CloudId].into_iter().any(|clue| agrees(clue) == Some(false)),
        };
        one.details["child"] == other.details["child"]
            && agrees(self) == Some(true)
            && !is_contradicted
    }

    fn of(self, device: &Device) -> Option<String> {
        let value = match self {
            Self::Mac => mac(device.detail("mac")?)?,
            Self::Address => machine(device.detail("address")?).to_lowercase(),
            Self::CloudId => device.detail("cloud_id")?.to_owned(),
            Self::EntityId => device.id.clone(),
        };
        Some(value).filter(|value| !value.is_empty())
    }
}

/// Its digits. Firmware that has no address to give reports zeros.
fn mac(written: &str) -> Option<String> {
    let digits = written.to_lowercase().replace(|c: char| !c.is_ascii_hexdigit(), "");
    (digits.len() >= 12 && digits.contains(|digit| digit != '0')).then_some(digits)
}

/// Two protocols reach one device on different ports. On loopback, though, each port is a tunnel
/// or an emulator of its own.
fn machine(address: &str) -> &str {
    let is_loopback = ["127.", "localhost", "[::1]"].iter().any(|own| address.starts_with(own));
    match address.rsplit_once(':') {
        Some((host, port)) if !is_loopback && port.parse::<u16>().is_ok() => {
            if host.contains(':') && !host.ends_with(']') { address } else { host }
        }
        _ => address,
    }
}

/// Groups the reports by device. The first of each group is the best way to drive it: over the
/// LAN rather than a cloud, and then with the most abilities.
pub fn merge(reports: Vec<Device>) -> Vec<Vec<Device>> {
    let mut groups: Vec<Vec<Device>> = Vec::new();
    for report in reports {
        let place = Clue::WITHIN_A_SCAN.into_iter().find_map(|clue| {
            groups.iter().position(|group| {
                let is_other_hardware = |known: &Device| {
                    let macs = Clue::Mac.of(known).zip(Clue::Mac.of(&report));
                    macs.is_some_and(|(one, other)| one != other)
                };
                group.iter().any(|known| clue.links(known, &report))
                    && !group.iter().any(is_other_hardware)
            })
        });
        match place {
            Some(place) => groups[place].push(report),
            None => groups.push(vec![report]),
        }
    }
    for group in &mut groups {
        group.sort_by_key(|device| {
            let abilities = device.actions.as_ref().map_or(usize::MAX, Vec::len);
            std::cmp::Reverse((device.detail("address").is_some(), abilities))
        });
    }
    groups
}
