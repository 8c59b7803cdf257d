//! The manager on the fake host, behind a broker that retains, and records what it is sent.

mod connection;
mod discovered;
mod orders;
mod zigbee;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use jarvis_sdk::testing::FakeHost;

pub use self::discovered::announced;
pub use self::zigbee::network;
use super::*;
use crate::codec::text;

#[derive(Default)]
pub struct Server {
    pub retained: BTreeMap<String, String>,
    pub published: Vec<(String, String)>,
    /// What is published in answer to the next command.
    pub answer: Option<(String, String)>,
    pub login: Vec<u8>,
    pub is_stalled: bool,
}

pub fn delivery(kind: u8, topic: &str, payload: &str) -> Vec<u8> {
    let length = (topic.len() as u16).to_be_bytes();
    packet::packet(kind, &[&length, topic.as_bytes(), payload.as_bytes()].concat())
}

fn split_text(bytes: &[u8]) -> (String, &[u8]) {
    let (text, rest) = bytes[2..].split_at(u16::from_be_bytes([bytes[0], bytes[1]]).into());
    (String::from_utf8_lossy(text).into_owned(), rest)
}

impl Server {
    pub fn serve(&mut self, bytes: &[u8]) -> Vec<u8> {
        let body = &bytes[2 + bytes[1..].iter().take_while(|byte| **byte > 0x7F).count()..];
        match bytes[0] {
            _ if self.is_stalled => Vec::new(),
            0x10 => {
                self.login = bytes.to_vec();
                vec![0x20, 2, 0, 0]
            }
            0x82 => {
                let (mut answer, mut rest) = (vec![0x90, 3, body[0], body[1], 0], &body[2..]);
                while !rest.is_empty() {
                    let (filter, after) = split_text(rest);
                    for (topic, payload) in &self.retained {
                        let levels = filter.split('/').zip(topic.split('/'));
                        if filter.split('/').count() == topic.split('/').count()
                            && levels
                                .into_iter()
                                .all(|(wanted, level)| wanted == "+" || wanted == level)
                        {
                            answer.extend(delivery(0x31, topic, payload));
                        }
                    }
                    rest = &after[1..];
                }
                answer
            }
            0x32 => {
                let (topic, rest) = split_text(body);
                self.published.push((topic, String::from_utf8_lossy(&rest[2..]).into_owned()));
                let answer = self.answer.take().map(|(topic, text)| delivery(0x30, &topic, &text));
                [vec![0x40, 2, rest[0], rest[1]], answer.unwrap_or_default()].concat()
            }
            _ => vec![0xD0, 0],
        }
    }
}

struct Rig {
    host: FakeHost,
    server: Rc<RefCell<Server>>,
    mqtt: Mqtt,
}

impl Rig {
    /// `retained` is an object of topics and their messages.
    fn new(retained: Value) -> Self {
        let retained = retained.as_object().unwrap().iter();
        let retained = retained.map(|(topic, payload)| (topic.clone(), text(payload))).collect();
        let (host, server) =
            (FakeHost::new(), Rc::new(RefCell::new(Server { retained, ..Server::default() })));
        host.set_setting("MQTT_URL", "mqtt://broker.local");
        host.set_door("voice");
        let serving = server.clone();
        host.on_tcp(move |_, bytes| serving.borrow_mut().serve(bytes));
        Self { host, server, mqtt: Mqtt::default() }
    }

    fn devices(&mut self) -> Vec<Device> {
        self.mqtt.discover(None).unwrap()
    }

    fn device(&mut self, name: &str) -> Device {
        let all = self.devices();
        all.iter()
            .find(|it| it.name == name)
            .unwrap_or_else(|| panic!("no {name} in {all:?}"))
            .clone()
    }

    fn state(&mut self, name: &str) -> Value {
        let device = self.device(name);
        json!(self.mqtt.states(&[device]).remove(0).state.unwrap())
    }

    /// The state afterwards, or the failure.
    fn act(&mut self, name: &str, action: &str, value: impl Into<Value>) -> String {
        let (device, action) = (self.device(name), Action::new(action).with_value(value));
        match self.mqtt.control_all(&[device], &action).remove(0).state {
            Ok(state) => state.map_or("sent".to_owned(), |it| it.state),
            Err(error) => error.message,
        }
    }

    /// What an action has published.
    fn sent(&mut self, name: &str, action: &str, value: impl Into<Value>) -> String {
        self.server.borrow_mut().published.clear();
        self.act(name, action, value);
        let published = &self.server.borrow().published;
        published
            .iter()
            .map(|(topic, text)| format!("{topic} {text}"))
            .collect::<Vec<_>>()
            .join("; ")
    }

    fn answer(&self, topic: &str, payload: Value) {
        self.server.borrow_mut().answer = Some((topic.to_owned(), text(&payload)));
    }

    fn publish(&mut self, topic: &str, payload: Value) -> News {
        self.host.push_tcp(&delivery(0x30, topic, &text(&payload)));
        self.mqtt.poll().unwrap()
    }

    /// All the news of so many seconds.
    fn wait(&mut self, seconds: u64) -> News {
        let mut all = News::default();
        for _ in 0..seconds {
            clock::sleep(Duration::from_secs(1));
            let news = self.mqtt.poll().unwrap();
            all.states.extend(news.states);
            all.failures.extend(news.failures);
            all.devices_changed |= news.devices_changed;
        }
        all
    }
}

fn words(news: &News) -> Vec<&str> {
    news.states.iter().map(|(_, state)| state.state.as_str()).collect()
}

fn failures(news: &News) -> Vec<&str> {
    news.failures.iter().map(|(_, why)| why.as_str()).collect()
}
