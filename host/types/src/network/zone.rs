//! Where an IP address leads.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Zone {
    Internet,
    Lan,
    ThisMachine,
    /// Includes the addresses at which cloud machines serve their credentials.
    LinkLocal,
    /// Multicast, broadcast, tunnels and unassigned ranges: never one peer that a rule can name.
    Reserved,
}

const ALIBABA_METADATA: Ipv4Addr = Ipv4Addr::new(100, 100, 100, 200);
const AZURE_HOST: Ipv4Addr = Ipv4Addr::new(168, 63, 129, 16);

impl Zone {
    pub fn of(address: IpAddr) -> Self {
        match address.to_canonical() {
            IpAddr::V4(address) => Self::of_v4(address),
            IpAddr::V6(address) => Self::of_v6(address),
        }
    }

    fn of_v4(address: Ipv4Addr) -> Self {
        match address.octets() {
            _ if address == ALIBABA_METADATA || address == AZURE_HOST => Self::LinkLocal,
            [127, ..] => Self::ThisMachine,
            [169, 254, ..] => Self::LinkLocal,
            // 100.64.0.0/10 is where mesh VPNs put a household's machines.
            [10, ..] | [172, 16..=31, ..] | [192, 168, ..] | [100, 64..=127, ..] => Self::Lan,
            [0, ..] | [192, 0, 0, _] | [198, 18..=19, ..] | [224..=255, ..] => Self::Reserved,
            _ => Self::Internet,
        }
    }

    fn of_v6(address: Ipv6Addr) -> Self {
        match address.segments() {
            _ if address.is_loopback() => Self::ThisMachine,
            // NAT64 leads to the IPv4 address in the last 32 bits.
            [0x64, 0xff9b, 0, 0, 0, 0, ..] => {
                match Self::of_v4(Ipv4Addr::from_bits(address.to_bits() as u32)) {
                    Self::Internet => Self::Internet,
                    _ => Self::Reserved,
                }
            }
            [0xfe80..=0xfebf, ..] | [0xfd00, 0xec2, ..] => Self::LinkLocal,
            [0xfc00..=0xfdff, ..] => Self::Lan,
            // Teredo and 6to4 carry an IPv4 address of the sender's choosing.
            [0x2001, 0, ..] | [0x2002, ..] => Self::Reserved,
            [0x2000..=0x3fff, ..] => Self::Internet,
            _ => Self::Reserved,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_fall_into_their_zones_however_they_are_written() {
        let cases = [
            (Zone::Internet, "203.0.113.7 172.32.0.1 100.128.0.1 2001:db8::1 64:ff9b::cb00:7107"),
            (Zone::Lan, "10.0.0.1 172.16.0.1 192.168.1.2 100.64.0.1 fd12::1 ::ffff:192.168.1.2"),
            (Zone::ThisMachine, "127.0.0.1 127.9.9.9 ::1 ::ffff:127.0.0.1 ::ffff:7f00:1"),
            (Zone::LinkLocal, "169.254.1.1 fe80::1 ::ffff:169.254.1.1 fd00:ec2::1"),
            (Zone::Reserved, "0.0.0.0 :: 224.0.0.251 255.255.255.255 ff02::fb ::127.0.0.1"),
            (Zone::Reserved, "64:ff9b::7f00:1 64:ff9b::a00:1 2002:7f00:1:: 2001::1 ::ffff:0:a00:1"),
        ];
        for (zone, addresses) in cases {
            for address in addresses.split(' ') {
                assert_eq!(Zone::of(address.parse().unwrap()), zone, "{address}");
            }
        }
    }
}
