//! Uses of the network. `to` is the URL or address, and `text` is what to send.

use jarvis_sdk::prelude::*;

use crate::Step;

pub fn perform(behaviour: &str, step: &Step) -> Result<Value> {
    let (to, text, at) = (step.text("to"), step.text("text"), step.0["to"].as_str());
    let wait = Duration::from_millis(step.number("ms", 30_000));
    Ok(match behaviour {
        "http" => describe(request(step, to).timeout(wait).send()?),
        "http-body" => json!(request(step, to).send()?.text()),
        "http-all" => {
            let requests = to.split(' ').map(|url| request(step, url)).collect();
            let answers = http::send_all(requests).into_iter();
            answers.map(|answer| answer.map_or_else(|error| json!(error.code), describe)).collect()
        }
        "websocket" => {
            let connection = websocket::Connection::open(to)?;
            connection.ping()?;
            connection.send(websocket::Message::Text(text.to_owned()))?;
            json!(connection.receive(wait)?.map(|message| lossy(message.as_bytes())))
        }
        "tcp" => {
            let connection = tcp::Connection::open(to, wait)?;
            connection.write(text.as_bytes())?;
            json!(lossy(&connection.read(1024, wait)?))
        }
        "tcp-script" => {
            let connection = tcp::Connection::open(to, wait)?;
            let lines = step.0["lines"].as_array().into_iter().flatten();
            lines.map(|line| converse(&connection, line, wait)).collect::<Result<_>>()?
        }
        "hoard" if to.contains("://") => hoard(|| websocket::Connection::open(to)),
        "hoard" => hoard(|| tcp::Connection::open(to, wait)),
        "udp" | "broadcast" | "multicast" | "listen" => {
            let port = step.number("port", 0) as u16;
            let socket = match behaviour {
                "listen" => udp::Socket::bind(port)?,
                _ => udp::Socket::open()?,
            };
            match behaviour {
                "broadcast" => socket.broadcast(port, text.as_bytes())?,
                "multicast" => socket.multicast(to, port, text.as_bytes())?,
                _ => socket.send(to, text.as_bytes())?,
            }
            json!(socket.receive(wait)?.map(|datagram| lossy(&datagram.bytes)))
        }
        "mdns" => discovery::mdns(text, at, wait)?
            .into_iter()
            .map(|found| json!([found.name, found.addresses, found.port, found.properties]))
            .collect(),
        "ssdp" => discovery::ssdp(text, at, wait)?
            .into_iter()
            .map(|found| json!(found.header("location")))
            .collect(),
        _ => return Err(Error::unsupported(behaviour)),
    })
}

fn hoard<T>(open: impl Fn() -> Result<T>) -> Value {
    let mut connections = Vec::new();
    loop {
        match open() {
            Ok(connection) => connections.push(connection),
            Err(error) => return json!([connections.len(), error.code]),
        }
    }
}

fn request(step: &Step, url: &str) -> http::Request {
    let method = step.0["method"].as_str().unwrap_or("GET");
    let mut request = http::Request::new(method, url).body(step.text("text"));
    for (name, value) in step.0["headers"].as_object().into_iter().flatten() {
        request = request.header(name, value.as_str().unwrap_or_default());
    }
    request.trust(match step.text("trust") {
        "" => Trust::System,
        "first-use" => Trust::FirstUse,
        hash => Trust::Pinned(hash.to_owned()),
    })
}

fn describe(response: http::Response) -> Value {
    let http::Response { status, headers, body, certificate, .. } = response;
    json!({ "status": status, "headers": headers, "body": lossy(&body), "certificate": certificate })
}

fn lossy(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

/// A number reads so many bytes, `{"tls": PIN}` starts TLS, and anything else is written.
fn converse(connection: &tcp::Connection, line: &Value, wait: Duration) -> Result<Value> {
    if let Some(count) = line.as_u64() {
        return Ok(json!(lossy(&connection.read_exact(count as usize, wait)?)));
    }
    match line["tls"].as_str() {
        Some("any") => connection.start_tls(Trust::FirstUse, wait)?,
        Some(pin) => connection.start_tls(Trust::Pinned(pin.to_owned()), wait)?,
        None => connection.write_sealed(&frame(line))?,
    }
    Ok(Value::Null)
}

/// A text, a list of frames, or `{ENCODING: frame}`.
fn frame(line: &Value) -> tcp::Frame {
    use tcp::Encoding::{Base64, LengthU16, LengthVarint, Quoted};
    let encodings =
        [("base64", Base64), ("quoted", Quoted), ("u16", LengthU16), ("varint", LengthVarint)];
    match (line, encodings.into_iter().find(|(name, _)| line.get(name).is_some())) {
        (_, Some((name, encoding))) => frame(&line[name]).encoded(encoding),
        (Value::Array(parts), _) => parts.iter().map(frame).collect(),
        _ => tcp::Frame::new(line.as_str().unwrap_or_default()),
    }
}
