//! Addresses and discovery's answers, whatever a plugin or a device sends.

use jarvis_fuzz::{check, check_text};
use jarvis_types::network::Scheme;
use simple_dns::rdata::{A, PTR, RData, SRV, TXT};
use simple_dns::{CLASS, Name, Packet, ResourceRecord};

use super::address::{Host, Target, UserAddress};
use super::{mdns, ssdp};
use crate::limits;

#[test]
fn fuzz_addresses() {
    let seeds =
        ["https://Example.com.:8443/a?b", "http://[::ffff:10.0.0.1]", "0xA.1:80", "fd00::1"];
    check_text(seeds, |text| {
        let schemes = [Scheme::Http, Scheme::Https];
        let from_url = Target::from_url(text, schemes).map(|(target, _)| target).ok();
        let targets = [from_url, Target::from_address(Scheme::Http, text, Some(80)).ok()];
        for target in targets.iter().flatten() {
            // A rule must judge the very host that is then reached.
            let again = Target::from_url(&target.to_string(), schemes).map(|(again, _)| again);
            assert_eq!(again.as_ref(), Ok(target));
            if let Host::Name(name) = &target.host {
                assert!(name.is_ascii() && name.parse::<std::net::IpAddr>().is_err(), "{name}");
            }
        }
        if let (Some(target), Some(given)) = (&targets[0], UserAddress::parse(text))
            && given.schemes.is_some()
        {
            assert!(given.is_host(&target.host) && given.has_port(target.port));
        }
        targets.iter().any(Option::is_some)
    });
}

#[test]
fn fuzz_mdns() {
    let [service, instance, host] =
        ["_hue._tcp.local", "Hall._hue._tcp.local", "hub.local"].map(Name::new_unchecked);
    let mut packet = Packet::new_reply(0);
    let records = [
        (&service, RData::PTR(PTR(instance.clone()))),
        (&instance, RData::SRV(SRV { priority: 0, weight: 0, port: 443, target: host.clone() })),
        (&instance, RData::TXT(TXT::new().with_string("id=7").unwrap())),
        (&host, RData::A(A { address: 0x0A00_0002 })),
    ];
    let record =
        |(name, data): (&Name<'static>, _)| ResourceRecord::new(name.clone(), CLASS::IN, 120, data);
    packet.answers.extend(records.map(record));
    check(
        [packet.build_bytes_vec(), packet.build_bytes_vec_compressed()].map(Result::unwrap),
        |input| {
            let mut browser = mdns::Browser::new("_hue._tcp");
            browser.read([10, 0, 0, 1].into(), input);
            let services = browser.services();
            assert!(services.len() <= limits::DISCOVERED);
            for service in &services {
                assert!(
                    !service.addresses.is_empty() && service.properties.len() <= limits::HEADERS
                );
            }
            // One responder must not be able to stop the search for the others.
            assert!(Packet::parse(&browser.query().unwrap()).is_ok());
            browser.read([10, 0, 0, 1].into(), input);
            let (first, again) = (format!("{services:?}"), format!("{:?}", browser.services()));
            assert_eq!(again, first, "an answer that comes twice counts once");
            !services.is_empty()
        },
    );
}

#[test]
fn fuzz_ssdp() {
    check(
        ["HTTP/1.1 200 OK\r\nST: urn:a:1\r\nLocation: http://10.0.0.2:80/\r\nEXT:\r\n\r\n"],
        |input| {
            let Some(headers) = ssdp::parse_answer(input) else { return false };
            assert!(headers.len() <= limits::HEADERS);
            let lines: String =
                headers.iter().map(|(name, value)| format!("{name}: {value}\n")).collect();
            assert_eq!(
                ssdp::parse_answer(format!("HTTP/1.1 200\n{lines}").as_bytes()),
                Some(headers)
            );
            true
        },
    );
}
