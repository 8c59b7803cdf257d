//! Calls to the real host's network interfaces.

use std::time::Duration;

use super::bindings::imports::jarvis::plugin as wit;
use super::convert::{each, error_in, list_in, millis};
use crate::discovery::{Announcement, Service};
use crate::tcp::{Encoding, Frame};
use crate::udp::Datagram;
use crate::websocket::Message;
use crate::{Result, Trust, http};

fn trust_out(trust: Trust) -> wit::network::Trust {
    match trust {
        Trust::System => wit::network::Trust::System,
        Trust::Pinned(hash) => wit::network::Trust::Pinned(hash),
        Trust::FirstUse => wit::network::Trust::FirstUse,
    }
}

fn request_out(request: http::Request) -> wit::http::Request {
    let http::Request { method, url, headers, body, timeout, trust } = request;
    let (timeout_ms, trust) = (timeout.map(millis), trust_out(trust));
    wit::http::Request { method, url, headers, body, timeout_ms, trust, extra: String::new() }
}

fn response_in(response: Result<wit::http::Response, wit::types::Error>) -> Result<http::Response> {
    let wit::http::Response { status, headers, body, certificate, .. } =
        response.map_err(error_in)?;
    Ok(http::Response { status, headers, body, certificate })
}

pub fn http_send(request: http::Request) -> Result<http::Response> {
    response_in(wit::http::send(&request_out(request)))
}

pub fn http_send_all(requests: Vec<http::Request>) -> Vec<Result<http::Response>> {
    each(wit::http::send_all(&each(requests, request_out)), response_in)
}

#[derive(Debug)]
pub struct WebSocket(wit::websocket::Connection);

impl WebSocket {
    pub fn open(
        url: &str,
        headers: &[(String, String)],
        trust: Trust,
        timeout: Duration,
    ) -> Result<Self> {
        wit::websocket::Connection::open(url, headers, &trust_out(trust), millis(timeout))
            .map(Self)
            .map_err(error_in)
    }

    pub fn send(&self, message: Message) -> Result<()> {
        let message = match message {
            Message::Text(text) => wit::websocket::Message::Text(text),
            Message::Binary(bytes) => wit::websocket::Message::Binary(bytes),
        };
        self.0.send(&message).map_err(error_in)
    }

    pub fn receive(&self, timeout: Duration) -> Result<Option<Message>> {
        Ok(self.0.receive(millis(timeout)).map_err(error_in)?.map(|message| match message {
            wit::websocket::Message::Text(text) => Message::Text(text),
            wit::websocket::Message::Binary(bytes) => Message::Binary(bytes),
        }))
    }

    pub fn ping(&self) -> Result<()> {
        self.0.ping().map_err(error_in)
    }
}

#[derive(Debug)]
pub struct Tcp(wit::tcp::Connection);

impl Tcp {
    pub fn open(address: &str, tls: Option<Trust>, timeout: Duration) -> Result<Self> {
        let tls = tls.map(trust_out);
        wit::tcp::Connection::open(address, tls.as_ref(), millis(timeout))
            .map(Self)
            .map_err(error_in)
    }

    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        self.0.write(bytes).map_err(error_in)
    }

    pub fn write_sealed(&self, frame: &Frame) -> Result<()> {
        let part = |(bytes, spans, encoding): &(Vec<u8>, usize, Encoding)| wit::sealed_tcp::Part {
            bytes: bytes.clone(),
            spans: *spans as u32,
            encoding: encoding.name().to_owned(),
        };
        let parts: Vec<_> = frame.parts.iter().map(part).collect();
        wit::sealed_tcp::write(&self.0, &parts).map_err(error_in)
    }

    pub fn start_tls(&self, trust: Trust, timeout: Duration) -> Result<()> {
        wit::sealed_tcp::start_tls(&self.0, &trust_out(trust), millis(timeout)).map_err(error_in)
    }

    pub fn read(&self, max: usize, timeout: Duration) -> Result<Vec<u8>> {
        self.0.read(max.try_into().unwrap_or(u32::MAX), millis(timeout)).map_err(error_in)
    }
}

#[derive(Debug)]
pub struct Udp(wit::udp::Socket);

impl Udp {
    pub fn open(port: Option<u16>) -> Result<Self> {
        wit::udp::Socket::open(port).map(Self).map_err(error_in)
    }

    pub fn send(&self, address: &str, bytes: &[u8]) -> Result<()> {
        self.0.send(address, bytes).map_err(error_in)
    }

    pub fn broadcast(&self, group: Option<&str>, port: u16, bytes: &[u8]) -> Result<()> {
        self.0.broadcast(group, port, bytes).map_err(error_in)
    }

    pub fn receive(&self, timeout: Duration) -> Result<Option<Datagram>> {
        let datagram = self.0.receive(millis(timeout)).map_err(error_in)?;
        Ok(datagram.map(|datagram| Datagram { peer: datagram.peer, bytes: datagram.bytes }))
    }
}

pub fn mdns(service_type: &str, at: Option<&str>, timeout: Duration) -> Result<Vec<Service>> {
    list_in(wit::discovery::mdns(service_type, at, millis(timeout)), |service| {
        let wit::discovery::Service { name, addresses, port, properties } = service;
        Service { name, addresses, port, properties }
    })
}

pub fn ssdp(search_target: &str, at: Option<&str>, timeout: Duration) -> Result<Vec<Announcement>> {
    list_in(wit::discovery::ssdp(search_target, at, millis(timeout)), |answer| Announcement {
        peer: answer.peer,
        headers: answer.headers,
    })
}
