//! What each product can do, from LIFX's product registry. A light reports only its number.

use std::ops::RangeInclusive;

pub struct Abilities {
    pub has_color: bool,
    pub kelvin: RangeInclusive<u32>,
}

/// The major and the minor number.
pub type Firmware = (u16, u16);

/// `None` for the wall switches, which are not lights. Unknown firmware is taken to be current.
pub fn abilities(product: u32, firmware: Option<Firmware>) -> Option<Abilities> {
    let is_before = |upgrade: Firmware| firmware.is_some_and(|firmware| firmware < upgrade);
    let (has_color, kelvin) = match product {
        70 | 71 | 84 | 89 | 115 | 116 | 226 => return None,
        10 | 11 => (false, 2700..=6500),
        12 | 13 | 51 | 54 | 61 | 66 | 87 | 88 | 127 | 128 | 133 | 134 => (false, 2700..=2700),
        18 | 19 => (false, 2500..=9000),
        39 if is_before((2, 80)) => (false, 2500..=9000),
        50 | 60 if is_before((3, 70)) => (false, 1500..=6500),
        67 | 81 | 96 => (false, 2200..=6500),
        86 | 102 => (false, 2200..=2200),
        82 | 100 => (false, 2100..=2100),
        85 | 101 => (false, 2000..=2000),
        39 | 50 | 60 | 113 | 114 | 125 | 126 | 131 | 132 => (false, 1500..=9000),
        191 | 192 | 207 | 208 | 211 | 300 => (true, 2700..=6500),
        1..=26 | 31 | 55 | 56 => (true, 2500..=9000),
        27..=46 if is_before((2, 80)) => (true, 2500..=9000),
        // Those once upgraded, and nearly every product since.
        _ => (true, 1500..=9000),
    };
    Some(Abilities { has_color, kelvin })
}

/// Strips, beams and tiles, which show several colours at once.
pub fn has_zones(product: u32) -> bool {
    matches!(product,
        31 | 32 | 38 | 55..=57 | 68 | 117..=120 | 137 | 138 | 141..=144 | 151 | 152 | 161 | 162
        | 171..=174 | 176 | 177 | 185 | 186 | 201..=208 | 211 | 213..=222 | 229 | 265..=268 | 300)
}
