//! A running `jarvis serve`, and a client that holds every answer to the OpenAPI document.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;
use std::thread;
use std::time::{Duration, Instant};

use serde_json::Value;
use ureq::http::{Request, Response};

use crate::Home;

/// Only a hang takes this long, even on a busy machine.
const TIMEOUT: Duration = Duration::from_secs(180);

/// From a host of its own, so that no test's home gains a key.
static DOCUMENT: LazyLock<Value> = LazyLock::new(|| {
    let home = Home::new();
    let served = Served::with(&home, &["--silent"]);
    let mut response = served.key("member").open("GET", "/api/v1/openapi.json", &[], b"");
    response.body_mut().read_json().unwrap()
});

pub struct Served<'a> {
    pub home: &'a Home,
    pub url: String,
    child: Child,
}

impl<'a> Served<'a> {
    pub fn start(home: &'a Home) -> Self {
        Self::with(home, &[])
    }

    pub fn with(home: &'a Home, options: &[&str]) -> Self {
        let mut command = home.command(&["serve", "--bind", "127.0.0.1:0", "--json"]);
        Self::run(home, command.args(options))
    }

    /// For a `serve --json` that the test has set up itself.
    pub fn run(home: &'a Home, command: &mut Command) -> Self {
        let child = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut served, mut line) = (Self { home, url: String::new(), child }, String::new());
        BufReader::new(served.child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        let started: Value = serde_json::from_str(&line).expect("jarvis serve did not start");
        served.url = started["urls"][0].as_str().unwrap().to_owned();
        served
    }

    pub fn document() -> &'static Value {
        &DOCUMENT
    }

    pub fn stranger(&self) -> Api {
        Api { url: self.url.clone(), token: None }
    }

    /// A new API key, named after its role.
    pub fn key(&self, role: &str) -> Api {
        let key = self.home.json(&["pair", "key", role, "--role", role]);
        Api { token: key["token"].as_str().map(str::to_owned), ..self.stranger() }
    }

    /// Sends a signal, such as `TERM`, and says whether the host then ended well.
    pub fn stop(mut self, signal: &str) -> bool {
        let kill = format!("kill -{signal} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        self.child.wait().unwrap().success()
    }
}

impl Drop for Served<'_> {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

#[derive(Clone)]
pub struct Api {
    pub url: String,
    pub token: Option<String>,
}

impl Api {
    #[track_caller]
    pub fn get(&self, path: &str) -> Answer {
        self.raw("GET", path, &[], b"")
    }

    #[track_caller]
    pub fn post(&self, path: &str, body: Value) -> Answer {
        self.send("POST", path, body)
    }

    /// With null, there is no body.
    #[track_caller]
    pub fn send(&self, method: &str, path: &str, body: Value) -> Answer {
        let answer = self.raw(method, path, &[], json_bytes(&body).as_slice());
        let operation = operation(method, path).filter(|_| answer.status == 200 && !body.is_null());
        operation.iter().for_each(|operation| check_body(&operation["requestBody"], &body, path));
        answer
    }

    #[track_caller]
    pub fn raw(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &[u8]) -> Answer {
        let (parts, mut body) = self.open(method, path, headers, body).into_parts();
        let bytes = body.read_to_vec().unwrap();
        let (status, json) =
            (parts.status.as_u16(), serde_json::from_slice(&bytes).unwrap_or_default());
        let answer = Answer { status, headers: parts.headers, json, bytes };
        if let Some(operation) = operation(method, path).filter(|_| !answer.json.is_null()) {
            let response = &operation["responses"][if status == 200 { "200" } else { "default" }];
            check_body(response, &answer.json, path);
        }
        answer
    }

    pub fn stream(&self, method: &str, path: &str, body: Value) -> Events {
        let response =
            self.open(method, path, &[("Accept", "text/event-stream")], &json_bytes(&body));
        assert_eq!(response.status(), 200);
        let lines = BufReader::new(response.into_body().into_reader()).lines().map(Result::unwrap);
        Events(Box::new(lines.filter_map(|line| line.strip_prefix("data: ")?.parse().ok())))
    }

