use jarvis_sdk::testing::FakeHost;

use super::*;

/// Where each reply's packet starts in the input: service, version, group, light, firmware and
/// acknowledgement.
const STARTS: [usize; 7] = [0, 41, 89, 181, 269, 325, 361];

fn packet(kind: u8, payload: &[u8]) -> Vec<u8> {
    let mut bytes = [&wire::Query::Light.encode(0, Some([0xD0; 6]))[..], payload].concat();
    (bytes[0], bytes[32]) = (bytes.len() as u8, kind);
    bytes
}

#[test]
fn fuzz_lifx() {
    let named = |before: usize, name: &[u8], length: usize| {
        let mut payload = [&vec![0x80; before][..], name].concat();
        payload.resize(length, 0);
        payload
    };
    let seed = |product: u8| {
        [
            packet(3, &[1, 0x7C, 0xDD, 0, 0]),
            packet(33, &[1, 0, 0, 0, product, 0, 0, 0, 0, 0, 0, 0]),
            packet(53, &named(16, b"Den", 56)),
            packet(107, &named(12, "Café lamp".as_bytes(), 52)),
            packet(15, &named(16, &[80, 0, 2], 20)),
            packet(45, &[]),
        ]
        .concat()
    };
    jarvis_fuzz::check([27, 31, 51].map(seed), |input| {
        let input = input.to_vec();
        FakeHost::new().on_udp(move |_, request| {
            clock::sleep(Duration::from_millis(20));
            let turn =
                [2, 32, 51, 101, 14].iter().position(|kind| *kind == request[32]).unwrap_or(5);
            let Some(reply) = input.get(STARTS[turn]..STARTS[turn + 1]) else { return Vec::new() };
            let mut bytes = reply.to_vec();
            bytes[4..8].copy_from_slice(&request[4..8]);
            bytes[23] = request[23];
            vec![udp::Datagram { peer: "10.0.0.1:56700".to_owned(), bytes }]
        });
        jarvis_fuzz::exercise(&mut Lifx)
    });
}
