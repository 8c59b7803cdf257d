//! The LIFX LAN protocol's packets, as <https://lan.developer.lifx.com> describes them.

pub const PORT: u16 = 56700;
const HEADER_BYTES: usize = 36;
const PROTOCOL: u16 = 1024;
const ADDRESSABLE: u16 = 1 << 12;
const TO_EVERYONE: u16 = 1 << 13;
const ACKNOWLEDGE: u8 = 1 << 1;
const UDP_SERVICE: u8 = 1;

/// A light's serial number, which is also its MAC address.
pub type Serial = [u8; 6];

/// Hue, saturation and brightness span all of `u16`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Hsbk {
    pub hue: u16,
    pub saturation: u16,
    pub brightness: u16,
    pub kelvin: u16,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Query {
    Service,
    Firmware,
    Version,
    Group,
    Light,
    SetPower(bool),
    SetColor(Hsbk),
    /// Leaves each zone its colour.
    SetBrightness(u16),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Reply {
    Service { port: u16 },
    Firmware { major: u16, minor: u16 },
    Version { product: u32 },
    Group { label: String },
    Light { color: Hsbk, is_on: bool, label: String },
    Acknowledgement { sequence: u8 },
    Unhandled,
}

impl Query {
    /// Its type on the wire. That fits a byte, and serves as the sequence number too: each call
    /// has a source of its own and sends one query of a kind to a light.
    pub fn number(self) -> u8 {
        match self {
            Self::Service => 2,
            Self::Firmware => 14,
            Self::Version => 32,
            Self::Group => 51,
            Self::Light => 101,
            Self::SetColor(_) => 102,
            Self::SetPower(_) => 117,
            Self::SetBrightness(_) => 119,
        }
    }

    fn payload(self) -> Vec<u8> {
        let mut bytes = Vec::new();
        match self {
            Self::SetPower(is_on) => {
                bytes.extend(if is_on { u16::MAX } else { 0 }.to_le_bytes());
                bytes.extend(0u32.to_le_bytes());
            }
            Self::SetColor(Hsbk { hue, saturation, brightness, kelvin }) => {
                bytes.push(0);
                bytes.extend([hue, saturation, brightness, kelvin].map(u16::to_le_bytes).concat());
                bytes.extend(0u32.to_le_bytes());
            }
            // SetWaveformOptional: one lasting saw wave of a millisecond, for brightness alone.
            Self::SetBrightness(brightness) => {
                bytes.extend([0, 0]);
                bytes.extend([0, 0, brightness, 0].map(u16::to_le_bytes).concat());
                bytes.extend(1u32.to_le_bytes());
                bytes.extend(1f32.to_le_bytes());
                bytes.extend([0, 0, 0]);
                bytes.extend([false, false, true, false].map(u8::from));
            }
            _ => {}
        }
        bytes
    }

    /// Without a `target`, it is for every light.
    pub fn encode(self, source: u32, target: Option<Serial>) -> Vec<u8> {
        let payload = self.payload();
        let reach = if target.is_some() { ADDRESSABLE } else { ADDRESSABLE | TO_EVERYONE };
        let mut bytes = vec![0; HEADER_BYTES];
        bytes[0..2].copy_from_slice(&((HEADER_BYTES + payload.len()) as u16).to_le_bytes());
        bytes[2..4].copy_from_slice(&(PROTOCOL | reach).to_le_bytes());
        bytes[4..8].copy_from_slice(&source.to_le_bytes());
        bytes[8..14].copy_from_slice(&target.unwrap_or_default());
        bytes[22] = if payload.is_empty() { 0 } else { ACKNOWLEDGE };
        bytes[23] = self.number();
        bytes[32] = self.number();
        bytes.extend(payload);
        bytes
    }
}

/// The sender and its reply, if this is a whole packet that answers `source`.
pub fn decode(source: u32, bytes: &[u8]) -> Option<(Serial, Reply)> {
    let short = |bytes: &[u8], at| take(bytes, at).map(u16::from_le_bytes);
    let long = |bytes: &[u8], at| take(bytes, at).map(u32::from_le_bytes);
    let payload = bytes.get(HEADER_BYTES..usize::from(short(bytes, 0)?))?;
    if short(bytes, 2)? & 0xFFF != PROTOCOL || long(bytes, 4)? != source {
        return None;
    }
    let reply = match short(bytes, 32)? {
        3 if payload.first() == Some(&UDP_SERVICE) => {
            Reply::Service { port: long(payload, 1)?.try_into().ok().filter(|port| *port != 0)? }
        }
        15 => Reply::Firmware { major: short(payload, 18)?, minor: short(payload, 16)? },
        33 => Reply::Version { product: long(payload, 4)? },
        45 => Reply::Acknowledgement { sequence: bytes[23] },
        53 => Reply::Group { label: label(take(payload, 16)?) },
        107 => Reply::Light {
            color: Hsbk {
                hue: short(payload, 0)?,
                saturation: short(payload, 2)?,
                brightness: short(payload, 4)?,
                kelvin: short(payload, 6)?,
            },
            is_on: short(payload, 10)? != 0,
            label: label(take(payload, 12)?),
        },
        223 => Reply::Unhandled,
        _ => return None,
    };
    Some((take(bytes, 8)?, reply))
}

fn take<const N: usize>(bytes: &[u8], at: usize) -> Option<[u8; N]> {
    bytes.get(at..)?.first_chunk().copied()
}

/// The last letter may have been cut in half.
fn label(field: [u8; 32]) -> String {
    let text = field.split(|byte| *byte == 0).next().unwrap_or_default();
    String::from_utf8_lossy(text).replace(char::REPLACEMENT_CHARACTER, "").trim().to_owned()
}

pub fn serial_to_text(serial: Serial) -> String {
    serial.iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn serial_from_text(text: &str) -> Option<Serial> {
    take(&u64::from_str_radix(text, 16).ok()?.to_be_bytes(), 2)
}
