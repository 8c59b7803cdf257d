//! A server on loopback that gives prepared responses, one for each request.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::mpsc::{Receiver, channel};

use jarvis_language::{Remote, RemoteSettings};
use serde_json::{Value, json};

pub const KEY: &str = "very-secret-key";
pub const STREAM_HEAD: &str = "HTTP/1.1 200 OK\r\nContent-Type: text/event-stream\r\n\r\n";

pub struct Request {
    pub head: String,
    pub body: Value,
    /// Open for as long as the request is kept, if the response was empty.
    pub connection: Option<TcpStream>,
}

pub struct ScriptedServer {
    pub settings: RemoteSettings,
    pub requests: Receiver<Request>,
}

impl ScriptedServer {
    /// An empty response is a server that hangs.
    pub fn start<const N: usize>(responses: [String; N]) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}/v1", listener.local_addr().unwrap());
        let (sender, requests) = channel();
        std::thread::spawn(move || {
            for response in responses {
                let (mut connection, _) = listener.accept().unwrap();
                let Some((head, body)) = read_request(&connection) else { return };
                // The client may hang up half way, and the test may not care for the request.
                let _ = connection.write_all(response.as_bytes());
                let connection = response.is_empty().then_some(connection);
                let _ = sender.send(Request { head, body, connection });
            }
        });
        let settings =
            RemoteSettings { api_key: Some(KEY.to_owned()), ..RemoteSettings::new(url, "qwen3") };
        Self { settings, requests }
    }

    pub fn client(&self) -> Remote {
        Remote::new(self.settings.clone()).unwrap()
    }

    pub fn next_body(&self) -> Value {
        self.requests.recv().unwrap().body
    }
}

fn read_request(connection: &TcpStream) -> Option<(String, Value)> {
    let mut reader = BufReader::new(connection);
    let mut head = String::new();
    while reader.read_line(&mut head).ok()? > 2 {}
    let head = head.to_lowercase();
    let length = head.lines().find_map(|line| line.strip_prefix("content-length: "))?;
    let body = serde_json::from_reader(reader.take(length.parse().ok()?)).ok()?;
    Some((head, body))
}

pub fn event(delta: &Value) -> String {
    format!("data: {}\n\n", json!({"choices": [{"index": 0, "delta": delta}]}))
}

pub fn stream(deltas: &[Value]) -> String {
    format!("{STREAM_HEAD}{}data: [DONE]\n\n", deltas.iter().map(event).collect::<String>())
}

pub fn says(pieces: &[&str]) -> String {
    stream(&pieces.iter().map(|piece| json!({"content": piece})).collect::<Vec<_>>())
}

pub fn whole(status: u16, body: &Value) -> String {
    format!("HTTP/1.1 {status} Status\r\nContent-Type: application/json\r\n\r\n{body:#}")
}

pub fn refuses(status: u16, message: &str) -> String {
    whole(status, &json!({"error": {"message": message}}))
}

pub fn rate_limited(retry_after: &str) -> String {
    let header = format!("\r\nRetry-After: {retry_after}\r\n");
    refuses(429, "Rate limit reached").replacen("\r\n", &header, 1)
}
