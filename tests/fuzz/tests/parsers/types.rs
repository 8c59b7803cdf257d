//! Text as people save it, a manifest's rules, and the SDK's dates.

use std::fmt::{Debug, Display};
use std::str::FromStr;

use jarvis_fuzz::{check, check_text, read_file};
use jarvis_sdk::{Date, DateTime, Time};
use jarvis_types::network::{DiscoveryRule, HostPattern, NetworkRule, Zone};
use jarvis_types::text;
use serde_json::Value;

#[test]
fn fuzz_text() {
    let plain = "name = \"Café\"\r\nsizes = [2, 3.5]\r\n[table]\rwhen = 2027-03-28\n";
    let wide = plain.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let typed = "{“a”: [‘b’, 2,], // c\n}\nname = “d” \u{A0}".into();
    check(
        [plain.into(), typed, wide, b"\xEF\xBB\xBF{\"a\": [1,\n null]}".to_vec()],
        |input: &[u8]| {
            read_file(input, text::from_toml, toml::Table::to_string);
            // Forgiveness changes the meaning of nothing that was right.
            let strict = read_file(input, text::from_json, Value::clone);
            let forgiven = read_file(input, text::from_written_json, Value::clone);
            assert!(strict.is_none() || strict == forgiven);
            let Some(text) = read_file(input, text::decode, String::clone) else { return false };
            assert!(!text.contains('\r') && !text.starts_with('\u{FEFF}'));
            let shown = text::printable(&text);
            assert!(!shown.contains(char::is_control) && text::printable(&shown) == shown);
            true
        },
    );
}

/// What is read is written in a way that reads the same.
fn round_trip<T: FromStr + Display + Debug + PartialEq>(text: &str) -> Option<T> {
    let value = text.parse::<T>().ok()?;
    assert_eq!(value.to_string().parse::<T>().ok().as_ref(), Some(&value));
    Some(value)
}

#[test]
fn fuzz_network_rules() {
    let seeds = [
        "HTTPS://API.Example.com.:443/",
        "wss://*.example.com:8443",
        "tcp://[::ffff:192.168.1.9]:*",
        "http://[2001:db8::1]",
        "udp://lan:56700",
        "http://203.0.113.7",
        "setting:SERVER_URL",
        "mdns:_hue._tcp.local.",
        "broadcast:9999",
    ];
    check_text(seeds, |text| {
        let rule = round_trip::<NetworkRule>(text);
        match &rule {
            Some(NetworkRule::Address { host: HostPattern::Ip(ip), .. }) => {
                assert!(matches!(Zone::of(*ip), Zone::Internet | Zone::Lan));
            }
            Some(NetworkRule::Address { host: HostPattern::Name(name), .. }) => {
                let host = url::Host::parse(name);
                assert!(!matches!(host, Ok(url::Host::Ipv4(_))), "a name hides an address");
            }
            Some(_) => {}
            None => {
                let error = text.parse::<NetworkRule>().unwrap_err().to_string();
                assert!(error.chars().count() < 300 && !error.contains(char::is_control));
            }
        }
        rule.is_some() || round_trip::<DiscoveryRule>(text).is_some()
    });
}

#[test]
fn fuzz_dates() {
    check_text(
        [
            "2028-02-29",
            "07:30",
            "2027-03-28T07:30:00.25+02:00",
            "1969-12-31T23:59:59Z",
            "1900-01-01T12:00+00:19:32",
        ],
        |text| {
            let date = round_trip::<Date>(text).inspect(|date| {
                assert_eq!(date.add_days(1).days_since(*date), 1);
                assert_eq!(
                    jiff::civil::Date::from_str(text).unwrap().to_string(),
                    date.to_string()
                );
            });
            let moment = round_trip::<DateTime>(text).inspect(|moment| {
                assert_eq!(moment.timestamp().at_offset(moment.offset_seconds), *moment);
                if let Ok(peer) = moment.to_string().parse::<jiff::Timestamp>() {
                    assert_eq!(peer.as_millisecond(), moment.timestamp().0);
                }
            });
            date.is_some() || moment.is_some() || round_trip::<Time>(text).is_some()
        },
    );
}
