//! Devices that answer datagrams.

use std::net::{Ipv4Addr, SocketAddr};

use simple_dns::rdata::{A, PTR, RData, SRV, TXT};
use simple_dns::{CLASS, Name, Packet, QTYPE, ResourceRecord, TYPE};
use tokio::net::UdpSocket;

pub type Responder = fn(&[u8]) -> Vec<Vec<u8>>;

pub async fn on_loopback(responder: Responder) -> SocketAddr {
    respond(UdpSocket::bind("127.0.0.1:0").await.unwrap(), responder)
}

pub fn respond(socket: UdpSocket, responder: Responder) -> SocketAddr {
    let address = socket.local_addr().unwrap();
    tokio::spawn(async move {
        let mut buffer = [0; 2048];
        while let Ok((length, peer)) = socket.recv_from(&mut buffer).await {
            for answer in responder(&buffer[..length]) {
                socket.send_to(&answer, peer).await.unwrap();
            }
        }
    });
    address
}

pub fn echo(bytes: &[u8]) -> Vec<Vec<u8>> {
    vec![bytes.to_vec()]
}

/// Gives only the records asked for, after garbage and news of another service.
pub fn mdns(query: &[u8]) -> Vec<Vec<u8>> {
    let name = Name::new_unchecked;
    let (lamp, host) = (name("Desk Lamp._lamp._tcp.local"), name("lamp.local"));
    let location = RData::SRV(SRV { priority: 0, weight: 0, port: 8080, target: host });
    let printer = name("Office._ipp._tcp.local");
    let mut reply = Packet::new_reply(0);
    reply.answers.push(ResourceRecord::new(printer, CLASS::IN, 10, location.clone()));
    for question in Packet::parse(query).unwrap().questions {
        let data = match question.qtype {
            QTYPE::TYPE(TYPE::PTR) => RData::PTR(PTR(lamp.clone())),
            QTYPE::TYPE(TYPE::SRV) => location.clone(),
            QTYPE::TYPE(TYPE::TXT) => RData::TXT(TXT::new().with_string("id=7").unwrap()),
            _ => RData::A(A::from(Ipv4Addr::LOCALHOST)),
        };
        reply.answers.push(ResourceRecord::new(question.qname, CLASS::IN, 10, data));
    }
    vec![vec![0xff; 40], reply.build_bytes_vec_compressed().unwrap()]
}

pub fn lamp_by_mdns() -> serde_json::Value {
    serde_json::json!([["Desk Lamp", ["127.0.0.1"], 8080, [["id", "7"]]]])
}

pub fn ssdp(search: &[u8]) -> Vec<Vec<u8>> {
    let search = String::from_utf8_lossy(search);
    assert!(
        search.starts_with("M-SEARCH * HTTP/1.1\r\n") && search.ends_with("ST: ssdp:all\r\n\r\n")
    );
    let answer = b"HTTP/1.1 200 OK\r\nLOCATION: http://127.0.0.1/lamp.xml\r\nUSN: uuid:7\r\n\r\n";
    vec![vec![0xff; 40], answer.to_vec(), answer.to_vec()]
}