    fn open(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: &[u8],
    ) -> Response<ureq::Body> {
        let mut request = Request::builder().method(method).uri(format!("{}{path}", self.url));
        let bearer = self.token.as_ref().map(|token| format!("Bearer {token}"));
        for (name, value) in
            headers.iter().copied().chain(bearer.as_deref().map(|it| ("Authorization", it)))
        {
            request = request.header(name, value);
        }
        let config =
            ureq::Agent::config_builder().proxy(None).max_redirects(0).http_status_as_error(false);
        let agent = config.timeout_global(Some(TIMEOUT)).build().new_agent();
        match method {
            "GET" | "DELETE" => agent.run(request.body(()).unwrap()).unwrap(),
            _ => agent.run(request.body(body).unwrap()).unwrap(),
        }
    }
}

fn json_bytes(body: &Value) -> Vec<u8> {
    if body.is_null() { Vec::new() } else { body.to_string().into_bytes() }
}

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    pub headers: ureq::http::HeaderMap,
    /// Null if the body is something else.
    pub json: Value,
    pub bytes: Vec<u8>,
}

impl Answer {
    #[track_caller]
    pub fn ok(self) -> Value {
        assert_eq!(self.status, 200, "{}", self.json);
        self.json
    }

    /// The error's message.
    #[track_caller]
    pub fn refused(self, status: u16) -> String {
        assert_eq!(self.status, status, "{}", self.json);
        self.json["error"]["message"].as_str().unwrap().to_owned()
    }

    #[track_caller]
    pub fn header(&self, name: &str) -> &str {
        self.headers[name].to_str().unwrap()
    }
}

pub struct Events(pub Box<dyn Iterator<Item = Value>>);

impl Events {
    /// Skips to the next event of a kind.
    #[track_caller]
    pub fn next(&mut self, kind: &str) -> Value {
        self.0.find(|event| event["event"] == kind).expect("the stream ended first")
    }
}

#[track_caller]
pub fn wait_for<T>(mut look: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(started.elapsed() < TIMEOUT, "it never happened");
        thread::sleep(Duration::from_millis(200));
    }
}

fn operation(method: &str, path: &str) -> Option<&'static Value> {
    let parts: Vec<_> = path.split('?').next()?.split('/').collect();
    let fits = |pattern: &str| {
        let pattern: Vec<_> = pattern.split('/').collect();
        pattern.len() == parts.len()
            && pattern.iter().zip(&parts).all(|(a, b)| a == b || a.starts_with('{'))
    };
    let (_, item) = DOCUMENT["paths"].as_object()?.iter().find(|(pattern, _)| fits(pattern))?;
    item.get(method.to_lowercase())
}

#[track_caller]
fn check_body(described: &Value, body: &Value, path: &str) {
    let schema = &described["content"]["application/json"]["schema"];
    assert!(
        schema.is_object() && conforms(schema, body),
        "{path}: {body} is not as documented: {schema}"
    );
}

/// Stricter than JSON Schema: a member that is not documented is a fault too.
fn conforms(schema: &Value, value: &Value) -> bool {
    if let Some(pointer) = schema["$ref"].as_str() {
        return conforms(Served::document().pointer(&pointer[1..]).unwrap(), value);
    }
    if let Some(options) = schema["anyOf"].as_array().or(schema["oneOf"].as_array()) {
        return options.iter().any(|option| conforms(option, value));
    }
    if let Some(only) = schema.get("const") {
        return only == value;
    }
    match (schema["type"].as_str(), value) {
        (None, _) => schema["enum"].as_array().is_none_or(|choices| choices.contains(value)),
        (Some("array"), Value::Array(items)) => {
            items.iter().all(|item| conforms(&schema["items"], item))
        }
        (Some("object"), Value::Object(members)) => {
            schema["properties"].as_object().is_none_or(|known| {
                let mut required = schema["required"].as_array().into_iter().flatten();
                required.all(|name| members.contains_key(name.as_str().unwrap()))
                    && members.iter().all(|(name, member)| {
                        known.get(name).is_some_and(|it| conforms(it, member))
                    })
            })
        }
        (Some("integer"), Value::Number(number)) => number.is_i64(),
        (Some(kind), _) => matches!(
            (kind, value),
            ("number", Value::Number(_))
                | ("string", Value::String(_))
                | ("boolean", Value::Bool(_))
                | ("null", Value::Null)
        ),
    }
}
