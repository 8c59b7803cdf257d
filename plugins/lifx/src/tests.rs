use std::cell::Cell;
use std::rc::Rc;

use jarvis_sdk::testing::FakeHost;

use super::*;
use crate::wire::{Query, Reply, decode};

const SERIAL: [u8; 6] = [0xD0, 0x73, 0xD5, 0, 0, 1];

fn reply_to(request: &[u8], kind: u8, payload: &[u8]) -> Vec<u8> {
    let mut reply = [&request[..36], payload].concat();
    (reply[0], reply[32]) = (reply.len() as u8, kind);
    reply
}

#[test]
fn a_damaged_reply_is_read_or_ignored_and_a_cut_one_is_ignored() {
    let mut random = fastrand::Rng::with_seed(6);
    let request = Query::Light.encode(7, Some(SERIAL));
    for _ in 0..20_000 {
        let payload: Vec<u8> = (0..random.usize(..64)).map(|_| random.u8(..)).collect();
        let kind = random.choice([3, 15, 33, 45, 53, 107, 223]).unwrap();
        let mut reply = reply_to(&request, kind, &payload);
        if kind == 107 {
            let is_light = matches!(decode(7, &reply), Some((SERIAL, Reply::Light { .. })));
            assert_eq!(is_light, payload.len() >= 44);
        }
        assert_eq!(decode(8, &reply), None);
        assert_eq!(decode(7, &reply[..random.usize(..reply.len())]), None);
        let at = random.usize(..reply.len());
        reply[at] = random.u8(..);
        decode(7, &reply);
    }
}

#[test]
fn silent_lights_share_one_wait_and_hold_up_no_other() {
    let host = FakeHost::new();
    let switched_at = Rc::new(Cell::new(None));
    let noted = switched_at.clone();
    host.on_udp(move |address, request| {
        let bytes = match request[32] {
            _ if address != "10.0.0.3:56700" => return Vec::new(),
            101 => reply_to(request, 107, &[0x80; 52]),
            _ => {
                noted.set(Some(clock::monotonic()));
                reply_to(request, 45, &[])
            }
        };
        vec![udp::Datagram { peer: address.to_owned(), bytes }]
    });
    let lights = [1, 2, 3].map(|n| {
        Device::new(format!("light.{n}"), "Lamp", "light").with_details(
            json!({"mac": format!("d073d500000{n}"), "address": format!("10.0.0.{n}:56700")}),
        )
    });
    let start = clock::monotonic();
    let outcomes = Lifx.control_all(&lights, &Action::new("dim"));
    assert_eq!(switched_at.get(), Some(start));
    assert!(clock::monotonic() - start < Duration::from_millis(1600));
    assert!(outcomes[..2].iter().all(|outcome| outcome.state.clone().unwrap_err().is("timeout")));
    assert_eq!(outcomes[2].state.clone().unwrap().unwrap().number("brightness"), Some(30.0));
}

#[test]
fn the_range_of_whites_follows_the_product_and_its_firmware() {
    let upgraded = [27, 28, 29, 30, 32, 36, 37, 38, 39, 40, 43, 44, 45, 46];
    for (numbers, firmware, kelvin) in [
        (&[15, 18, 19, 22, 31, 55][..], Some((3, 70)), 2500..=9000),
        (&[82, 100], None, 2100..=2100),
        (&upgraded, Some((2, 77)), 2500..=9000),
        (&upgraded, Some((2, 80)), 1500..=9000),
        (&[50, 60], Some((3, 60)), 1500..=6500),
        (&[50, 60], Some((3, 70)), 1500..=9000),
        (&[27, 50], None, 1500..=9000),
    ] {
        for &product in numbers {
            assert_eq!(products::abilities(product, firmware).unwrap().kelvin, kelvin, "{product}");
        }
    }
}
